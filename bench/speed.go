package main

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strconv"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// paperSource is the paper's, on the sphere.
const paperSource = "0.6123724356957946,0.6123724356957945,0.5"

func (b bench) direct() {
	var peer struct {
		Seconds  float64 `json:"solve_seconds"`
		MaxError float64 `json:"max_error"`
	}
	run := b.run("/usr/bin/python3", "bench/peers/direct_cphm.py", "sphere", "0.025")
	check(json.Unmarshal([]byte(run.stdout), &peer))
	fmt.Printf("UMFPACK, sphere at 0.025: %.3g s, %.0f MB, max error %.3g\n", peer.Seconds, run.megabytes, peer.MaxError)
	report := func(title string, ours solved) {
		fmt.Printf("%s: %.0f times faster; %v\n", title, peer.Seconds/ours.seconds, ours)
	}
	for _, dx := range []string{"0.025", "0.0125"} {
		report("paper, sphere at "+dx, b.solve(7, b.cphm, "sphere", "--method", "paper", "--dx", dx, "--source", paperSource))
	}
	fmt.Println("Our max error at 0.025:", numbers(b.run(b.cphm, "study", "sphere", "--method", "paper", "--dx", "0.025").stdout)[2])
	if _, err := os.Stat(b.mesh("bunny.ply")); err == nil {
		report("the bunny, with no method named", b.solve(7, b.cphm, b.mesh("bunny.ply"), "--source-vertex", "5623"))
	}
}

func (b bench) scaling() {
	torus := must(surface.Builtin("torus"))
	var first solved
	for k, unknowns := range []int{140_000, 1_400_000, 5_000_000} {
		dx := solver.DxFor(torus, solver.Refined, unknowns)
		ours := b.solve([]int{7, 3, 1}[k], b.cphm, "torus", "--source", "1,0.3,0.3", "--dx", fmt.Sprint(dx))
		if k == 0 {
			first = ours
		}
		fmt.Printf("torus: %.1f times the unknowns in %.1f times the time, %.0f bytes each; %v\n",
			ours.Unknowns/first.Unknowns, ours.seconds/first.seconds, 1e6*ours.megabytes/ours.Unknowns, ours)
	}
}

func (b bench) cores() {
	dx := fmt.Sprint(solver.DxFor(must(surface.Builtin("torus")), solver.Refined, 1_400_000))
	for _, more := range [][]string{nil, {"--dx", dx}} {
		args := append([]string{"torus", "--source", "1,0.3,0.3"}, more...)
		runs := 7 - 2*len(more)
		one, two := b.solve(runs, "env GOMAXPROCS=1 "+b.cphm, args...), b.solve(runs, "env GOMAXPROCS=2 "+b.cphm, args...)
		fmt.Printf("two cores are %.2f times as fast as one\n  one: %v\n  two: %v\n", one.seconds/two.seconds, one, two)
		if more == nil {
			portable := b.solve(runs, "env GOMAXPROCS=2 "+b.portable, args...)
			fmt.Printf("without assembly it takes %.2f times as long: %v\n", portable.seconds/two.seconds, portable)
		}
	}
}

func (b bench) bunny() {
	const runs = 9
	path := b.mesh("bunny.ply")
	source, exact := b.exact("bunny.ply")
	peer := b.peer(runs, "CGAL's heat method", "bunny.ply", b.cgal, "heat")
	query := peer.query
	fmt.Println("whole command:", b.solve(runs, b.cphm, path, "--source-vertex", strconv.Itoa(source), "--method", "refined"))

	mesh := open(path)
	measure := func(unknowns int) (report string, e errs) {
		var s *solver.Solver
		var distances []float64
		ourSetUp := timed(runs, func() {
			s = setUp(mesh, solver.Options{Method: solver.Refined, Dx: solver.DxFor(mesh, solver.Refined, unknowns)})
		})
		again := timed(runs, func() { distances = distancesFrom(s, source) })
		e = compare(distances, exact)
		return fmt.Sprintf("%d unknowns, errors %v %%: set-up %.1f times faster (%.0f ms); a repeated solve, read at every vertex, takes %.2f queries (%.0f ms)",
			s.Unknowns(), e, peer.setUp/ourSetUp, 1000*ourSetUp, again/query, 1000*again), e
	}
	report, _ := measure(solver.DefaultUnknowns)
	fmt.Println(report)
	for unknowns := 1000; ; unknowns += unknowns / 4 {
		if report, e := measure(unknowns); e.mean <= peer.errs.mean {
			fmt.Println(report)
			break
		}
	}

	clicks := b.run("env", "CGO_ENABLED=0", "go", "test", "./app/internal/editor", "-run", "^$", "-bench", "Click", "-benchtime", "8x")
	for _, match := range regexp.MustCompile(`Click/([a-z]+)\S*\s+\d+\s+(\d+) ns/op`).FindAllStringSubmatch(clicks.stdout, -1) {
		seconds := numbers(match[2])[0] / 1e9
		fmt.Printf("click to first field, %s Δx: %.2f queries (%.0f ms)\n", match[1], seconds/query, 1000*seconds)
	}
}

func (b bench) large() {
	vertices, faces := b.open("spot.obj").Triangles()
	for range 3 {
		vertices, faces = quarter(vertices, faces)
	}
	path := b.writeMesh("large.obj", vertices, faces)
	defer os.Remove(path)

	// The surface is unchanged, and its first vertices are the old ones.
	source, exact := b.exact("spot.obj")
	peer := b.run(b.cgal, "heat", path, strconv.Itoa(source))
	fmt.Printf("CGAL's heat method on %d triangles: %.3g s, %.0f MB\n", len(faces), peer.seconds, peer.megabytes)
	for _, method := range []string{"refined", "exact", "graph"} {
		ours := b.solve(3, b.cphm, path, "--source-vertex", strconv.Itoa(source), "--method", method)
		fmt.Printf("%s: %.0f times faster in %.2f of the memory, errors %v %%; %v\n",
			method, peer.seconds/ours.seconds, ours.megabytes/peer.megabytes, compare(numbers(ours.stdout), exact), ours)
	}
}
