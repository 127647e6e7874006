package main

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// byTurns runs some programs' solves by turns, so that a busy machine slows them alike. For each it returns the least time of each stage and of the whole.
func (b bench) byTurns(programs []string, args ...string) []solved {
	const runs = 7
	best := make([]solved, len(programs))
	for run := range runs {
		for i, program := range programs {
			now := b.solve(1, program, args...)
			if run == 0 {
				best[i] = now
			}
			best[i].seconds = min(best[i].seconds, now.seconds)
			for stage, seconds := range now.Stages {
				best[i].Stages[stage] = min(best[i].Stages[stage], seconds)
			}
		}
	}
	return best
}

// milliseconds adds up some stages.
func (s solved) milliseconds(stages string) (sum float64) {
	for stage := range strings.FieldsSeq(stages) {
		sum += 1000 * s.Stages[stage]
	}
	return sum
}

// besideRelease times what has no peer, beside an earlier release.
func (b bench) besideRelease() {
	bunny := b.mesh("bunny.ply")
	for _, c := range []struct {
		surface       *surface.Surface
		input, source string
	}{{must(surface.Builtin("torus")), "torus", "--source=1,0.3,0.3"}, {open(bunny), bunny, "--source-vertex=5623"}} {
		dx := fmt.Sprint(solver.DxFor(c.surface, solver.Refined, solver.DefaultUnknowns))
		runs := b.byTurns([]string{"env GOMAXPROCS=2 " + b.release, "env GOMAXPROCS=2 " + b.cphm, "env GOMAXPROCS=1 " + b.cphm},
			c.input, c.source, "--method", "refined", "--dx", dx)
		for _, part := range [][2]string{{"set-up", "band multigrid"}, {"a source", "heat poisson refine"}} {
			then, two, one := runs[0].milliseconds(part[1]), runs[1].milliseconds(part[1]), runs[2].milliseconds(part[1])
			fmt.Printf("refined, %s, %s: %.0f ms, or %.2f of the release's %.0f; two cores are %.2f times as fast as one\n", c.input, part[0], two, two/then, then, one/two)
		}
		fmt.Printf("  now: %v\n  the release: %v\n", runs[1], runs[0])
	}
	for _, medium := range []string{"--speed 2+x", "--fibres 1,y,x --speed 1 --speed-across 0.3"} {
		runs := b.byTurns([]string{b.release, b.cphm}, append(strings.Fields("--source-vertex 5623 --method eikonal "+medium), bunny)...)
		then, now := runs[0], runs[1]
		fmt.Printf("eikonal, bunny, %s: the whole command takes %.2f of the release's time, set-up %.2f and a source %.2f\n  now: %v\n  the release: %v\n",
			medium, now.seconds/then.seconds, now.Stages["medium"]/then.Stages["medium"], now.Stages["eikonal"]/then.Stages["eikonal"], now, then)
	}
	s := setUp(open(bunny), solver.Options{Method: solver.Eikonal, Speed: func(p r3.Vec) float64 { return 2 + math.Sin(p.X) }})
	fmt.Printf("eikonal's preview: %.0f ms, and %v %% from the full result\n",
		1000*timed(9, func() { distancesFrom(s.Rough(), 5623) }), compare(distancesFrom(s.Rough(), 5623), distancesFrom(s, 5623)))
}
