package render

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Field is a function on a geometry, with one entry for each vertex that made the geometry.
type Field struct {
	Title     string     // heads the colour bar
	Values    []float64  // grey where not finite
	Labels    []int      // the nearest source; may be nil
	Gradients []r3.Vec   // of a distance: place its borders, ridges and sources, and carry values across splats; may be nil
	Signed    bool       // use a diverging colour map, centred on zero
	Regions   bool       // colour by label, with the borders drawn
	Falling   bool       // highest at the sources: turn the colour map round, to keep their colour
	Plain     bool       // no isolines or bands
	Range     [2]float64 // what the colour map covers, if not all the values

	measure      sync.Once
	extent, held interval // of the colour map, and of the values
}

// interval is a range of values, never empty.
type interval struct{ lo, hi float64 }

func (s interval) length() float64            { return s.hi - s.lo }
func (s interval) fraction(v float64) float64 { return (v - s.lo) / s.length() }

// Span is the range of values that the look's colour map covers.
func (f *Field) Span(look Look) [2]float64 {
	if look.Range != [2]float64{} {
		return look.Range
	}
	return [2]float64{f.span().lo, f.span().hi}
}

func (f *Field) shaded(look Look) interval {
	span := f.Span(look)
	return interval{span[0], span[1]}
}

// span is the range that the colour map covers, unless a look says otherwise.
func (f *Field) span() interval {
	f.measure.Do(func() {
		var lo, hi float64
		for _, v := range f.Values {
			if vec.Finite(v) {
				lo, hi = min(lo, v), max(hi, v)
			}
		}
		if f.held = (interval{lo, hi}); isRange(f.Range[0], f.Range[1]) {
			f.extent = interval{f.Range[0], f.Range[1]}
			return
		}
		if lo == hi {
			hi = 1
		}
		if f.Signed {
			hi = max(hi, -lo)
			lo = -hi
		}
		f.extent = interval{lo, hi}
	})
	return f.extent
}

// Spacing is the distance between the isolines that the look draws.
func (f *Field) Spacing(look Look) float64 {
	const usual, most = 28, 2000
	if look.IsolineSpacing > 0 {
		return max(look.IsolineSpacing, f.span().length()/most)
	}
	return roundStep(max(f.shaded(look).length()/usual, f.span().length()/most))
}

// Levels are the values of the isolines that the look draws.
func (f *Field) Levels(look Look) []float64 {
	var levels []float64
	for _, v := range f.span().multiples(f.Spacing(look)) {
		if v > f.span().lo && v < f.span().hi {
			levels = append(levels, v)
		}
	}
	return levels
}

// multiples are the multiples of step in the interval.
func (s interval) multiples(step float64) []float64 {
	var values []float64
	for k := math.Ceil(s.lo / step); k*step <= s.hi; k++ {
		values = append(values, k/(1/step)+0) // 3/10 is 0.3, where 3×0.1 is not; +0 clears a −0
	}
	return values
}

// roundStep is the number of the form 1, 2 or 5 × 10ⁿ that is nearest to x in ratio.
func roundStep(x float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(x)))
	switch m := x / decade; {
	case m*m < 1*2:
		return decade
	case m*m < 2*5:
		return 2 * decade
	case m*m < 5*10:
		return 5 * decade
	default:
		return 10 * decade
	}
}
