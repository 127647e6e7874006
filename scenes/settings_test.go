package scenes

import (
	"math"
	"testing"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func TestSettingsHaveTheSolversRanges(t *testing.T) {
	s := must(solver.New(t.Context(), must(surface.Builtin("sphere")), solver.Options{Dx: 0.3}))
	for _, value := range []float64{-1, 0, 0.0999, 0.1, 50, 50.01, 100, 100.01, math.Inf(1), math.NaN()} {
		for _, settings := range []Settings{{Dx: s.Dx(), SourceWidth: value}, {Dx: s.Dx(), TimeStep: value}} {
			_, want := s.With(t.Context(), must(settings.options(nil)))
			if got := settings.Validate(); (got == nil) != (want == nil) {
				t.Errorf("%+v: the scene says %v, but the solver says %v", settings, got, want)
			}
		}
	}
}
