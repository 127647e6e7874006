package shape

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// PointAt returns the point of a parametric surface at some u and v. Where two sheets cross, it is
// moved along its own sheet by a hair, so that its position alone says which of them is meant.
func (s *Shape) PointAt(uv r2.Vec) (r3.Vec, error) {
	const hair = 1e-7 // of the way to the middle of a face
	foot, ok := s.origin.Chart(uv)
	if !ok {
		return r3.Vec{}, fmt.Errorf("u = %g, v = %g is outside the surface's domain", uv.X, uv.Y)
	}
	if _, isTie := s.base.nearestSheet(foot.At, s.base.Mesh.Closest(foot.At)); !isTie {
		return foot.At, nil
	}
	own, least := int32(0), math.Inf(1)
	for face := range int32(len(s.base.uv)) {
		if gap := s.base.uvGap(face, foot.UV); gap < least {
			own, least = face, gap
		}
	}
	c := s.base.uv[own]
	middle := r2.Add(r2.Scale(0.3, c[0]), r2.Add(r2.Scale(0.33, c[1]), r2.Scale(0.37, c[2]))) // off its lines of symmetry
	foot, _ = s.origin.Chart(r2.Add(foot.UV, r2.Scale(hair, r2.Sub(middle, foot.UV))))
	return foot.At, nil
}

// Flat returns the mesh as a surface of its own. Where sheets of a parametric surface cross, it still tells on which a point is.
func (s Proxy) Flat() Proxy {
	if s.uv == nil {
		return Proxy{Mesh: s.Mesh}
	}
	return Proxy{Mesh: s.Mesh, sheets: &s}
}

// nearestSheet takes the mesh's closest point to x, and returns one on the sheet that is truly nearest. Two sheets may
// be closer to each other than the mesh is to them. It also reports whether another sheet is just as near.
func (s Proxy) nearestSheet(x r3.Vec, closest trimesh.SurfacePoint) (_ trimesh.SurfacePoint, isTie bool) {
	const sag, rounding = 0.25, 1e-10 // shares of the slack
	reach := vec.Chord(closest.At, x) + sag*s.slack
	first, least := closest, math.NaN()
	for _, face := range s.Mesh.FacesNear(vec.Widen(vec.BoxOf(x), reach)) {
		other := trimesh.SurfacePoint{At: s.Mesh.ClosestOnFace(face, x), Face: face}
		if vec.Chord(other.At, x) > reach || s.Mesh.DescendsTo(face, first) {
			continue
		}
		if math.IsNaN(least) {
			least = vec.Chord(s.smooth.Closest(x, s.near(first)).At, x)
		}
		gap := vec.Chord(s.smooth.Closest(x, s.near(other)).At, x)
		if isTie = isTie || math.Abs(gap-least) < rounding*s.slack; gap < least {
			closest, least = other, gap
		}
	}
	return closest, isTie
}

// uvGap returns how far some u and v are outside the range of a face's, as a share of that range.
func (s Proxy) uvGap(face int32, uv r2.Vec) float64 {
	gap := func(x, a, b, c float64) float64 {
		low, high := min(a, b, c), max(a, b, c)
		return math.Abs(x-vec.Clamp(x, low, high)) / (high - low)
	}
	c := &s.uv[face]
	return max(gap(uv.X, c[0].X, c[1].X, c[2].X), gap(uv.Y, c[0].Y, c[1].Y, c[2].Y))
}
