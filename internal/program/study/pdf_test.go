package study

import (
	"math"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

func TestDeltaStandsOnItsBaseline(t *testing.T) {
	const size = 100
	face, origin := font.DefaultCache.Lookup(plot.DefaultFont, size), vg.Point{X: 20, Y: 30}
	var apex vg.Point
	lowest := vg.Length(math.Inf(1))
	for _, part := range outline(face, origin, 'Δ') {
		p := part.Pos.Sub(origin)
		if lowest = min(lowest, p.Y); p.Y > apex.Y {
			apex = p
		}
	}
	if across := apex.X / face.Width("Δ"); lowest != 0 || apex.Y < 0.6*size || apex.Y > 0.8*size || across < 0.35 || across > 0.65 {
		t.Errorf("the base is at %v, and the apex at %v", lowest, apex)
	}
}
