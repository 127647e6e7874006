// Package stencil applies the closest point method's operators on the 4×4×4 grid
// nodes round a cell, without ever storing a matrix.
//
// Lengths are in cells. A point is given by its offset t from the cell's low
// corner, so the nodes along each axis are at −1, 0, 1 and 2. E₁ and E₃ are
// linear and cubic interpolation, L is the 7-point Laplacian, and D the central difference.
package stencil

import "gonum.org/v1/gonum/spatial/r3"

// Stencil holds the unknown at each node, x running fastest. The kernels do not
// check its indices: each must be within the vector that it is applied to.
type Stencil [64]int32

// Inner lists the slots of the cell's own eight corners, x running fastest.
var Inner = [8]int{21, 22, 25, 26, 37, 38, 41, 42}

// Around lists the slots of the nodes on every side of t: those of Inner, and the three further neighbours of the
// nearest one. Inner alone would not do for a point at a corner of its cell, as are all those of a flat face along the grid.
func Around(t r3.Vec) (slots [11]int) {
	nearest, outward := Inner[0], [3]int{-1, -4, -16}
	for k, offset := range [3]float64{t.X, t.Y, t.Z} {
		if offset > 0.5 {
			nearest, outward[k] = nearest-outward[k], -outward[k]
		}
	}
	copy(slots[:], Inner[:])
	slots[8], slots[9], slots[10] = nearest+outward[0], nearest+outward[1], nearest+outward[2]
	return slots
}

type axis = [4]float64

// These return the weights of the four nodes along an axis: of cubic interpolation and its derivative,
// of linear interpolation, of the second difference interpolated linearly, and of the cubic B-spline.

func cubic(t float64) axis {
	a, b := t*(t-1)/6, (t+1)*(t-2)/2
	return axis{a * (2 - t), b * (t - 1), -b * t, a * (t + 1)}
}

func cubicSlope(t float64) axis {
	return axis{t*(1-t/2) - 1.0/3, t*(1.5*t-2) - 0.5, t*(1-1.5*t) + 1, t*t/2 - 1.0/6}
}

func linear(t float64) axis { return axis{0, 1 - t, t, 0} }
func second(t float64) axis { return axis{1 - t, 3*t - 2, 1 - 3*t, t} }

func spline(t float64) axis {
	t = min(max(t, 0), 1)
	r := 1 - t
	return axis{r * r * r / 6, 2.0/3 - t*t*(1-t/2), 2.0/3 - r*r*(1-r/2), t * t * t / 6}
}

// LinearWeights returns the weights of E₁ at t, for the slots of Inner.
func LinearWeights(t r3.Vec) [8]float64 {
	a, b, c, d := (1-t.Y)*(1-t.Z), t.Y*(1-t.Z), (1-t.Y)*t.Z, t.Y*t.Z
	return [8]float64{a * (1 - t.X), a * t.X, b * (1 - t.X), b * t.X, c * (1 - t.X), c * t.X, d * (1 - t.X), d * t.X}
}

// Weights sets w to the weights of laplacian·E₁L + gamma·E₃ at t.
func Weights(w *[64]float64, t r3.Vec, laplacian, gamma float64) {
	cx, cy, cz := cubic(t.X), cubic(t.Y), cubic(t.Z)
	lx, ly, lz := linear(t.X), linear(t.Y), linear(t.Z)
	dx, dy, dz := second(t.X), second(t.Y), second(t.Z)
	for z := range 4 {
		for y := range 4 {
			c, d, l := gamma*cy[y]*cz[z], laplacian*ly[y]*lz[z], laplacian*(dy[y]*lz[z]+ly[y]*dz[z])
			line := (*axis)(w[16*z+4*y:])
			line[0] = c*cx[0] + d*dx[0]
			line[1] = c*cx[1] + d*dx[1] + l*lx[1]
			line[2] = c*cx[2] + d*dx[2] + l*lx[2]
			line[3] = c*cx[3] + d*dx[3]
		}
	}
}

// Spread adds an amount to u, shared among the nodes by the cubic B-spline centred on t.
func (s *Stencil) Spread(u []float64, t r3.Vec, amount float64) {
	x, y, z := spline(t.X), spline(t.Y), spline(t.Z)
	for slot, unknown := range s {
		u[unknown] += amount * x[slot&3] * y[slot>>2&3] * z[slot>>4]
	}
}

// Slopes holds Du at the corners of a cell.
type Slopes [8]r3.Vec

// Differentiate returns Du at the corners of the stencil's cell.
func (s *Stencil) Differentiate(u []float64) (slopes Slopes) {
	for c, k := range &Inner {
		slopes[c] = r3.Vec{X: (u[s[k+1]] - u[s[k-1]]) / 2, Y: (u[s[k+4]] - u[s[k-4]]) / 2, Z: (u[s[k+16]] - u[s[k-16]]) / 2}
	}
	return slopes
}

// At returns the gradient E₁Du at t.
func (s *Slopes) At(t r3.Vec) (gradient r3.Vec) {
	weights := LinearWeights(t)
	for c, w := range &weights {
		gradient = r3.Add(gradient, r3.Scale(w, s[c]))
	}
	return gradient
}
