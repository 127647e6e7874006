package heat

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/stencil"
)

const (
	// epochBits is the power of two by which the window is raised each time that it grows too cold.
	epochBits = 256
	// wake is the number of buckets behind the window that its stencils may still read.
	wake = 128
)

// Field is the heat u. On a long surface it leaves float64's range, so each patch
// has an epoch, and stores u·2^(epochBits·epoch).
type Field struct {
	band   *band.Band
	values []float64
	epochs []int32 // nil while all are zero
	latest int32
}

// size returns the magnitude of u round a patch.
func (f *Field) size(patch int32) (size float64) {
	for _, slot := range &stencil.Inner {
		size += math.Abs(f.values[f.band.Stencils[patch][slot]]) / 8
	}
	lo, hi := f.band.Unknowns(patch)
	return size * float64(hi-lo)
}

// rescale raises the window and its wake if its last bucket has grown too cold.
func (f *Field) rescale(buckets *band.Buckets, back, front int) {
	last := buckets.Range(back, back+1)
	if len(last) == 0 || !(f.size(last[0]) < math.Ldexp(1, -epochBits)) {
		return
	}
	for _, patch := range last {
		if f.size(patch) > 1 { // by raising it further, a warmer patch would overflow
			return
		}
	}
	if f.epochs == nil {
		f.epochs = make([]int32, len(f.band.Cells))
	}
	f.latest++
	for _, patch := range buckets.Range(back-wake, buckets.Len()) {
		f.epochs[patch] = f.latest
	}
	for _, patch := range buckets.Range(back-wake, front) {
		for i, hi := f.band.Unknowns(patch); i < hi; i++ {
			f.values[i] = math.Ldexp(f.values[i], epochBits)
		}
	}
}

// Beside returns u at an unknown, times a factor that depends only on the given patch
// and keeps the values near that patch within range.
func (f *Field) Beside(patch, unknown int32) float64 {
	if f.epochs == nil {
		return f.values[unknown]
	}
	return math.Ldexp(f.values[unknown], epochBits*int(f.epochs[patch]-f.epochs[f.band.Owners[unknown]]))
}

// Log returns ln|u| at an unknown.
func (f *Field) Log(unknown int32) float64 {
	log := math.Log(math.Abs(f.values[unknown]))
	if f.epochs != nil {
		log -= float64(f.epochs[f.band.Owners[unknown]]) * epochBits * math.Ln2
	}
	return log
}

// identity is the stencil of 64 values that have been gathered.
var identity = func() (s stencil.Stencil) {
	for k := range s {
		s[k] = int32(k)
	}
	return s
}()

// Directions returns X = −unit(E₁Du) for each unknown, or zero where no heat came.
func (f *Field) Directions() band.Vectors {
	b := f.band
	directions := b.NewVectors()
	b.EachPatch(func(patch, lo, hi int32) {
		slopes := b.Stencils[patch].Differentiate(f.values)
		if f.epochs != nil {
			var values [64]float64
			for k, unknown := range &b.Stencils[patch] {
				values[k] = f.Beside(patch, unknown)
			}
			slopes = identity.Differentiate(values[:])
		}
		for i := lo; i < hi; i++ {
			directions.Set(i, Direction(slopes.At(b.Offsets[i])))
		}
	})
	return directions
}

// Direction returns −unit(gradient), even if the gradient's square is out of range.
func Direction(gradient r3.Vec) r3.Vec {
	size := math.Abs(gradient.X) + math.Abs(gradient.Y) + math.Abs(gradient.Z)
	if size < 1e-300 {
		return r3.Vec{}
	}
	return vec.Unit(r3.Scale(-1/size, gradient))
}
