package scenes

import (
	"encoding/json"
	"errors"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/surface"
)

// Point is a position in the surface's units. It is saved as [x, y, z]. It may also be a [Pair], saved as two numbers.
type Point r3.Vec

// noHeight is the Z of a pair. Wherever a pair is taken for a position, it counts as 0.
const noHeight = math.SmallestNonzeroFloat64

// Pair is the point that two coordinates name: u and v on a parametric surface, or else x and y. See [surface.Surface.PointAt].
func Pair(first, second float64) Point { return Point{X: first, Y: second, Z: noHeight} }

// Coordinates returns the point's three coordinates, or a pair's two.
func (p Point) Coordinates() []float64 {
	if p.Z == noHeight {
		return []float64{p.X, p.Y}
	}
	return []float64{p.X, p.Y, p.Z}
}

// MarshalJSON writes the point as a list of numbers.
func (p Point) MarshalJSON() ([]byte, error) { return json.Marshal(p.Coordinates()) }

// UnmarshalJSON reads three numbers, or two.
func (p *Point) UnmarshalJSON(text []byte) error {
	var xyz []float64
	if json.Unmarshal(text, &xyz) != nil || len(xyz) != 2 && len(xyz) != 3 {
		return errors.New("a point must be three numbers, as in [0, 0, 1], or two")
	}
	if *p = Pair(xyz[0], xyz[1]); len(xyz) == 3 {
		p.Z = xyz[2]
	}
	return nil
}

func (p Point) on(s *surface.Surface) (r3.Vec, error) {
	if p.Z != noHeight {
		return r3.Vec(p), nil
	}
	return s.PointAt(r2.Vec{X: p.X, Y: p.Y})
}

// Position returns where a point is in space. A pair is on the result's surface, or at z = 0 if it is outside the domain of that.
func (r *Result) Position(p Point) r3.Vec {
	if position, err := p.on(r.Surface); err == nil {
		return position
	}
	return r3.Vec(p)
}

func (r *Result) positions(points []Point) []r3.Vec {
	out := make([]r3.Vec, len(points))
	for i, p := range points {
		out[i] = r.Position(p)
	}
	return out
}

// points returns every place on the surface that the scene names.
func (s *Scene) points() (all []*Point) {
	lists := [][]Point{s.Paths}
	for _, tape := range s.Tapes {
		lists = append(lists, tape.Via)
	}
	for _, source := range s.Sources {
		if lists = append(lists, source.Curve); source.Point != nil {
			all = append(all, source.Point)
		}
	}
	for _, list := range lists {
		for i := range list {
			all = append(all, &list[i])
		}
	}
	return all
}

// Pin makes a scene's points stay with the result's surface as that changes shape. On a parametric surface it names each by its u and v.
// On another smooth one they need nothing, as they go to the closest point. The scene must share no memory: see [Scene.Clone].
func (r *Result) Pin(scene *Scene) {
	for i, source := range scene.Sources {
		if source.Vertex != nil && scene.Surface.File == "" && *source.Vertex < len(r.Surface.Vertices()) {
			scene.Sources[i] = PointSource(r.Surface.Vertices()[*source.Vertex]).After(source.Start)
		}
	}
	for _, p := range scene.points() {
		if p.Z != noHeight && r.Surface.IsParametric() {
			uv := r.Surface.UV(r3.Vec(*p))
			*p = Pair(uv.X, uv.Y)
		}
	}
}

// Unpin gives each of a scene's pairs as a position in space. The scene must share no memory.
func (r *Result) Unpin(scene *Scene) {
	for _, p := range scene.points() {
		*p = Point(r.Position(*p))
	}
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
