package implicit

import (
	"context"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Extend returns the samples with a few more layers of known values, extrapolated
// along lines. The cubics and the mesher both read beyond the voxels that the
// surface crosses, and would leave holes in a level set stored as a narrow band.
func (v *Samples) Extend(ctx context.Context) (*Samples, error) {
	const layers = 3
	if !slices.ContainsFunc(v.Values, unknown) {
		return v, nil
	}
	v = &Samples{v.Size, slices.Clone(v.Values), v.Level}
	front, tried := v.lastKnown(), make([]bool, len(v.Values))
	for range layers {
		var layer []int
		var guesses []float32
		for _, i := range front {
			v.eachStep(i, 1, func(step int) {
				if j := i + step; !tried[j] && unknown(v.Values[j]) {
					tried[j], layer, guesses = true, append(layer, j), append(guesses, v.extrapolate(j))
				}
			})
		}
		for k, j := range layer {
			v.Values[j], tried[j] = guesses[k], false
		}
		if front = layer; ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return v, nil
}

func unknown(value float32) bool { return !vec.Finite(float64(value)) }

// lastKnown lists the known samples that have an unknown one next to them along an axis.
func (v *Samples) lastKnown() (found []int) {
	strides := v.strides()
	for i, value := range v.Values {
		borders := func(stride int) bool {
			return i >= stride && unknown(v.Values[i-stride]) || i+stride < len(v.Values) && unknown(v.Values[i+stride])
		}
		if !unknown(value) && slices.ContainsFunc(strides[:], borders) {
			found = append(found, i)
		}
	}
	return found
}

// extrapolate averages what the 26 lines through a sample say of it. With no known line it is NaN.
func (v *Samples) extrapolate(i int) float32 {
	var sum, count float32
	v.eachStep(i, 2, func(step int) {
		if guess := 2*v.Values[i+step] - v.Values[i+2*step]; !unknown(guess) {
			sum, count = sum+guess, count+1
		}
	})
	return sum / count
}
