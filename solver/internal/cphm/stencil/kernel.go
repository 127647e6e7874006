package stencil

import "gonum.org/v1/gonum/spatial/r3"

// applyGo is the portable twin of Apply's assembly, step for step. Along z the
// cubic is the linear interpolant plus two second differences, which all the offsets share.
func applyGo(s *Stencil, u []float64, offsets []r3.Vec, gamma float64, out []float64) {
	var low, rise, bend0, bend1 [16]float64
	for k := range 16 {
		below, at, next, above := u[s[k]], u[s[k+16]], u[s[k+32]], u[s[k+48]]
		low[k], rise[k] = at, next-at
		bend0[k], bend1[k] = rise[k]-(at-below), above-next-rise[k]
	}
	for i, t := range offsets {
		cx, cy, cz := cubic(t.X), cubic(t.Y), cubic(t.Z)
		dx, dy := second(t.X), second(t.Y)
		var flat [16]float64
		var smooth float64
		for y := range 4 {
			var line float64
			for x := range 4 {
				k := 4*y + x
				flat[k] = low[k] + t.Z*rise[k]
				line += cx[x] * (flat[k] + cz[0]*bend0[k] + cz[3]*bend1[k])
			}
			smooth += cy[y] * line
		}
		var laplacian float64
		for j := range 4 {
			laplacian += dx[j]*mix(flat[4+j], flat[8+j], t.Y) + dy[j]*mix(flat[4*j+1], flat[4*j+2], t.X)
		}
		laplacian += mix(bilinear(&bend0, t), bilinear(&bend1, t), t.Z)
		out[i] = laplacian + gamma*smooth
	}
}

func mix(a, b, t float64) float64 { return a + t*(b-a) }

func bilinear(plane *[16]float64, t r3.Vec) float64 {
	return mix(mix(plane[5], plane[6], t.X), mix(plane[9], plane[10], t.X), t.Y)
}

// tangentGo is the portable twin of Tangent's assembly.
func tangentGo(s *Stencil, u []float64, t r3.Vec) (value float64, gradient r3.Vec) {
	cx, cy, cz := cubic(t.X), cubic(t.Y), cubic(t.Z)
	sx, sy, sz := cubicSlope(t.X), cubicSlope(t.Y), cubicSlope(t.Z)
	for z := range 4 {
		var plane, alongX, alongY float64
		for y := range 4 {
			nodes := (*[4]int32)(s[16*z+4*y:])
			a, b, c, d := u[nodes[0]], u[nodes[1]], u[nodes[2]], u[nodes[3]]
			line := cx[0]*a + cx[1]*b + cx[2]*c + cx[3]*d
			plane, alongY = plane+cy[y]*line, alongY+sy[y]*line
			alongX += cy[y] * (sx[0]*a + sx[1]*b + sx[2]*c + sx[3]*d)
		}
		value += cz[z] * plane
		gradient = r3.Add(gradient, r3.Vec{X: cz[z] * alongX, Y: cz[z] * alongY, Z: sz[z] * plane})
	}
	return value, gradient
}
