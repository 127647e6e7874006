package main

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/surface"
)

func (b bench) open(name string) *surface.Surface { return open(b.mesh(name)) }

func open(path string) *surface.Surface {
	return must(surface.Open(context.Background(), path, surface.Options{}))
}

// publicMeshes returns the names of the public meshes, and the best peer's errors on each.
func (b bench) publicMeshes() (names []string, peers []errs) {
	for _, row := range strings.Fields(string(must(os.ReadFile(b.mesh("best_peer.csv")))))[1:] {
		name, cells, _ := strings.Cut(row, ",")
		peer := numbers(strings.ReplaceAll(cells, ",", " "))
		names, peers = append(names, name), append(peers, errs{peer[0], peer[1]})
	}
	return names, peers
}

// writeMesh writes an OBJ file in the scratch folder, and returns its path.
func (b bench) writeMesh(name string, vertices []r3.Vec, faces [][3]int32) string {
	path := filepath.Join(b.scratch, name)
	file := must(os.Create(path))
	w := bufio.NewWriter(file)
	for _, p := range vertices {
		fmt.Fprintf(w, "v %.9g %.9g %.9g\n", p.X, p.Y, p.Z)
	}
	for _, f := range faces {
		fmt.Fprintln(w, "f", f[0]+1, f[1]+1, f[2]+1)
	}
	check(w.Flush())
	check(file.Close())
	return path
}

// terrain returns a manifold sheet of n × n vertices, at some heights over a lattice, without the cells that isHole picks.
func terrain(n int, at func(i, j int) r3.Vec, isHole func(i, j int) bool) (vertices []r3.Vec, faces [][3]int32) {
	for j := range n {
		for i := range n {
			v, up := int32(len(vertices)), int32(n)
			vertices = append(vertices, at(i, j))
			if max(i, j) < n-1 && !isHole(i, j) {
				faces = append(faces, [3]int32{v, v + 1, v + up + 1}, [3]int32{v, v + up + 1, v + up})
			}
		}
	}
	return vertices, faces
}

// hills is a smooth terrain, the same for any n.
func hills(n int) ([]r3.Vec, [][3]int32) {
	random := rand.New(rand.NewPCG(1, 2))
	return terrain(n, func(i, j int) r3.Vec {
		x, y := 8*(float64(i)+0.4*random.Float64())/float64(n), 8*(float64(j)+0.4*random.Float64())/float64(n)
		return r3.Vec{X: x, Y: y, Z: math.Sin(x) * math.Cos(1.3*y)}
	}, func(int, int) bool { return false })
}

// roughTerrain has slivers, saddles and holes, and a crumpled spot that is finer than the default grid.
func roughTerrain(seed uint64) ([]r3.Vec, [][3]int32) {
	random := rand.New(rand.NewPCG(seed, 3))
	n := 30 + random.IntN(50)
	xs, ys := make([]float64, n), make([]float64, n)
	for _, steps := range [][]float64{xs, ys} {
		for i := 1; i < n; i++ {
			steps[i] = steps[i-1] + math.Pow(1000, -math.Pow(random.Float64(), 3))
		}
	}
	x0, y0, height := xs[random.IntN(n)], ys[random.IntN(n)], 3*random.Float64()
	return terrain(n, func(i, j int) r3.Vec {
		crumple := 0.02 + height*math.Exp(-math.Hypot(xs[i]-x0, ys[j]-y0)/3)
		return r3.Vec{X: xs[i], Y: ys[j], Z: 2*math.Sin(xs[i]/5+ys[j]/7) + crumple*random.Float64()}
	}, func(i, j int) bool { return i%4 == 2 && j%4 == 2 && random.IntN(5) == 0 })
}

// quarter splits each triangle in four.
func quarter(old []r3.Vec, faces [][3]int32) (vertices []r3.Vec, quarters [][3]int32) {
	vertices, middles := append(vertices, old...), map[[2]int32]int32{}
	middle := func(a, b int32) int32 {
		edge := [2]int32{min(a, b), max(a, b)}
		if _, known := middles[edge]; !known {
			middles[edge], vertices = int32(len(vertices)), append(vertices, r3.Scale(0.5, r3.Add(old[a], old[b])))
		}
		return middles[edge]
	}
	for _, f := range faces {
		ab, bc, ca := middle(f[0], f[1]), middle(f[1], f[2]), middle(f[2], f[0])
		quarters = append(quarters, [3]int32{f[0], ab, ca}, [3]int32{ab, f[1], bc}, [3]int32{ca, bc, f[2]}, [3]int32{ab, bc, ca})
	}
	return vertices, quarters
}
