package implicit

import (
	"context"
	"math"

	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// IsMask reports whether the samples only say which side they are on: they take
// two values, or are whole labels on a background that alone is below the level.
func (v *Samples) IsMask() bool {
	const fewestSamples = 8 // along an axis; a smaller grid has no steps to smooth
	if min(v.Size[0], v.Size[1], v.Size[2]) < fewestSamples {
		return false
	}
	var background, label float32
	var hasBackground, hasLabel, several, fractional bool
	for _, value := range v.Values {
		switch {
		case unknown(value):
			return false
		case float64(value) < v.Level:
			if hasBackground && value != background {
				return false
			}
			background, hasBackground = value, true
		case !hasLabel || value != label:
			several, fractional = hasLabel, fractional || float64(value) != math.Trunc(float64(value))
			if label, hasLabel = value, true; several && fractional {
				return false
			}
		}
	}
	return true
}

// SmoothMask returns samples whose surface runs through the middle of a mask's
// steps, which would lengthen every path. It blurs the mask by about a voxel, and
// puts back the thin parts and gaps that the blur takes away.
func (v *Samples) SmoothMask(ctx context.Context) (*Samples, error) {
	side := func(i int) float32 {
		if float64(v.Values[i]) < v.Level {
			return -1
		}
		return 1
	}
	values := make([]float32, len(v.Values))
	for i := range values {
		values[i] = side(i)
	}
	for axis := range v.Size {
		if err := v.blur(ctx, values, axis); err != nil {
			return nil, err
		}
	}
	// A sample is in a thin part if the blur leaves none round it firmly on its side.
	const firm = 0.5
	var thin []int
	for i, value := range values {
		supported := value*side(i) >= firm
		if !supported {
			v.eachStep(i, 1, func(step int) { supported = supported || values[i+step]*side(i) >= firm })
		}
		if !supported {
			thin = append(thin, i)
		}
	}
	for _, i := range thin {
		values[i] = firm * side(i)
	}
	return &Samples{Size: v.Size, Values: values}, nil
}

// blur convolves each line along an axis with the binomial weights 1, 4, 6, 4, 1.
func (v *Samples) blur(ctx context.Context, values []float32, axis int) error {
	n, stride := v.Size[axis], v.strides()[axis]
	return parallel.ForContext(ctx, len(values)/n, 1024, func(lo, hi int) {
		for l := lo; l < hi; l++ {
			line := values[l/stride*stride*n+l%stride:]
			a, b, c, d := line[0], line[0], line[0], line[stride]
			for i := range n {
				e := line[min(i+2, n-1)*stride]
				line[i*stride] = (a + 4*b + 6*c + 4*d + e) / 16
				a, b, c, d = b, c, d, e
			}
		}
	})
}
