package solver

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/surface"
)

func element(d surface.Data) string {
	if d.OnFaces {
		return "face"
	}
	return "vertex"
}

// componentAtCorners returns one component of some data at the corners of the base mesh's faces.
func componentAtCorners(s *shape.Shape, d surface.Data, component int) ([][3]float64, error) {
	n, elements := len(s.Vertices()), "vertices"
	if d.OnFaces {
		n, elements = len(s.Base().Mesh.Faces), "faces"
	}
	if len(d.Values) != n*d.Components {
		return nil, fmt.Errorf("%s has %d values, but the surface has %d %s; %w", d.Name, len(d.Values)/d.Components, n, elements, surface.ErrOtherSurface)
	}
	one := surface.Data{OnFaces: d.OnFaces, Components: 1, Values: make([]float64, n)}
	for i := range one.Values {
		one.Values[i] = d.Values[i*d.Components+component]
	}
	if d.OnFaces {
		fillAddedFaces(s, one.Values)
	}
	return (*surface.Surface)(s).AtCorners(one), nil
}

// fillAddedFaces gives each face that a repair added, and so has no value, that of a neighbour.
func fillAddedFaces(s *shape.Shape, values []float64) {
	var empty []int32
	for face, input := range s.Origin().InputFace {
		if input < 0 && math.IsNaN(values[face]) {
			empty = append(empty, int32(face))
		}
	}
	for changed := true; changed; {
		changed = false
		for _, face := range empty {
			for h := 3 * face; h < 3*face+3 && math.IsNaN(values[face]); h++ {
				if twin := s.Base().Mesh.Twin(h); twin >= 0 && !math.IsNaN(values[twin/3]) {
					values[face], changed = values[twin/3], true
				}
			}
		}
	}
}

// checkSpeeds names the first vertex or face whose speed is negative or not finite. Those that are cut away may have any.
func checkSpeeds(s *shape.Shape, d surface.Data, corners [][3]float64) error {
	for face, speeds := range corners {
		if k := slices.IndexFunc(speeds[:], func(speed float64) bool { return speed < 0 || !vec.Finite(speed) }); k >= 0 {
			index, at := inInput(s, int32(face), k, d.OnFaces)
			return fmt.Errorf("the speed in %s is %.4g at %s %d, which is at (%.6g, %.6g, %.6g), but must be finite and not negative; 0 is an obstacle",
				d.Name, speeds[k], element(d), index, at.X, at.Y, at.Z)
		}
	}
	return nil
}

// inInput returns the place of a face, or of one of its corners, and the number that the input has for it.
func inInput(s *shape.Shape, face int32, corner int, isFace bool) (int, r3.Vec) {
	mesh, origin := s.Base().Mesh, s.Origin()
	if isFace && origin.InputFace != nil && origin.InputFace[face] >= 0 {
		return int(origin.File.Cell(origin.InputFace[face])), mesh.Centroid(face)
	} else if isFace {
		return int(face), mesh.Centroid(face)
	}
	numbers := surface.Data{Components: 1, Values: make([]float64, len(s.Vertices()))}
	for i := range numbers.Values {
		numbers.Values[i] = float64(i)
	}
	return int((*surface.Surface)(s).AtCorners(numbers)[face][corner]), mesh.Vertices[mesh.Faces[face][corner]]
}
