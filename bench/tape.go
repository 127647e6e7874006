package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
)

// tapeSpeed drags a point of a tape across the bunny, as the window does: a draft at each step, and the shortest way at the end.
func (b bench) tapeSpeed() {
	const name, steps = "bunny.ply", 200
	cgal := b.peer(9, "CGAL's heat method", name, b.cgal, "heat")
	ctx, mesh := context.Background(), b.open(name)
	box := mesh.Bounds()
	// at takes a position as shares of the bounds.
	at := func(x, y, z float64) r3.Vec {
		size := box.Size()
		return mesh.Closest(r3.Add(box.Min, r3.Vec{X: x * size.X, Y: y * size.Y, Z: z * size.Z}))
	}
	nose, tail, flank := at(0, 0.6, 0.9), at(1, 0.2, 0.6), at(0.6, 0.3, 1)
	neck := []r3.Vec{at(0.25, 0.5, 0.85), at(0.05, 0.42, 0.6), at(0.2, 0.55, 0.3), at(0.38, 0.62, 0.55)}
	for _, c := range []struct {
		title string
		tape  solver.Tape // its second point is dragged
		to    r3.Vec
	}{
		{"nose to tail", solver.Tape{Via: []r3.Vec{nose, tail}}, flank},
		{"the middle of three points", solver.Tape{Via: []r3.Vec{nose, flank, tail}}, at(0.6, 0.65, 0.55)},
		{"a tight loop round the neck", solver.Tape{Via: neck, Closed: true, Tighten: true}, at(0.05, 0.5, 0.7)},
	} {
		measure, from := must(solver.NewTapeMeasure(mesh)), c.tape.Via[1]
		must(measure.Measure(ctx, c.tape))
		var seconds []float64
		var draft, final solver.Path
		for step := 1.0; step <= steps; step++ {
			c.tape.Via[1] = r3.Add(from, r3.Scale(step/steps, r3.Sub(c.to, from)))
			seconds = append(seconds, timed(1, func() { draft = must(measure.Draft(ctx, c.tape)) }))
		}
		release := timed(1, func() { final = must(measure.Measure(ctx, c.tape)) })
		fmt.Printf("%s: a step takes %.2f queries (%.1f ms), the slowest %.2f (%.1f ms), and letting go %.0f ms; the draft is %.3f%% off %.4g\n",
			c.title, middle(seconds)/cgal.query, 1000*middle(seconds), slices.Max(seconds)/cgal.query, 1000*slices.Max(seconds),
			1000*release, 100*math.Abs(draft.Length/final.Length-1), final.Length)
	}
}
