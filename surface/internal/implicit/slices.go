package implicit

import (
	"context"
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	// thickRatio is how many times a pixel's size a slice must be for a blur alone to leave terraces.
	thickRatio = 1.3
	// rampWidth, in slices, trades terraces where the surface lies nearly along them against the length of thin parts' ends.
	rampWidth = 1.5
	// far is a distance, in slices, at which the ramp is level.
	far = 8 * rampWidth
)

// rampAcrossSlices replaces values of ±1 by a ramp of the signed distance to the outline within each thick slice,
// so that interpolation slopes from one outline to the next (shape-based interpolation; Raya and Udupa, 1990).
// It smooths as widely as the slices are thick, but unlike so wide a blur it moves no outline.
func (v *Samples) rampAcrossSlices(ctx context.Context, spacing [3]float64) error {
	thickest, finest := slices.Max(spacing[:]), slices.Min(spacing[:])
	if thickest < thickRatio*finest {
		return nil
	}
	for i := range v.Values {
		v.Values[i] *= far * far
	}
	for axis, step := range spacing {
		if thickest < thickRatio*step {
			continue
		}
		if err := v.eachLine(ctx, axis, func() func([]float32) { return (&envelope{step: step / thickest}).transform }); err != nil {
			return err
		}
	}
	return parallel.ForContext(ctx, len(v.Values), 1<<14, func(lo, hi int) {
		for i, square := range v.Values[lo:hi] {
			distance := math.Sqrt(math.Abs(float64(square))) - finest/thickest/2 // the outline is midway between pixels
			v.Values[lo+i] = float32(math.Copysign(math.Tanh(distance/rampWidth), float64(square)))
		}
	})
}

// envelope is the lower envelope of parabolas, one at each sample of a line (Felzenszwalb and Huttenlocher, 2012).
type envelope struct {
	step      float64
	parabolas []parabola
}

// parabola is the lowest from start on.
type parabola struct{ at, height, start float64 }

// transform takes each sample's squared distance to the other side, signed by its own, and lets that distance run along the line too.
func (e *envelope) transform(line []float32) {
	for _, side := range [2]float32{1, -1} {
		e.parabolas = e.parabolas[:0]
		for i, square := range line {
			e.add(float64(i)*e.step, float64(max(0, side*square)))
		}
		lowest := e.parabolas
		for i, square := range line {
			x := float64(i) * e.step
			for len(lowest) > 1 && lowest[1].start < x {
				lowest = lowest[1:]
			}
			if p := lowest[0]; side*square > 0 {
				line[i] = side * float32((x-p.at)*(x-p.at)+p.height)
			}
		}
	}
}

func (e *envelope) add(at, height float64) {
	start := math.Inf(-1)
	for n := len(e.parabolas); n > 0; n-- {
		last := e.parabolas[n-1]
		if start = (at+last.at)/2 + (height-last.height)/(2*(at-last.at)); start > last.start {
			break
		}
		e.parabolas = e.parabolas[:n-1]
	}
	e.parabolas = append(e.parabolas, parabola{at, height, start})
}
