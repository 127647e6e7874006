package shape

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// FootAt returns the point of a parametric surface at some u and v.
func (s *Shape) FootAt(uv r2.Vec) (Foot, error) {
	if s.origin.Chart == nil {
		return Foot{}, errors.New("only a parametric surface has u and v; give the point as x,y,z")
	}
	foot, ok := s.origin.Chart(uv)
	if !ok {
		return Foot{}, fmt.Errorf("u = %g, v = %g is outside the surface's domain", uv.X, uv.Y)
	}
	return foot, nil
}

// Locate returns the surface point of a foot. Where sheets of a parametric surface cross, it takes the one with the foot's u and v.
func (s Proxy) Locate(foot Foot) trimesh.SurfacePoint {
	closest := s.Mesh.Closest(foot.At)
	if s.uv == nil || s.uvGap(closest.Face, foot.UV) < 1 {
		return trimesh.SurfacePoint{At: foot.At, Face: closest.Face}
	}
	least := math.Inf(1)
	for face := range int32(len(s.uv)) {
		if gap := s.uvGap(face, foot.UV); gap < least {
			closest.Face, least = face, gap
		}
	}
	return trimesh.SurfacePoint{At: foot.At, Face: s.Mesh.Descend(closest.Face, foot.At).Face}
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
