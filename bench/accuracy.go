package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// errorsFrom sets a mesh up, and returns a function that measures a solve from a vertex.
func errorsFrom(mesh *surface.Surface, o solver.Options) (func(source int, exact []float64) errs, int) {
	s := setUp(mesh, o)
	return func(source int, exact []float64) errs { return compare(distancesFrom(s, source), exact) }, s.Unknowns()
}

func setUp(mesh *surface.Surface, o solver.Options) *solver.Solver {
	s := must(solver.New(context.Background(), mesh, o))
	s.Vertices() // finding their faces is part of the set-up
	return s
}

func distancesFrom(s *solver.Solver, source int) []float64 {
	return must(s.Solve(context.Background(), solver.Vertex(source))).Distances(s.Vertices())
}

func (b bench) accuracy() {
	fmt.Println("| Mesh | Best peer | `heat` | `refined`, the grid alone | Peer ÷ `refined` | `refined`, worst of four more sources |\n|---|---|---|---|---|---|")
	names, peers := b.publicMeshes()
	logSum := 0.0
	for i, name := range names {
		peer, mesh := peers[i], b.open(name)
		source, exact := b.exact(name)
		heat, _ := errorsFrom(mesh, solver.Options{Method: solver.Heat})
		refined, _ := errorsFrom(mesh, solver.Options{Dx: solver.DxFor(mesh, solver.Refined, solver.DefaultUnknowns)})
		var worst errs
		for _, other := range hardSources(mesh, exact) {
			worst = worst.worse(refined(other, b.cgalExact(b.mesh(name), other)))
		}
		ours := refined(source, exact)
		logSum += math.Log(peer.mean / ours.mean)
		fmt.Printf("| %s | %.2f / %.2f | %v | %v | %.0f | %v |\n", name, peer.mean, peer.max, heat(source, exact), ours, peer.mean/ours.mean, worst)
	}
	fmt.Printf("\nIn the geometric mean, the best peer's mean error is %.0f times ours.\n", math.Exp(logSum/float64(len(names))))
}

func (b bench) cgalExact(path string, source int) []float64 {
	return numbers(b.run(b.cgal, "exact", path, strconv.Itoa(source)).stdout)
}

// hardSources returns the reachable vertex that is farthest, the sharpest, the
// deepest saddle, and one on the boundary if there is one, or else any.
func hardSources(mesh *surface.Surface, exact []float64) []int {
	corners, faces := mesh.Triangles()
	angles, edges := map[r3.Vec]float64{}, map[[2]int32]int{}
	for _, f := range faces {
		for k, v := range f {
			a, b := r3.Sub(corners[f[(k+1)%3]], corners[v]), r3.Sub(corners[f[(k+2)%3]], corners[v])
			angles[corners[v]] += math.Acos(r3.Cos(a, b))
			edges[[2]int32{min(v, f[(k+1)%3]), max(v, f[(k+1)%3])}]++
		}
	}
	boundary := map[r3.Vec]float64{}
	for edge, count := range edges {
		if count == 1 {
			boundary[corners[edge[0]]], boundary[corners[edge[1]]] = 100, 100
		}
	}
	most := func(score func(i int, p r3.Vec) float64) int {
		scores := slices.Repeat([]float64{math.Inf(-1)}, len(exact))
		for i, p := range mesh.Vertices() {
			if !math.IsInf(exact[i], 1) {
				scores[i] = score(i, p)
			}
		}
		return floats.MaxIdx(scores)
	}
	return []int{
		most(func(i int, _ r3.Vec) float64 { return exact[i] }),
		most(func(_ int, p r3.Vec) float64 { return -angles[p] - boundary[p] }),
		most(func(_ int, p r3.Vec) float64 { return angles[p] - boundary[p] }),
		most(func(i int, p r3.Vec) float64 { return boundary[p] + math.Sin(float64(i)) }),
	}
}

// gallery runs the paper's five meshes at the paper's band sizes.
func (b bench) gallery() {
	fmt.Println("| Mesh | The paper's band | Ours | Δx | `paper` | `refined`, same Δx |\n|---|---|---|---|---|---|")
	for _, c := range []struct {
		name string
		band int
	}{{"bunny.ply", 108_643}, {"bumpy_sphere.off", 128_591}, {"pig_loop2.ply", 278_573}, {"hippo.obj", 396_311}, {"demosthenes-low-res.obj", 316_553}} {
		mesh := b.open(c.name)
		source, exact := b.exact(c.name)
		o := solver.Options{Method: solver.Paper, Dx: solver.DxFor(mesh, solver.Paper, c.band)}
		_, unknowns := errorsFrom(mesh, o)
		o.Dx *= math.Sqrt(float64(unknowns) / float64(c.band))
		paper, unknowns := errorsFrom(mesh, o)
		refined, _ := errorsFrom(mesh, solver.Options{Dx: o.Dx})
		fmt.Printf("| %s | %d | %d | %.4g | %v | %v |\n", c.name, c.band, unknowns, o.Dx, paper(source, exact), refined(source, exact))
	}
}
