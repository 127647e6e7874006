// Package winding tells which side of some closed curves a point of a mesh is on.
//
// The winding number rises by one wherever a curve is crossed from its right to its left. It is found at the
// vertices from the edges that the curves cross, and within a face from the pieces of curve in it. If the
// crossings round some loop of edges do not add up to nothing, the curves part nothing.
package winding

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

// ErrPartsNothing reports curves whose two sides are joined.
var ErrPartsNothing = errors.New("the curves do not part the surface into an inside and an outside: " +
	"a way leads from the left of one round to its right, as on a torus or round a hole; add a curve that closes that way")

// Curve is points of a mesh, each near the one before. It ends where a curve starts, or on the boundary.
type Curve struct {
	Points                   []trimesh.SurfacePoint
	FromBoundary, ToBoundary bool
}

// Sides are those of some curves.
type Sides struct {
	mesh     *trimesh.Mesh
	jumps    map[int32]int32     // by half-edge: the winding number at its head, less that at its tail
	segments map[int32][]segment // by face
	numbers  []int32             // by fan
	outside  map[int32]int32     // by part: the winding number right of the curves

	// Conflict is set if some of a curve has the inside on its right, or the outside on its left.
	Conflict bool
}

// segment is a piece of a curve in a face, in that face's affine coordinates. The inside is on its left there.
type segment struct {
	from, to r2.Vec
	length   float64 // in space
}

// New finds the sides of some curves. Left is as seen from the front of most of the faces under each.
func New(ctx context.Context, m *trimesh.Mesh, curves []Curve) (*Sides, error) {
	s := &Sides{mesh: m, jumps: map[int32]int32{}, segments: map[int32][]segment{}}
	for _, curve := range curves {
		if err := s.lay(ctx, curve); err != nil {
			return nil, err
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	if err := s.integrate(); err != nil {
		return nil, err
	}
	s.findOutside()
	return s, ctx.Err()
}

// integrate adds up the jumps, face by face.
func (s *Sides) integrate() error {
	const unknown = math.MinInt32
	fans, isSeen := s.mesh.Fans(), make([]bool, len(s.mesh.Faces))
	s.numbers = make([]int32, len(fans.Corners))
	for i := range s.numbers {
		s.numbers[i] = unknown
	}
	var entered []int32 // half-edges whose tails have a number
	for face := range int32(len(isSeen)) {
		if !isSeen[face] {
			isSeen[face], s.numbers[fans.Of(3*face)], entered = true, 0, append(entered, 3*face)
		}
		for len(entered) > 0 {
			h := entered[len(entered)-1]
			entered = entered[:len(entered)-1]
			for range 3 {
				number, head := s.numbers[fans.Of(h)]+s.jumps[h], &s.numbers[fans.Of(trimesh.Next(h))]
				if *head != unknown && *head != number {
					return ErrPartsNothing
				}
				for twin := range s.mesh.Twins(h) {
					if !isSeen[twin/3] {
						isSeen[twin/3], entered = true, append(entered, twin)
					}
				}
				*head, h = number, trimesh.Next(h)
			}
		}
	}
	return nil
}

// findOutside takes the number that is right of most of the curves' length. The least would
// not do, since rounding makes tiny loops where a curve passes through a vertex.
func (s *Sides) findOutside() {
	const aside, minConflict = inset / 100, 0.01 // in a face's coordinates; of the curves' length
	parts, _ := s.mesh.Parts()
	lengths, total := map[[2]int32]float64{}, 0.0 // by part and number
	for face, segments := range s.segments {
		for _, g := range segments {
			if step := r2.Sub(g.to, g.from); g.length > 0 && step != (r2.Vec{}) {
				right := r2.Add(r2.Add(g.from, r2.Scale(0.5, step)), r2.Scale(aside, r2.Unit(r2.Vec{X: step.Y, Y: -step.X})))
				lengths[[2]int32{parts[face], s.number(face, right)}] += g.length
				total += g.length
			}
		}
	}
	s.outside = map[int32]int32{}
	for key, length := range lengths {
		const tie = 1e-9 // the sums come in no fixed order
		number, known := s.outside[key[0]]
		if lead := length - lengths[[2]int32{key[0], number}]; !known || lead > tie*total || lead > -tie*total && key[1] < number {
			s.outside[key[0]] = key[1]
		}
	}
	agreeing := 0.0
	for part, number := range s.outside {
		agreeing += lengths[[2]int32{part, number}]
	}
	s.Conflict = agreeing < (1-minConflict)*total
}

// number returns the winding number within a face, by the curves between the point and its first corner, which is at 0.
func (s *Sides) number(face int32, p r2.Vec) int32 {
	number := s.numbers[s.mesh.Fans().Of(3*face)]
	for _, g := range s.segments[face] {
		startsLeft := r2.Cross(p, g.from) > 0
		if startsLeft == (r2.Cross(p, g.to) > 0) {
			continue
		}
		if isLeft := r2.Cross(r2.Sub(g.to, g.from), r2.Sub(p, g.from)) > 0; isLeft && startsLeft {
			number++
		} else if !isLeft && !startsLeft {
			number--
		}
	}
	return number
}

// IsInside reports whether a point is left of the curves.
func (s *Sides) IsInside(p trimesh.SurfacePoint) bool {
	parts, _ := s.mesh.Parts()
	outside, hasCurve := s.outside[parts[p.Face]]
	if len(s.segments[p.Face]) == 0 {
		return hasCurve && s.numbers[s.mesh.Fans().Of(3*p.Face)] > outside
	}
	return s.number(p.Face, coordinates(s.mesh, p)) > outside
}
