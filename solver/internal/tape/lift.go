package tape

import (
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// maxSag, as a share of a chord, is how far a smooth surface may be from its middle. The chord is then short of the arc by 8/3 of its square.
	maxSag = 0.003
	// maxHalvings of a chord stop at a crease, where the sag stays.
	maxHalvings = 4
)

// Lift returns the corners of a curve of a proxy's mesh, on the surface itself. An open one runs between two points of that.
func (s Strip) Lift(surface shape.Proxy, start, end trimesh.SurfacePoint) []trimesh.SurfacePoint {
	points := s.Points()
	for i, p := range points {
		points[i] = surface.Polish(p.At, p)
	}
	if !s.closed {
		points[0], points[len(points)-1] = start, end
	}
	lifted := []trimesh.SurfacePoint{points[0]}
	for i, p := range points[1:] {
		if surface.IsSmooth() {
			lifted = appendArc(lifted, surface, points[i], p, maxHalvings)
		}
		lifted = append(lifted, p)
	}
	return lifted
}

// appendArc appends points of the surface between two near ones.
func appendArc(points []trimesh.SurfacePoint, surface shape.Proxy, a, b trimesh.SurfacePoint, halvings int) []trimesh.SurfacePoint {
	if halvings == 0 {
		return points
	}
	straight, chord := vec.Lerp(a.At, b.At, 0.5), vec.Chord(a.At, b.At)
	middle := surface.Polish(straight, trimesh.SurfacePoint{At: straight, Face: a.Face})
	if sag := vec.Chord(straight, middle.At); sag <= maxSag*chord || sag > chord/2 { // the latter is on no arc between them
		return points
	}
	points = append(appendArc(points, surface, a, middle, halvings-1), middle)
	return appendArc(points, surface, middle, b, halvings-1)
}
