package implicit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Samples is the field that interpolates a grid of values, less a level, by
// Catmull-Rom cubics. Its coordinates are the grid's indices.
type Samples struct {
	Size   [3]int    // at least 2 along each axis
	Values []float32 // the first axis varies fastest
	Level  float64
}

// A stencil weighs up to four samples along one axis.
type stencil struct {
	first, count    int
	weights, slopes [4]float64
}

func (s *stencil) set(x float64, size int) {
	cell := max(0, min(size-2, int(x)))
	t := x - float64(cell)
	if size == 2 {
		*s = stencil{0, 2, [4]float64{1 - t, t}, [4]float64{-1, 1}}
		return
	}
	if cell == 0 || cell == size-2 {
		// End cells take the parabola through the three end samples, whose slope the next cubic shares.
		s.first, s.count = min(cell, size-3), 3
		t = x - float64(s.first+1)
		s.weights, s.slopes = [4]float64{t * (t - 1) / 2, 1 - t*t, t * (t + 1) / 2}, [4]float64{t - 0.5, -2 * t, t + 0.5}
		return
	}
	s.first, s.count = cell-1, 4
	s.weights = [4]float64{((2-t)*t - 1) * t / 2, ((3*t-5)*t*t + 2) / 2, ((4-3*t)*t + 1) * t / 2, (t - 1) * t * t / 2}
	s.slopes = [4]float64{((4-3*t)*t - 1) / 2, (9*t - 10) * t / 2, ((8-9*t)*t + 1) / 2, (3*t - 2) * t / 2}
}

func (v *Samples) stencils(q r3.Vec) (x, y, z stencil) {
	x.set(q.X, v.Size[0])
	y.set(q.Y, v.Size[1])
	z.set(q.Z, v.Size[2])
	return x, y, z
}

func (v *Samples) strides() node { return node{1, v.Size[0], v.Size[0] * v.Size[1]} }

// eachStep visits the offsets from sample i to the 3×3×3 round it that can be taken so many times within the grid.
func (v *Samples) eachStep(i, times int, visit func(step int)) {
	var first, last node
	strides := v.strides()
	for k, stride := range strides {
		at := i / stride % v.Size[k]
		if at >= times {
			first[k] = -stride
		}
		if at < v.Size[k]-times {
			last[k] = stride
		}
	}
	for z := first[2]; z <= last[2]; z += strides[2] {
		for y := first[1]; y <= last[1]; y += strides[1] {
			for x := first[0]; x <= last[0]; x++ {
				visit(x + y + z)
			}
		}
	}
}

func (v *Samples) row(i, j, k, count int) []float32 {
	return v.Values[i+v.Size[0]*(j+v.Size[1]*k):][:count]
}

func (v *Samples) weigh(row []float32, weights *[4]float64) float64 {
	sum := 0.0
	for i, value := range row {
		sum += weights[i&3] * (float64(value) - v.Level)
	}
	return sum
}

// Value interpolates at q.
func (v *Samples) Value(q r3.Vec) float64 {
	x, y, z := v.stencils(q)
	value := 0.0
	for k := range z.count {
		for j := range y.count {
			value += z.weights[k] * y.weights[j] * v.weigh(v.row(x.first, y.first+j, z.first+k, x.count), &x.weights)
		}
	}
	return value
}

// Gradient interpolates at q, with derivatives.
func (v *Samples) Gradient(q r3.Vec) (value float64, gradient r3.Vec) {
	x, y, z := v.stencils(q)
	for k := range z.count {
		for j := range y.count {
			row := v.row(x.first, y.first+j, z.first+k, x.count)
			sum := v.weigh(row, &x.weights)
			value += z.weights[k] * y.weights[j] * sum
			gradient.X += z.weights[k] * y.weights[j] * v.weigh(row, &x.slopes)
			gradient.Y += z.weights[k] * y.slopes[j] * sum
			gradient.Z += z.slopes[k] * y.weights[j] * sum
		}
	}
	return value, gradient
}

// Creased is false: the interpolant has a continuous gradient.
func (*Samples) Creased() bool { return false }

// MayVanish reports whether the interpolant may be zero in the box. It errs only toward true.
func (v *Samples) MayVanish(box r3.Box) bool {
	// Along an axis, the weights' magnitudes add up to at most 1.25, and those of the
	// differences in a slope to at most 2. That bounds the overshoot and the steepness.
	const overshoot, steepness = (1.25*1.25*1.25 - 1) / 2, 2 * 1.25 * 1.25
	x0, y0, z0 := v.stencils(box.Min)
	x1, y1, z1 := v.stencils(box.Max)
	first, end := node{x0.first, y0.first, z0.first}, node{x1.first + x1.count, y1.first + y1.count, z1.first + z1.count}
	if half := r3.Scale(0.5, box.Size()); half.X+half.Y+half.Z < 3 { // about a voxel, where ranges are too loose
		return !(math.Abs(v.Value(r3.Add(box.Min, half))) > steepness*r3.Dot(half, v.steepest(first, end)))
	}
	lo, hi := float32(math.Inf(1)), float32(math.Inf(-1))
	for k := first[2]; k < end[2]; k++ {
		for j := first[1]; j < end[1]; j++ {
			for _, value := range v.row(first[0], j, k, end[0]-first[0]) {
				if value < lo {
					lo = value
				}
				if value > hi {
					hi = value
				}
			}
		}
		if margin := overshoot * (float64(hi) - float64(lo)); float64(lo)-margin <= v.Level && v.Level <= float64(hi)+margin && lo <= hi {
			return true
		}
	}
	return false
}

// steepest is the largest difference between neighbouring samples, along each axis.
func (v *Samples) steepest(first, end node) r3.Vec {
	var most [3]float64
	strides := v.strides()
	for axis, stride := range strides {
		last := end.corner(1<<axis, -1)
		for k := first[2]; k < last[2]; k++ {
			for j := first[1]; j < last[1]; j++ {
				start := j*strides[1] + k*strides[2]
				for i := start + first[0]; i < start+last[0]; i++ {
					if d := math.Abs(float64(v.Values[i+stride]) - float64(v.Values[i])); d > most[axis] {
						most[axis] = d
					}
				}
			}
		}
	}
	return vector(most)
}
