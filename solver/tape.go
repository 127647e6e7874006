package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/bvh"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/solver/internal/polish"
	"github.com/cphm-go/cphm/solver/internal/tape"
	"github.com/cphm-go/cphm/surface"
)

// ErrShrunk reports a closed [Tape] that shrinks to nothing when it is tightened.
var ErrShrunk = tape.ErrShrunk

// Tape is the shortest way along a surface through some points, in order.
type Tape struct {
	Via    []r3.Vec // at least two, each moved to the closest point of the surface
	Closed bool     // it returns to the first point
	// Tighten lets the inner points slip, or all of them if it is closed, until it is locally shortest.
	Tighten bool
	// Direction and Length make it a straight line: the geodesic that leaves its one point in that
	// direction, and runs for that length. It is shorter if it meets the boundary.
	Direction r3.Vec
	Length    float64
}

func (t Tape) isStraight() bool { return t.Direction != r3.Vec{} || t.Length != 0 }

// TapeMeasure lays tapes on one surface. It needs no [Solver], and is safe for concurrent use.
// It remembers the latest legs, so that a tape with one point moved costs only the two beside it.
type TapeMeasure struct {
	shape   *shape.Shape
	surface *shape.Proxy // a pointer, so that a TapeMeasure can be compared
	legs    *tape.Legs
}

// NewTapeMeasure returns a tape measure for a surface.
func NewTapeMeasure(s *surface.Surface) (*TapeMeasure, error) {
	if s == nil || s.Area() == 0 {
		return nil, errNoSurface
	}
	base := shapeOf(s).Base()
	legs := tape.NewLegs(base.Mesh, !base.IsParametric())
	base.Mesh = legs.Mesh()
	return &TapeMeasure{shapeOf(s), &base, legs}, nil
}

// Measure returns the tape as it lies on the surface. A closed one ends where it starts.
// Each leg is the shortest of all paths between its points: on a mesh exactly, and on a smooth surface
// as found on its triangles, and then polished to about ten digits. The error may wrap [ErrNoPath] or be [ErrShrunk].
func (m *TapeMeasure) Measure(ctx context.Context, t Tape) (Path, error) {
	return m.lay(ctx, t, m.legs.Shortest)
}

// Draft is Measure, but quick enough to follow a point that is dragged. A leg that is new is only
// locally shortest: it slips there from the nearest recent leg, and so may pass an obstacle on the longer side.
func (m *TapeMeasure) Draft(ctx context.Context, t Tape) (Path, error) {
	return m.lay(ctx, t, m.legs.Draft)
}

func (m *TapeMeasure) lay(ctx context.Context, t Tape, find func(context.Context, trimesh.SurfacePoint, trimesh.SurfacePoint) (tape.Strip, error)) (_ Path, err error) {
	defer panics.Recover(&err)
	via, err := m.locate(t)
	if err != nil {
		return Path{}, err
	}
	if t.isStraight() {
		return m.straight(ctx, via[0], t)
	}
	strips := make([]tape.Strip, len(via)-1)
	for i := range strips {
		if strips[i], err = find(ctx, m.onMesh(via[i]), m.onMesh(via[i+1])); err != nil {
			return Path{}, err
		}
	}
	if t.Tighten {
		whole := tape.Join(strips...)
		if t.Closed {
			whole = whole.Closed()
		}
		if whole, err = whole.Tightened(ctx); err != nil {
			return Path{}, err
		}
		strips, via = []tape.Strip{whole}, []trimesh.SurfacePoint{via[0], via[len(via)-1]}
	}
	var path Path
	for i, strip := range strips {
		leg := m.lift(strip, via[i], via[i+1], t.Closed && t.Tighten)
		path.Points, path.Length, path.isRough = append(path.Points, leg.Points...), path.Length+leg.Length, path.isRough || leg.isRough
	}
	path.Points = slices.Compact(path.Points)
	return path, ctx.Err()
}

// lift returns a curve of the triangles as one of the surface itself.
func (m *TapeMeasure) lift(strip tape.Strip, start, end trimesh.SurfacePoint, isLoop bool) (leg Path) {
	points := strip.Lift(*m.surface, start, end)
	for i, p := range points {
		leg.Points, leg.Length = append(leg.Points, p.At), leg.Length+vec.Chord(points[max(i-1, 0)].At, p.At)
	}
	if m.isPolishable() && leg.Length > 0 {
		smooth := polish.On(*m.surface)
		if polished, ok := smooth.Shortest(polish.Guess{Points: points, Closed: isLoop}); ok && smooth.Agrees(polished.Length, leg.Length) {
			return Path{Points: polished.Points(), Length: polished.Length}
		}
		leg.isRough = true
	}
	return leg
}

func (m *TapeMeasure) isPolishable() bool { return m.surface.IsSmooth() && !m.shape.Origin().Cloud }

// straight returns the geodesic that leaves a point in a tape's direction.
func (m *TapeMeasure) straight(ctx context.Context, from trimesh.SurfacePoint, t Tape) (Path, error) {
	const maxLength, minSine = 1000, 1e-6 // in diagonals of the surface's box; and from its normal
	switch limit := maxLength * r3.Norm(m.shape.Bounds().Size()); {
	case !(t.Length > 0 && t.Length <= limit):
		return Path{}, fmt.Errorf("the length of a straight tape must be above 0 and at most %.4g on this surface, not %g", limit, t.Length)
	case !(vec.Norm(r3.Cross(r3.Unit(t.Direction), m.surface.Normal(from))) > minSine):
		return Path{}, errors.New("the direction of a straight tape must be finite, and neither zero nor at right angles to the surface")
	case m.isPolishable():
		line, err := polish.On(*m.surface).Straight(ctx, from, r3.Unit(t.Direction), t.Length)
		return Path{Points: slices.Compact(line.Points()), Length: line.Length}, err
	}
	points, length, err := tape.Straight(ctx, m.surface.Mesh, from, r3.Unit(t.Direction), t.Length)
	return Path{Points: points, Length: length}, err
}

// Report returns the warnings on a tape that was laid as a path: that its points are far from the surface, or that it slid onto a rim.
func (m *TapeMeasure) Report(t Tape, path Path) []Note {
	via, err := m.locate(t)
	if err != nil {
		return nil
	}
	moved := make([]r3.Vec, len(t.Via))
	for i := range moved {
		moved[i] = via[i].At
	}
	notes := m.shape.CheckPlaces("point", t.Via, moved)
	if path.isRough {
		notes = append(notes, note.New(note.Accuracy, "the tape could not be polished, as happens where it bends at a corner or runs along a crease, "+
			"so its length is only as good as the surface's triangles"))
	}
	if t.isStraight() && path.Length < (1-1e-9)*t.Length && len(path.Points) > 0 {
		notes = append(notes, note.Warningf(note.Accuracy, "the straight tape meets the boundary, or a tip, after %.6g of its %.6g, and ends there",
			path.Length, t.Length).Near(path.Points[len(path.Points)-1]))
	}
	if !t.Closed || !t.Tighten || m.shape.BoundaryLength() == 0 {
		return notes
	}
	isOnRim, along, last := m.rimTest(), 0.0, -1
	for i, p := range path.Points {
		if !isOnRim(p) {
			continue
		}
		if i > 0 && last == i-1 && isOnRim(vec.Lerp(path.Points[last], p, 0.5)) {
			along += vec.Chord(path.Points[last], p)
		}
		last = i
	}
	if last < 0 {
		return notes
	}
	return append(notes, note.Warningf(note.Rim, "the loop slid onto a rim of the surface as it was tightened, and runs along it for %.0f%% of its length; "+
		"so that is the length round the rim, and not a girth where the loop was laid", 100*along/path.Length).Near(path.Points[last]))
}

// rimTest returns a test of whether a point of a tape is on the boundary.
func (m *TapeMeasure) rimTest() func(r3.Vec) bool {
	slack := 1e-6 * r3.Norm(m.shape.Bounds().Size())
	if m.surface.IsSmooth() { // the tape has been moved off the triangles
		slack = 0.1 * m.surface.Mesh.MeanEdge()
	}
	edges := m.surface.Mesh.Boundary()
	boxes := make([]r3.Box, len(edges))
	for i, edge := range edges {
		boxes[i] = vec.Widen(vec.BoxOf(edge[0].At, edge[1].At), slack)
	}
	tree := bvh.OfBoxes(boxes)
	return func(p r3.Vec) bool {
		return slices.ContainsFunc(tree.Overlapping(vec.BoxOf(p), nil), func(i int32) bool {
			return vec.Chord(p, trimesh.Segment{From: edges[i][0].At, To: edges[i][1].At}.Nearest(p)) <= slack
		})
	}
}

// locate returns the ends of a tape's legs.
func (m *TapeMeasure) locate(t Tape) ([]trimesh.SurfacePoint, error) {
	if t.isStraight() && (len(t.Via) != 1 || t.Closed || t.Tighten) {
		return nil, errors.New("a straight tape has exactly one point, and is neither closed nor tightened")
	}
	if !t.isStraight() && len(t.Via) < 2 {
		return nil, fmt.Errorf("a tape needs at least two points, not %d", len(t.Via))
	}
	if err := checkFinite("point", t.Via); err != nil {
		return nil, err
	}
	parts, _ := m.surface.Mesh.Parts()
	via := make([]trimesh.SurfacePoint, len(t.Via), len(t.Via)+1)
	for i, p := range t.Via {
		via[i] = m.surface.Closest(p)
		if parts[via[i].Face] != parts[via[0].Face] {
			return nil, fmt.Errorf("from %g,%g,%g to %g,%g,%g: %w", t.Via[i-1].X, t.Via[i-1].Y, t.Via[i-1].Z, p.X, p.Y, p.Z, ErrNoPath)
		}
	}
	if t.Closed {
		via = append(via, via[0])
	}
	return via, nil
}

// onMesh returns the point of the triangles that stands for a point of the surface.
func (m *TapeMeasure) onMesh(p trimesh.SurfacePoint) trimesh.SurfacePoint {
	if m.surface.IsSmooth() {
		p.At = m.surface.Mesh.ClosestOnFace(p.Face, p.At)
	}
	return p
}
