package scenes

import (
	"encoding/json"
	"errors"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Point is a position in the surface's units. It is saved as [x, y, z].
type Point r3.Vec

// MarshalJSON writes the point as three numbers.
func (p Point) MarshalJSON() ([]byte, error) {
	return json.Marshal([3]float64{p.X, p.Y, p.Z})
}

// UnmarshalJSON reads exactly three numbers.
func (p *Point) UnmarshalJSON(text []byte) error {
	var xyz []float64
	if json.Unmarshal(text, &xyz) != nil || len(xyz) != 3 {
		return errors.New("a point must be three numbers, as in [0, 0, 1]")
	}
	*p = Point{X: xyz[0], Y: xyz[1], Z: xyz[2]}
	return nil
}

func vectors(points []Point) []r3.Vec {
	out := make([]r3.Vec, len(points))
	for i, p := range points {
		out[i] = r3.Vec(p)
	}
	return out
}

func allFinite(points ...Point) bool {
	for _, p := range points {
		if !vec.FinitePoint(r3.Vec(p)) {
			return false
		}
	}
	return true
}
