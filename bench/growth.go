package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver"
)

// specimen is a mesh, with places for its jobs.
type specimen struct {
	vertices []r3.Vec
	faces    [][3]int32
	from, to r3.Vec
	ring     func(angle float64) r3.Vec // a closed curve
}

// flatGrid has about 20,000 triangles for each unit of size.
func flatGrid(size int) specimen {
	n := int(100 * math.Sqrt(float64(size)))
	s := specimen{from: r3.Vec{X: 0.31, Y: 0.42}, to: r3.Vec{X: 0.9, Y: 0.8}}
	s.vertices, s.faces = terrain(n+1, func(i, j int) r3.Vec { return r3.Vec{X: float64(i) / float64(n), Y: float64(j) / float64(n)} }, func(int, int) bool { return false })
	s.ring = func(angle float64) r3.Vec { return r3.Vec{X: 0.5 + 0.3*math.Cos(angle), Y: 0.5 + 0.3*math.Sin(angle)} }
	return s
}

// scanPart is the tenths of the bunny that are nearest to a point of its flank.
func (b bench) scanPart(tenths int) specimen {
	bunny := b.open("bunny.ply")
	vertices, faces := bunny.Triangles()
	middle := slices.MaxFunc(vertices, func(p, q r3.Vec) int { return cmp.Compare(p.Z, q.Z) })
	faces = slices.Clone(faces)
	slices.SortStableFunc(faces, func(f, g [3]int32) int {
		return cmp.Compare(vec.Chord(vertices[f[0]], middle), vec.Chord(vertices[g[0]], middle))
	})
	faces = faces[:len(faces)*tenths/10]
	radius := 0.02 * math.Sqrt(bunny.Area()*float64(tenths))
	return specimen{vertices, faces, middle, vertices[faces[len(faces)/2][0]], func(angle float64) r3.Vec {
		return r3.Add(middle, r3.Vec{X: radius * math.Cos(angle), Y: radius * math.Sin(angle)})
	}}
}

// can is a capped cylinder as CAD programs write it, of 1,000 long thin triangles for each unit of size.
func can(size int) specimen {
	n := int32(250 * size)
	s := specimen{from: r3.Vec{X: 0.3, Y: 0.2}, to: r3.Vec{X: -0.6, Y: 0.8, Z: 1.5}, vertices: []r3.Vec{{}, {Z: 2}}}
	s.ring = func(angle float64) r3.Vec { return r3.Vec{X: math.Cos(angle), Y: math.Sin(angle), Z: 1} }
	for i := range n {
		p, here, next := s.ring(2*math.Pi*float64(i)/float64(n)), 2+2*i, 2+2*((i+1)%n)
		s.vertices = append(s.vertices, r3.Vec{X: p.X, Y: p.Y}, r3.Vec{X: p.X, Y: p.Y, Z: 2})
		s.faces = append(s.faces, [3]int32{0, next, here}, [3]int32{1, here + 1, next + 1}, [3]int32{here, next, next + 1}, [3]int32{here, next + 1, here + 1})
	}
	return s
}

func (b bench) writePoints(name string, n int, at func(i int) r3.Vec) string {
	var text strings.Builder
	for i := range n {
		p := at(i)
		fmt.Fprintln(&text, p.X, p.Y, p.Z)
	}
	path := filepath.Join(b.scratch, name)
	check(os.WriteFile(path, []byte(text.String()), 0o666))
	return path
}

var jobNames = []string{"solve", "at", "signed", "polar", "path", "isolines", "matrix", "sample", "neighbours", "tape"}

// jobs writes a specimen's files, and returns the command line of each of jobNames for a method, or "" if that cannot do it.
// A grid grows with the mesh, and so do the points of --at.
func (b bench) jobs(s specimen, size int) func(solver.Method) []string {
	path, random := b.writeMesh(fmt.Sprintf("growth-%d.obj", size), s.vertices, s.faces), rand.New(rand.NewPCG(1, 2))
	inFace := func(int) r3.Vec {
		f := s.faces[random.IntN(len(s.faces))]
		return vec.Lerp(vec.Lerp(s.vertices[f[0]], s.vertices[f[1]], random.Float64()), s.vertices[f[2]], random.Float64())
	}
	many, few := b.writePoints(fmt.Sprintf("growth-many-%d.txt", size), 10_000*size, inFace), b.writePoints(fmt.Sprintf("growth-few-%d.txt", size), 4, inFace)
	ring := b.writePoints(fmt.Sprintf("growth-ring-%d.txt", size), 65, func(i int) r3.Vec { return s.ring(2 * math.Pi * float64(i%64) / 64) })
	mesh, place := open(path), func(p r3.Vec) string { return fmt.Sprintf("%g,%g,%g", p.X, p.Y, p.Z) }
	return func(m solver.Method) []string {
		input, source := path+" --method "+string(m), " --source="+place(s.from)
		if m.Traits().HasGrid() {
			input += fmt.Sprint(" --dx ", solver.DxFor(mesh, m, solver.DefaultUnknowns*size/10))
		}
		var neighbours, tape string
		if m == solver.Exact || m == solver.Graph { // the others would solve the whole surface for each vertex
			reach := math.Sqrt(30 * mesh.Area() / float64(len(s.faces)) / math.Pi)
			neighbours = fmt.Sprintf("matrix %s --vertices --max-distance %g -o %s", input, reach, filepath.Join(b.scratch, "growth.npz"))
		}
		if m == solver.Exact {
			tape = fmt.Sprintf("tape %s --via=%s --via=%s", path, place(s.from), place(s.to))
		}
		return []string{
			"solve " + input + source, "solve " + input + source + " --at " + many, "solve " + input + " --signed --source-curve " + ring,
			"solve " + input + source + " --polar 1,0.1,0.1", "path " + input + source + " --to=" + place(s.to), "isolines " + input + source,
			"matrix " + input + " --at " + few, "sample " + input + " -n 4", neighbours, tape,
		}
	}
}

// meshMethodsAndGrids leaves out the polished method, for which the exact one answers on a mesh.
var meshMethodsAndGrids = []solver.Method{solver.Exact, solver.Graph, solver.Eikonal, solver.Refined, solver.Heat, solver.Paper}

// tenfold runs every method and job at one size and at ten times that, and marks those that take over 20 times as long.
func (b bench) tenfold(sized func(size int) specimen) {
	const most = 20
	defer b.removeScratch("growth*")
	seconds := func(line string) float64 { return b.run(strings.Fields(b.cphm + " " + line)...).seconds }
	small, large := b.jobs(sized(1), 1), b.jobs(sized(10), 10)
	fmt.Printf("| | %s |\n", strings.Join(jobNames, " | "))
	for _, m := range meshMethodsAndGrids {
		cells, shorts := make([]string, len(jobNames)), small(m)
		for k, line := range large(m) {
			if line == "" {
				continue
			}
			short, long := min(seconds(shorts[k]), seconds(shorts[k])), seconds(line)
			if long > most*short { // perhaps by chance
				long = min(long, seconds(line))
			}
			if cells[k] = fmt.Sprintf("%.0f× (%.2g s)", long/short, long); long > most*short {
				cells[k] += " OVER"
			}
		}
		fmt.Printf("| %s | %s |\n", m, strings.Join(cells, " | "))
	}
}

// stops interrupts each method at moments all through a solve, and prints the longest that it took to end.
func (b bench) stops() {
	const moments = 4
	defer b.removeScratch("growth*")
	for _, s := range []specimen{flatGrid(10), can(10)} {
		jobs := b.jobs(s, 10)
		fmt.Printf("%d triangles, in ms:", len(s.faces))
		for _, m := range meshMethodsAndGrids {
			args := strings.Fields(jobs(m)[1])
			whole, longest := b.run(append([]string{b.cphm}, args...)...).seconds, time.Duration(0)
			for k := range moments {
				cmd := exec.Command(b.cphm, args...)
				check(cmd.Start())
				time.Sleep(time.Duration(whole * (float64(k) + 0.5) / moments * float64(time.Second)))
				start := time.Now()
				check(cmd.Process.Signal(os.Interrupt))
				_ = cmd.Wait() // it fails, as it should
				longest = max(longest, time.Since(start))
			}
			fmt.Printf(" %s %d", m, longest.Milliseconds())
		}
		fmt.Println()
	}
}

func (b bench) removeScratch(pattern string) {
	for _, path := range must(filepath.Glob(filepath.Join(b.scratch, pattern))) {
		check(os.Remove(path))
	}
}
