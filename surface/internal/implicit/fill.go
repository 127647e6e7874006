package implicit

import (
	"math"
	"slices"
)

// WithoutFill returns the samples of a narrow band with the value that fills the rest of the array made unknown,
// and reports whether there was one. The cubics would overshoot at the jump to it, and make false sheets there.
//
// A fill is the least or the greatest value. The other samples cross the level smoothly, reach their own least or
// greatest value where they meet the fill, and jump from there.
func (v *Samples) WithoutFill() (*Samples, bool) {
	const (
		maxSharpness = 0.55 // of a smooth crossing
		maxRagged    = 3    // how far the band's edge may be from its least or greatest value, in typical changes from sample to sample
		minJump      = 3    // to the fill, in the same
	)
	if !v.hasFlatCorner() {
		return v, false
	}
	fills := v.rangeWithin(allValues)
	band, inBand := v.rangeWithin(fills), total(v.survey(fills))
	if !(inBand.sharpness() < maxSharpness) {
		return v, false
	}
	change, edges, level, jumps := inBand.meanJump(), 0, 0, 0
	v.eachEdge(fills, func(inside, fill float32) {
		edges++
		if float64(min(band.hi-inside, inside-band.lo)) < maxRagged*change {
			level++
		}
		if math.Abs(float64(fill)-float64(inside)) > minJump*change {
			jumps++
		}
	})
	if 10*level <= 9*edges || 10*jumps <= edges {
		return v, false
	}
	v = &Samples{v.Size, slices.Clone(v.Values), v.Level}
	for i, value := range v.Values {
		if !fills.holds(value) {
			v.Values[i] = float32(math.NaN())
		}
	}
	return v, true
}

// hasFlatCorner reports whether the samples are constant at some corner of the array, as a fill leaves them.
func (v *Samples) hasFlatCorner() bool {
	for corner := range 8 {
		i, inward := 0, 0
		for k, stride := range v.strides() {
			isFar := corner >> k & 1
			i, inward = i+isFar*stride*(v.Size[k]-1), inward+(1-2*isFar)*stride
		}
		if v.Values[i] == v.Values[i+inward] {
			return true
		}
	}
	return false
}

// rangeWithin returns the least and greatest of the samples that lie strictly within a range.
func (v *Samples) rangeWithin(outer valueRange) valueRange {
	r := valueRange{outer.hi, outer.lo}
	for _, value := range v.Values {
		if (value < r.lo || value > r.hi) && outer.holds(value) {
			r = valueRange{min(r.lo, value), max(r.hi, value)}
		}
	}
	return r
}

// eachEdge visits the pairs of neighbouring samples of which one is within a range, and the other at an end of it.
func (v *Samples) eachEdge(r valueRange, visit func(inside, end float32)) {
	for axis, stride := range v.strides() {
		for i, b := range v.Values[stride:] {
			a := v.Values[i]
			if r.holds(a) == r.holds(b) || unknown(a) || unknown(b) || i/stride%v.Size[axis] == v.Size[axis]-1 {
				continue
			}
			if r.holds(b) {
				a, b = b, a
			}
			visit(a, b)
		}
	}
}
