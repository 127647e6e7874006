package heat

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

const (
	// scaleBits is the power of two by which u is scaled up each time that it nears underflow.
	scaleBits = 256
	// readDepth is the number of buckets behind the window that its stencils may still read, and so must be scaled with it.
	readDepth = 128
)

// Field is the heat u. On a long surface it leaves float64's range, so a patch that
// has been scaled k times stores u·2^(k·scaleBits).
type Field struct {
	band     *band.Band
	values   []float64
	scalings []int32 // k, by patch; nil while all are zero
	latest   int32   // the greatest k
}

// magnitude returns about the sum of |u| over a patch's unknowns, from the corners of its cell.
func (f *Field) magnitude(patch int32) (magnitude float64) {
	for _, slot := range &stencil.Inner {
		magnitude += math.Abs(f.values[f.band.Stencils[patch][slot]]) / 8
	}
	lo, hi := f.band.Unknowns(patch)
	return magnitude * float64(hi-lo)
}

// rescale scales up the buckets from back up to front, and those that they read, if the first is close to underflow.
func (f *Field) rescale(buckets *band.Buckets, back, front int) {
	last := buckets.Range(back, back+1)
	if len(last) == 0 || !(f.magnitude(last[0]) < math.Ldexp(1, -scaleBits)) {
		return
	}
	for _, patch := range last {
		if f.magnitude(patch) > 1 { // a warmer patch would in the end overflow
			return
		}
	}
	if f.scalings == nil {
		f.scalings = make([]int32, len(f.band.Cells))
	}
	f.latest++
	for _, patch := range buckets.Range(back-readDepth, buckets.Len()) {
		f.scalings[patch] = f.latest
	}
	for _, patch := range buckets.Range(back-readDepth, front) {
		for i, hi := f.band.Unknowns(patch); i < hi; i++ {
			f.values[i] = math.Ldexp(f.values[i], scaleBits)
		}
	}
}

// Scaled returns u at an unknown, times a factor that depends only on the given patch
// and keeps the values near that patch within range.
func (f *Field) Scaled(patch, unknown int32) float64 {
	if f.scalings == nil {
		return f.values[unknown]
	}
	return math.Ldexp(f.values[unknown], scaleBits*int(f.scalings[patch]-f.scalings[f.band.Owners[unknown]]))
}

// Log returns ln|u| at an unknown.
func (f *Field) Log(unknown int32) float64 {
	log := math.Log(math.Abs(f.values[unknown]))
	if f.scalings != nil {
		log -= float64(f.scalings[f.band.Owners[unknown]]) * scaleBits * math.Ln2
	}
	return log
}

// identity is the stencil for 64 values that are already in the order of its slots.
var identity = func() (s stencil.Stencil) {
	for k := range s {
		s[k] = int32(k)
	}
	return s
}()

// Gradient returns E₁Du for each unknown, each times a positive factor of its own. It is zero where no heat came.
func (f *Field) Gradient() band.Vectors {
	b := f.band
	gradient := b.NewVectors()
	b.EachPatch(func(patch, lo, hi int32) {
		slopes := b.Stencils[patch].Differentiate(f.values)
		if f.scalings != nil {
			var values [64]float64
			for k, unknown := range &b.Stencils[patch] {
				values[k] = f.Scaled(patch, unknown)
			}
			slopes = identity.Differentiate(values[:])
		}
		for i := lo; i < hi; i++ {
			gradient.Set(i, slopes.At(b.Offsets[i]))
		}
	})
	return gradient
}

// Direction returns X = −∇u/|∇u|, or zero if there is no gradient. It is right even if the gradient's square is out of range.
func Direction(gradient r3.Vec) r3.Vec {
	magnitude := math.Abs(gradient.X) + math.Abs(gradient.Y) + math.Abs(gradient.Z)
	if magnitude < 1e-300 {
		return r3.Vec{}
	}
	return vec.Unit(r3.Scale(-1/magnitude, gradient))
}
