package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

const fieldPeers = "bench/peers/field_peers.py"

// contest is a question with an answer in closed form, for us and for a peer.
type contest struct {
	title    string
	vertices []r3.Vec
	faces    [][3]int32
	truth    func(r3.Vec) []float64 // one number or two; nil where the error is not counted
	options  solver.Options
	ours     func(*solver.Solver) []float64
	peer     string
	task     string
	variants [][]string // the peer's arguments; the most accurate counts
}

// fields prints the errors and times of travel time, signed distance and the logarithmic map, beside the peers'.
func (b bench) fields(runs int) {
	fmt.Println("| Case | Vertices | Ours, mean / max % | Peer | Its errors | Our share of its mean error | Of its time |\n|---|---|---|---|---|---|---|")
	for _, c := range slices.Concat(b.travelContests(), signedContests(), polarContests()) {
		var got []float64
		seconds := timed(runs, func() { got = c.ours(setUp(must(surface.Mesh(c.vertices, c.faces)), c.options)) })
		path, best := b.writeMesh("contest.obj", c.vertices, c.faces), peerRun{errs: errs{math.Inf(1), 0}}
		for _, arguments := range c.variants {
			var times []float64
			var run outcome
			for range runs {
				run = b.run(slices.Concat([]string{b.python, fieldPeers, c.task, path}, arguments)...)
				parts := numbers(run.stderr[strings.LastIndex(run.stderr, "setup"):])
				times = append(times, parts[0]+parts[1])
			}
			if e := c.errors(numbers(run.stdout)); e.mean < best.errs.mean {
				best = peerRun{whole: middle(times), errs: e}
			}
		}
		e := c.errors(got)
		fmt.Printf("| %s | %d | %v | %s | %v | %.3f | %.2f (%.0f ms) |\n",
			c.title, len(c.vertices), e, c.peer, best.errs, e.mean/best.errs.mean, seconds/best.whole, 1000*seconds)
	}
}

func (c contest) errors(got []float64) (e errs) {
	var count, largest float64
	width := len(got) / len(c.vertices)
	for i, p := range c.vertices {
		var miss, size float64
		want := c.truth(p)
		for k := range want {
			miss, size = math.Hypot(miss, got[width*i+k]-want[k]), math.Hypot(size, want[k])
		}
		if want != nil {
			e, count, largest = errs{e.mean + miss, max(e.max, miss)}, count+1, max(largest, size)
		}
	}
	return errs{100 * e.mean / count / largest, 100 * e.max / largest}
}

// jittered returns the square from −1 to 1 with uneven triangles, through a map into space.
func jittered(n int, embed func(x, y float64) r3.Vec) ([]r3.Vec, [][3]int32) {
	random := rand.New(rand.NewPCG(5, 6))
	place := func(i int) float64 {
		if i == 0 || i == n-1 {
			return 2*float64(i)/float64(n-1) - 1
		}
		return 2*(float64(i)+0.4*(random.Float64()-0.5))/float64(n-1) - 1
	}
	return terrain(n, func(i, j int) r3.Vec { return embed(place(i), place(j)) }, func(int, int) bool { return false })
}

func plane(x, y float64) r3.Vec { return r3.Vec{X: x, Y: y} }

func (b bench) travelContests() (all []contest) {
	const n, source = 71, 71*35 + 25
	add := func(title string, ratio float64, embed func(x, y float64) r3.Vec, fibre func(r3.Vec) r3.Vec, truth func(from, p r3.Vec) []float64) {
		vertices, faces := jittered(n, embed)
		fibres, text := &surface.Data{OnFaces: true, Components: 3}, new(strings.Builder)
		for _, f := range faces {
			v := fibre(r3.Triangle{vertices[f[0]], vertices[f[1]], vertices[f[2]]}.Centroid())
			fibres.Values = append(fibres.Values, v.X, v.Y, v.Z)
			fmt.Fprintln(text, v.X, v.Y, v.Z)
		}
		path := filepath.Join(b.scratch, fmt.Sprintf("fibres-%d.txt", len(all)))
		check(os.WriteFile(path, []byte(text.String()), 0o600))
		all = append(all, contest{
			title: fmt.Sprintf("%s, ratio %g", title, ratio), vertices: vertices, faces: faces,
			truth:   func(p r3.Vec) []float64 { return truth(vertices[source], p) },
			options: solver.Options{Speed: func(r3.Vec) float64 { return ratio }, SpeedAcross: func(r3.Vec) float64 { return 1 }, FibreData: fibres},
			ours:    func(s *solver.Solver) []float64 { return distancesFrom(s, source) },
			peer:    "fim-python", task: "time", variants: [][]string{{strconv.Itoa(source), fmt.Sprint(ratio), path}},
		})
	}
	straight := r3.Vec{X: math.Cos(0.5), Y: math.Sin(0.5)}
	for _, ratio := range []float64{2, 4, 10} {
		add("straight fibres", ratio, plane, func(r3.Vec) r3.Vec { return straight }, func(from, p r3.Vec) []float64 {
			return []float64{math.Hypot(r3.Dot(r3.Sub(p, from), straight)/ratio, r3.Cross(r3.Sub(p, from), straight).Z)}
		})
	}
	// Circular fibres make the plane a cone. Near the inner edge, the quickest way would leave the mesh.
	fan := func(x, y float64) r3.Vec { return r3.Scale(1.25+0.75*x, plane(math.Cos(y), math.Sin(y))) }
	add("circular fibres", 4, fan, func(p r3.Vec) r3.Vec { return r3.Unit(plane(-p.Y, p.X)) }, func(from, p r3.Vec) []float64 {
		if a, b := r3.Norm(from), r3.Norm(p); b > 0.6 {
			return []float64{math.Sqrt(math.Abs(a*a + b*b - 2*a*b*math.Cos(vec.Angle(from, p)/4)))}
		}
		return nil
	})
	return all
}

func sphereMesh() ([]r3.Vec, [][3]int32) { return must(surface.Builtin("sphere")).Triangles() }

// signedContests take a circle of the mesh's edges, which both sides can be given as it is.
func signedContests() (all []contest) {
	add := func(title string, vertices []r3.Vec, faces [][3]int32, height func(r3.Vec) float64) {
		level := height(slices.MinFunc(vertices, func(a, b r3.Vec) int { return int(1e9 * (math.Abs(height(a)) - math.Abs(height(b)))) }))
		var loop []int
		for i, p := range vertices {
			if math.Abs(height(p)-level) < 1e-9 {
				loop = append(loop, i)
			}
		}
		azimuth := func(i int) float64 { return math.Atan2(vertices[i].Y, vertices[i].X) }
		slices.SortFunc(loop, func(i, j int) int { return int(1e9 * (azimuth(i) - azimuth(j))) })
		var corners []r3.Vec
		var names []string
		for _, i := range append(loop, loop[0]) {
			corners, names = append(corners, vertices[i]), append(names, strconv.Itoa(i))
		}
		all = append(all, contest{
			title: "signed, " + title, vertices: vertices, faces: faces, options: solver.Options{Method: solver.Exact},
			truth: func(p r3.Vec) []float64 { return []float64{height(p) - level} },
			ours: func(s *solver.Solver) []float64 {
				return must(s.Signed(context.Background(), solver.Curve(corners))).Distances(s.Vertices())
			},
			peer: "potpourri3d", task: "signed", variants: [][]string{names},
		})
	}
	// The vertices of the built-in sphere and hemisphere lie on parallels. Flattened, the hemisphere is a disk with them on circles.
	vertices, faces := sphereMesh()
	colatitude := func(p r3.Vec) float64 { return vec.Angle(p, r3.Vec{Z: 1}) }
	add("sphere", vertices, faces, func(p r3.Vec) float64 { return colatitude(p) - 1 })
	vertices, faces = must(surface.Builtin("hemisphere")).Triangles()
	disk := make([]r3.Vec, len(vertices))
	for i, p := range vertices {
		disk[i] = r3.Scale(colatitude(p), vec.Unit(plane(p.X, p.Y)))
	}
	add("plane", disk, faces, func(p r3.Vec) float64 { return r3.Norm(p) - 0.7 })
	return all
}

func polarContests() (all []contest) {
	add := func(title string, vertices []r3.Vec, faces [][3]int32, source int, truth func(from, p r3.Vec) []float64) {
		var variants [][]string
		for _, strategy := range []string{"VectorHeat", "AffineLocal", "AffineAdaptive"} {
			variants = append(variants, []string{strconv.Itoa(source), strategy})
		}
		all = append(all, contest{
			title: "logarithmic map, " + title, vertices: vertices, faces: faces, options: solver.Options{Method: solver.Exact},
			truth: func(p r3.Vec) []float64 { return truth(vertices[source], p) },
			ours: func(s *solver.Solver) (uv []float64) {
				field := must(s.Solve(context.Background(), solver.Vertex(source)))
				for _, c := range must(field.Polar(context.Background(), r3.Vec{X: 1})).Coordinates(s.Vertices()) {
					uv = append(uv, c.X, c.Y)
				}
				return uv
			},
			peer: "potpourri3d", task: "polar", variants: variants,
		})
	}
	vertices, faces := jittered(101, plane)
	add("plane", vertices, faces, 101*50+35, func(from, p r3.Vec) []float64 { return []float64{p.X - from.X, p.Y - from.Y} })
	vertices, faces = sphereMesh()
	add("sphere up to 162°", vertices, faces, len(vertices)/3, func(from, p r3.Vec) []float64 {
		v, angle := r3.Unit(r3.Cross(from, r3.Vec{X: 1})), vec.Angle(from, p)
		if angle > 0.9*math.Pi {
			return nil
		}
		scale := angle / max(math.Sin(angle), 1e-300)
		return []float64{scale * r3.Dot(p, r3.Cross(v, from)), scale * r3.Dot(p, v)}
	})
	return all
}
