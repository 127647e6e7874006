package editor

import (
	"os"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/scenes"
)

// BenchmarkClick times a click on the bunny, up to its first field being ready to draw.
func BenchmarkClick(b *testing.B) {
	const bunny = "../../../../shared/meshes/bunny.ply"
	if _, err := os.Stat(bunny); err != nil {
		b.Skip("needs ../shared/meshes")
	}
	r := newRig(b, scenes.New(scenes.Surface{File: bunny}))
	usual := r.Result().Solver.Dx()
	for _, grid := range []struct {
		name string
		dx   float64
	}{{"coarse", 2.5 * usual}, {"default", 0}, {"fine", usual / 2}} {
		b.Run(grid.name, func(b *testing.B) {
			r.setDx(grid.dx)
			var waited time.Duration
			for i := 0; b.Loop(); i++ {
				r.RemoveSource(0)
				r.settle()
				r.results = nil
				start := time.Now()
				r.stroke(Primary, r2.Vec{X: 400 + float64(i*37%150), Y: 420 + float64(i*53%120)})
				r.wantSources(1)
				r.await("there is a field", func() bool { return r.Result().Field != nil })
				waited += time.Since(start)
			}
			b.ReportMetric(float64(waited.Nanoseconds())/float64(b.N), "ns/op")
		})
	}
}
