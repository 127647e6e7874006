package solver

import (
	"errors"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// ErrNoPath reports a point on a part of the surface that has no source.
var ErrNoPath = errors.New("no path: the point is on a separate part of the surface")

// Path is a shortest path along the surface.
type Path struct {
	Points []r3.Vec // ending at the source
	Length float64  // or, under [Options.Speed], the travel time
}

// Path returns the shortest path to the nearest source, from the point of the surface closest to p.
func (f *Field) Path(p r3.Vec) (Path, error) {
	if err := checkFinite("target", []r3.Vec{p}); err != nil {
		return Path{}, err
	}
	point := f.solver.closest(p)
	if !f.reaches(point) {
		return Path{}, ErrNoPath
	}
	points, err := f.distance.Path(point)
	path := Path{Points: points}
	for i := 1; i < len(points); i++ {
		path.Length += f.solver.slowness.Time(points[i-1], points[i], vec.Chord(points[i-1], points[i]))
	}
	return path, err
}
