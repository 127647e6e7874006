package main

import (
	"context"
	"fmt"
	"os"
	"strconv"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

const pythonPeers = "bench/peers/mesh_peers.py"

func (b bench) exactSpeed() {
	for _, name := range []string{"bunny.ply", "spot.obj", "fandisk.obj"} {
		source, _ := b.exact(name)
		cgal := b.peer(1, name+", CGAL's exact method", name, b.cgal, "exact")
		mmp := b.peer(1, name+", pygeodesic", name, b.python, pythonPeers, "exact")
		s := setUp(b.open(name), solver.Options{Method: solver.Exact})
		solve := timed(9, func() { distancesFrom(s, source) })
		whole := b.solve(9, b.cphm, b.mesh(name), "--source-vertex", strconv.Itoa(source), "--method", "exact")
		fmt.Printf("exact: a solve is %.0f times as fast as CGAL's and %.0f times as pygeodesic's (%.0f ms); the whole command %.0f times as CGAL's: %v\n\n",
			cgal.query/solve, mmp.query/solve, 1000*solve, cgal.whole/whole.seconds, whole)
	}
}

func (b bench) graphSpeed() {
	const name, runs, batch = "bunny.ply", 9, 4096
	b.peer(3, "potpourri3d's heat method", name, b.python, pythonPeers, "heat")
	b.peer(3, "potpourri3d's fast marching", name, b.python, pythonPeers, "marching")
	cgal := b.peer(runs, "CGAL's heat method", name, b.cgal, "heat")
	source, exact := b.exact(name)
	var s *solver.Solver
	meshes := make([]*surface.Surface, runs) // a mesh keeps what a set-up learns of it
	for i := range meshes {
		meshes[i] = b.open(name)
	}
	built := timed(runs, func() { s, meshes = setUp(meshes[0], solver.Options{Method: solver.Graph}), meshes[1:] })
	query := timed(5*runs, func() { distancesFrom(s, source) })
	each := timed(1, func() {
		check(s.Rows(context.Background(), s.Vertices(), 0, batch, func(solver.Row) error { return nil }))
	}) / batch
	fmt.Printf("graph, errors %v %%: set-up takes %.2f of CGAL's (%.0f ms), a source %.2f of its query (%.1f ms), and one of %d a %.0fth (%.2f ms)\n",
		compare(distancesFrom(s, source), exact), built/cgal.setUp, 1000*built, query/cgal.query, 1000*query, batch, cgal.query/each, 1000*each)
}

// graphGrowth gives the graph ten times the vertices.
func (b bench) graphGrowth() {
	var runs []solved
	for _, n := range []int{200, 632} {
		vertices, faces := hills(n)
		path := b.writeMesh("hills.obj", vertices, faces)
		runs = append(runs, b.solve(3, b.cphm, path, "--source-vertex", "0", "--method", "graph"))
		fmt.Println(runs[len(runs)-1])
		check(os.Remove(path))
	}
	fmt.Printf("%.1f times the vertices take %.1f times the time and %.1f times the memory\n",
		runs[1].Unknowns/runs[0].Unknowns, runs[1].seconds/runs[0].seconds, runs[1].megabytes/runs[0].megabytes)
}
