package implicit

import (
	"math"
	"slices"
)

// Steps says why a volume's surface follows the steps of its voxels, which lengthen every path.
type Steps string

// The kinds of volume that have steps. Each completes "the volume is".
const (
	NoSteps           Steps = ""
	OfMask            Steps = "a mask"
	NearlyBinary      Steps = "nearly binary"
	DistanceTransform Steps = "the distance transform of a mask"
)

// Steps tells whether the samples say little more than which side of the surface they are on.
func (v *Samples) Steps() Steps {
	const (
		fewestSamples = 4 // along the longest axis; a smaller grid has no steps to smooth
		// On a ball, steps that are sharper than this cost more length than smoothing them does. A ramp has 1/3, and a mask 1.
		maxSharpness = 0.65
		minJump      = 0.4 // of the range of all values; noise is sharp too, but its jumps are small
	)
	if max(v.Size[0], v.Size[1], v.Size[2]) < fewestSamples {
		return NoSteps
	}
	below, above, whole, known := v.ranges()
	if !known {
		return NoSteps
	}
	if !below.several() && (whole || !above.several()) {
		return OfMask
	}
	outlined := *v
	outlined.IncludeOutline()
	axes := outlined.survey(allValues)
	switch all := total(axes); {
	case all.areMostlySteps():
		return OfMask
	case slices.ContainsFunc(axes[:], func(c crossings) bool { return c.areAlike() && 10*c.count > all.count }):
		return DistanceTransform
	case all.sharpness() > maxSharpness && all.meanJump() > minJump*(float64(above.hi)-float64(below.lo)):
		return NearlyBinary
	}
	return NoSteps
}

// IncludeOutline moves the level so that samples exactly at it count as inside. Some distance transforms,
// such as ITK's, are 0 on the outermost voxels of the mask, and negative within.
func (v *Samples) IncludeOutline() {
	if float64(v.Values[0]) > v.Level {
		v.Level = math.Nextafter(v.Level, math.Inf(1))
	}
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
func (v *Samples) IsStepped() bool { return total(v.survey(allValues)).areMostlySteps() }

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
