package implicit

import "math"

// IsMask reports whether the samples only say which side they are on: they take two values, are
// whole numbers on a background that alone is below the level, or are labels of any kind.
func (v *Samples) IsMask() bool {
	const fewestSamples = 4 // along the longest axis; a smaller grid has no steps to smooth
	if max(v.Size[0], v.Size[1], v.Size[2]) < fewestSamples {
		return false
	}
	below, above, whole, known := v.ranges()
	return known && (!below.several() && (whole || !above.several()) || v.IsStepped())
}

// valueRange is the least and greatest of some samples.
type valueRange struct{ lo, hi float32 }

func (r valueRange) several() bool { return r.lo < r.hi }

// ranges describes the samples on each side of the level. It reports whether those above it are whole, and whether all are known.
func (v *Samples) ranges() (below, above valueRange, whole, known bool) {
	below = valueRange{math.MaxFloat32, -math.MaxFloat32}
	above, whole = below, true
	for i, value := range v.Values {
		switch {
		case i > 0 && value == v.Values[i-1]:
		case unknown(value):
			return below, above, false, false
		case v.isAbove(i):
			above, whole = valueRange{min(above.lo, value), max(above.hi, value)}, whole && float64(value) == math.Trunc(float64(value))
		default:
			below = valueRange{min(below.lo, value), max(below.hi, value)}
		}
	}
	return below, above, whole, true
}

func (v *Samples) isAbove(i int) bool { return float64(v.Values[i]) >= v.Level }

// IsStepped reports whether most crossings of the level are steps between two runs of equal values,
// as in a label map. A measured or antialiased volume has a slope there, which places the surface within the voxel.
func (v *Samples) IsStepped() bool {
	steps, crossings := 0, 0
	for axis, stride := range v.strides() {
		for i := stride; i+2*stride < len(v.Values); i++ {
			if v.isAbove(i) == v.isAbove(i+stride) {
				continue
			}
			if at := i / stride % v.Size[axis]; at >= 1 && at+2 < v.Size[axis] {
				crossings++
				if v.Values[i-stride] == v.Values[i] && v.Values[i+stride] == v.Values[i+2*stride] {
					steps++
				}
			}
		}
	}
	return 2*steps > crossings
}

// extent returns the first and last indices, along each axis, of the samples on one side of the level.
func (v *Samples) extent(above bool) (first, last node) {
	first = v.Size
	for row := range v.Size[1] * v.Size[2] {
		start, lo, hi := row*v.Size[0], 0, v.Size[0]-1
		for lo <= hi && v.isAbove(start+lo) != above {
			lo++
		}
		for lo <= hi && v.isAbove(start+hi) != above {
			hi--
		}
		if j, k := row%v.Size[1], row/v.Size[1]; lo <= hi {
			first = node{min(first[0], lo), min(first[1], j), min(first[2], k)}
			last = node{max(last[0], hi), max(last[1], j), max(last[2], k)}
		}
	}
	return first, last
}
