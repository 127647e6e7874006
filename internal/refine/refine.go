// Package refine corrects a distance field along its own characteristics.
//
// A path that is off by an angle ε is too long by only ε²/2, so the heat method's
// first-order directions give second-order lengths. Each row walks a few cells
// straight along the surface toward the sources, and takes the length walked plus
// φ at the foot of its walk. Rows are set in order of increasing φ.
package refine

import (
	"context"
	"fmt"
	"math"

	"github.com/cphm-go/cphm/internal/band"
	"github.com/cphm-go/cphm/internal/nearby"
	"github.com/cphm-go/cphm/internal/trimesh"
)

var Passes = 4
var Verbose = false

// Field is a distance field on a band.
type Field struct {
	*nearby.Sources
	Phi []float64
}

type foot struct {
	probe   band.Probe
	cost    float64
	heading complex64
}

// Refine corrects Phi in place, on the given patches.
func (f *Field) Refine(ctx context.Context, reached func(patch int32) bool, progress func(float64)) error {
	b := f.Band
	fixed := make([]bool, b.Size())
	for _, row := range f.Rows {
		fixed[row.Row], f.Phi[row.Row] = true, row.Time
	}
	feet := make([]foot, b.Size())
	for range Passes {
		b.EachPatch(func(patch, lo, hi int32) {
			slopes := b.Stencils[patch].Differentiate(f.Phi)
			for i := lo; i < hi; i++ {
				if !reached(patch) {
					fixed[i] = true
				}
				if !fixed[i] {
					s := f.step(b.Spots[i], slopes.At(b.Offsets[i]), complex128(feet[i].heading))
					feet[i] = foot{s.probe, s.cost, complex64(s.route.Heading)}
				}
			}
		})
		order := b.ByValue(f.Phi, b.Dx/4)
		var most, sum float64
		for range 2 {
			for _, i := range order {
				if !fixed[i] && feet[i].heading != 0 {
					v := feet[i].cost + b.Interpolate(f.Phi, feet[i].probe)
					most, sum = max(most, math.Abs(v-f.Phi[i])), sum+math.Abs(v-f.Phi[i])
					f.Phi[i] = v
				}
			}
		}
		if Verbose {
			fmt.Println("  moved", most/b.Dx, sum/b.Dx/float64(len(order)))
		}
	}
	return ctx.Err()
}

// At returns the distance at a spot.
func (f *Field) At(spot trimesh.Spot) float64 {
	if sight, ok := f.Look(spot); ok {
		return sight.Time
	}
	p := f.Band.Probe(spot)
	if s := f.step(spot, f.Band.Gradient(f.Phi, p), 0); !math.IsInf(s.value, 1) {
		return s.value
	}
	return f.Band.Interpolate(f.Phi, p)
}
