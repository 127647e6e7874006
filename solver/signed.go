package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/solver/internal/winding"
)

// maxGap is the widest gap that is closed, as a share of the curves' length. It allows the third side of an equilateral triangle.
const maxGap = 0.51

// Signed is [Solver.Solve], but the distance is negative inside. Each source is a [Curve] or a [Region], whose border it
// is measured from; or the only one is the [Boundary]. The inside of a curve is on its left, seen from the faces' front.
//
// A curve that is not closed is joined to the nearest start of a curve, or to the boundary, and [Field.Notes] says so.
func (s *Solver) Signed(ctx context.Context, sources ...Source) (_ *Field, err error) {
	defer panics.Recover(&err)
	clock := s.options.stopwatch(ctx)
	clock.Start("sources")
	if err := checkSigned(sources); err != nil {
		return nil, err
	}
	sources, curves, widest, err := s.closeGaps(sources)
	if err != nil {
		return nil, err
	}
	placed, err := s.place(sources)
	if err != nil {
		return nil, err
	}
	if placed.lacksBorder {
		return nil, errors.New("a source region covers a whole part of the surface, and so has no border to measure a signed distance from")
	}
	sides, err := winding.New(ctx, s.proxy.Mesh, curves)
	if err != nil {
		return nil, err
	}
	regions := placed.interior
	placed.interior = nil
	f, err := s.solveChecked(ctx, placed, clock)
	if err != nil {
		return nil, err
	}
	isAll := sources[0].kind == boundarySource
	f.isInside = func(p trimesh.SurfacePoint) bool {
		return isAll || regions != nil && regions.sourceAt(p) >= 0 || sides.IsInside(p)
	}
	if sides.Conflict {
		f.notes = append(f.notes, note.Warningf(note.Sources,
			"the curves disagree on which side is inside: they cross, or one runs the wrong way round; the inside is on the left of each"))
	}
	if widest > 0 {
		f.notes = append(f.notes, note.Newf(note.Sources, "the curves are not closed, so their gaps were bridged; the widest is %.3g", widest))
	}
	return f, nil
}

func checkSigned(sources []Source) error {
	for i, source := range sources {
		switch {
		case source.place != nil && source.kind == pointSource:
			return fmt.Errorf("source %d is a point, which has no inside: a signed distance is from closed curves or regions", i)
		case source.kind == boundarySource && len(sources) > 1:
			return errors.New("all of the surface is inside its boundary, so for a signed distance that must be the only source")
		case source.start != 0:
			return fmt.Errorf("source %d has a start time, which a signed distance cannot take", i)
		}
		if err := checkFinite("source", source.corners); err != nil {
			return err
		}
	}
	return nil
}

// bridge joins the end of one curve to the start of another. Either may be the boundary instead, which is −1.
type bridge struct {
	from, to int
	at       trimesh.SurfacePoint // on the boundary
	length   float64
}

// closeGaps returns the sources with their curves lengthened until they close, those curves on the mesh, and the widest gap.
func (d *domain) closeGaps(sources []Source) (closed []Source, curves []winding.Curve, widest float64, err error) {
	laid, total := make([]winding.Curve, len(sources)), 0.0
	for i, source := range sources {
		laid[i].Points = d.follow(source.corners)
		for k := 1; k < len(laid[i].Points); k++ {
			total += vec.Chord(laid[i].Points[k-1].At, laid[i].Points[k].At)
		}
	}
	closed = slices.Clone(sources)
	hasEnd, hasStart := map[int]bool{}, map[int]bool{}
	for _, b := range d.bridges(laid, maxGap*total) {
		if b.from >= 0 && hasEnd[b.from] || b.to >= 0 && hasStart[b.to] {
			continue
		}
		hasEnd[b.from], hasStart[b.to], widest = true, true, max(widest, b.length)
		if b.from < 0 {
			closed[b.to] = Curve(slices.Concat([]r3.Vec{b.at.At}, closed[b.to].corners))
			laid[b.to].Points, laid[b.to].FromBoundary = slices.Concat(d.between(b.at, laid[b.to].Points[0]), laid[b.to].Points), true
			continue
		}
		points := laid[b.from].Points
		closed[b.from] = Curve(slices.Concat(closed[b.from].corners, []r3.Vec{b.at.At}))
		laid[b.from].Points, laid[b.from].ToBoundary = slices.Concat(points, d.between(points[len(points)-1], b.at), []trimesh.SurfacePoint{b.at}), b.to < 0
	}
	for i, curve := range laid {
		if len(curve.Points) == 0 {
			continue
		}
		if end := sources[i].corners[0]; !hasStart[i] || !hasEnd[i] {
			if hasStart[i] {
				end = sources[i].corners[len(sources[i].corners)-1]
			}
			return nil, nil, 0, fmt.Errorf("source %d is an open curve, and has no inside: its end at (%.6g, %.6g, %.6g) is far from any other and from the boundary; "+
				"to close it, repeat its first point", i, end.X, end.Y, end.Z)
		}
		curves = append(curves, curve)
	}
	const rounding = 1e-6 // of the curves' length
	if widest < rounding*total {
		widest = 0
	}
	return closed, curves, widest, nil
}

// bridges lists the ways to close the curves that are no longer than a limit, the shortest first.
func (d *domain) bridges(curves []winding.Curve, limit float64) (all []bridge) {
	boundary := d.proxy.Mesh.Boundary()
	parts, _ := d.proxy.Mesh.Parts()
	toBoundary := func(b bridge, p trimesh.SurfacePoint) bridge {
		b.length = math.Inf(1)
		for _, edge := range boundary {
			at := trimesh.Segment{From: edge[0].At, To: edge[1].At}.Nearest(p.At)
			if length := vec.Chord(at, p.At); length < b.length && parts[edge[0].Face] == parts[p.Face] {
				b.at, b.length = trimesh.SurfacePoint{At: at, Face: edge[0].Face}, length
			}
		}
		return b
	}
	for i, curve := range curves {
		if len(curve.Points) == 0 {
			continue
		}
		start, end := curve.Points[0], curve.Points[len(curve.Points)-1]
		if start == end {
			all = slices.Insert(all, 0, bridge{i, i, start, 0})
			continue
		}
		for j, next := range curves {
			if len(next.Points) > 0 && parts[next.Points[0].Face] == parts[end.Face] {
				all = append(all, bridge{i, j, next.Points[0], vec.Chord(end.At, next.Points[0].At)})
			}
		}
		all = append(all, toBoundary(bridge{from: i, to: -1}, end), toBoundary(bridge{from: -1, to: i}, start))
	}
	all = slices.DeleteFunc(all, func(b bridge) bool { return b.length > limit })
	cost := func(b bridge) float64 {
		if min(b.from, b.to) < 0 { // it mends one loose end, and any other mends two
			return 2 * b.length
		}
		return b.length
	}
	slices.SortStableFunc(all, func(a, b bridge) int { return cmp.Compare(cost(a), cost(b)) })
	return all
}

// follow returns points close together along a polyline, as [Curve] lays it on the surface.
func (d *domain) follow(corners []r3.Vec) (points []trimesh.SurfacePoint) {
	for i, corner := range corners {
		point := d.proxy.Closest(corner)
		if i > 0 {
			points = append(points, d.between(points[len(points)-1], point)...)
		}
		points = append(points, point)
	}
	return points
}

// between returns points close together from a up to b.
func (d *domain) between(a, b trimesh.SurfacePoint) []trimesh.SurfacePoint {
	points := []trimesh.SurfacePoint{a}
	d.halve(a, b, d.proxy.Closest, func(from, _, _ trimesh.SurfacePoint) { points = append(points, from) })
	return points
}

// signedDistances reads the distances, and gives them their signs.
func (f *Field) signedDistances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	distances := f.whole().Distances(ctx, points)
	for i, d := range distances {
		if f.isInside != nil && d > 0 && !math.IsInf(d, 1) && f.isInside(points[i]) {
			distances[i] = -d
		}
	}
	return distances
}

func (f *Field) signedDirections(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec {
	directions := f.whole().Directions(ctx, points)
	for i, d := range directions {
		if f.isInside != nil && f.isInside(points[i]) {
			directions[i] = r3.Sub(r3.Vec{}, d)
		}
	}
	return directions
}
