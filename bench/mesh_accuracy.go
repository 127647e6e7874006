package main

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// roughSeeds is how many seeded meshes join the public ones.
const roughSeeds = 20

// allMeshes yields the name and path of each public mesh, and then of each seeded one, which share a name.
func (b bench) allMeshes() iter.Seq2[string, string] {
	return func(yield func(name, path string) bool) {
		names, _ := b.publicMeshes()
		for _, name := range names {
			if !yield(name, b.mesh(name)) {
				return
			}
		}
		for seed := range uint64(roughSeeds) {
			vertices, faces := roughTerrain(seed)
			path := b.writeMesh("rough.obj", vertices, faces)
			more := yield(fmt.Sprint(roughSeeds, " seeded meshes"), path)
			if check(os.Remove(path)); !more {
				return
			}
		}
	}
}

// someVertices returns random vertices that are in faces.
func someVertices(mesh *surface.Surface, count int) (vertices []int) {
	random := rand.New(rand.NewPCG(5, 8))
	corners, faces := mesh.Triangles()
	for range count {
		vertices = append(vertices, slices.Index(mesh.Vertices(), corners[faces[random.IntN(len(faces))][0]]))
	}
	return vertices
}

// table prints a row for each name, of four figures, which measure updates for each mesh of that name.
func (b bench) table(header, format string, measure func(path string, figures []float64)) {
	fmt.Println(header)
	name, figures := "", make([]float64, 4)
	for next, path := range b.allMeshes() {
		if name != "" && next != name {
			fmt.Printf(format, name, figures[0], figures[1], figures[2], figures[3])
			clear(figures)
		}
		name = next
		measure(path, figures)
	}
	fmt.Printf(format, name, figures[0], figures[1], figures[2], figures[3])
}

// meshMethods holds exact and graph against CGAL's exact method.
func (b bench) meshMethods() {
	b.table("| Mesh | `exact`, max | `graph` | `graph`, most too short |\n|---|---|---|---|", "| %s | %.0e | %.3f / %.2f | %.0e |\n", func(path string, figures []float64) {
		mesh := open(path)
		exact, graph := setUp(mesh, solver.Options{Method: solver.Exact}), setUp(mesh, solver.Options{Method: solver.Graph})
		for _, source := range someVertices(mesh, 3) {
			want, got := b.cgalExact(path, source), distancesFrom(graph, source)
			e, short := compare(got, want), make([]float64, len(got))
			for i := range short {
				short[i] = min(got[i], want[i])
			}
			for i, figure := range []float64{compare(distancesFrom(exact, source), want).max, e.mean, e.max, compare(short, want).max} {
				figures[i] = max(figures[i], figure)
			}
		}
	})
}

// defaults holds a solve with no options against the exact distance, and counts how often that took over.
func (b bench) defaults() {
	b.table("| Mesh | Solves | Max | Max near the source, of its own | `exact` took over |\n|---|---|---|---|---|", "| %s | %.0f | %.2f | %.2f | %.0f |\n", func(path string, figures []float64) {
		mesh := open(path)
		exact, s := setUp(mesh, solver.Options{Method: solver.Exact}), setUp(mesh, solver.Options{})
		for _, source := range someVertices(mesh, 20) {
			field := must(s.Solve(context.Background(), solver.Vertex(source)))
			got, want := field.Distances(s.Vertices()), distancesFrom(exact, source)
			figures[0]++
			figures[1], figures[2] = max(figures[1], compare(got, want).max), max(figures[2], errorNearSource(got, want))
			figures[3] += float64(len(field.Notes()))
		}
	})
}

// errorNearSource returns the largest error within a twentieth of the largest distance, in percent of the point's own.
func errorNearSource(got, exact []float64) (most float64) {
	largest := 0.0
	for _, d := range exact {
		if !math.IsInf(d, 1) {
			largest = max(largest, d)
		}
	}
	for i, d := range exact {
		if d > 0 && d < largest/20 {
			most = max(most, 100*math.Abs(got[i]/d-1))
		}
	}
	return most
}
