package polish

import (
	"context"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// doubtfulExcess, in edges of the mesh, is more than a rough distance is usually too short by.
const doubtfulExcess = 0.02

// Field is a rough field whose paths are polished, and its distances too if that is asked for.
type Field struct {
	method.Field
	surface       *Surface
	sketcher      method.Sketcher // or nil
	seeds         []trimesh.Seed
	everyDistance bool

	failures atomic.Int64
	failedAt atomic.Pointer[r3.Vec]
}

// NewField polishes a field at unit speed, whose points are those of a smooth surface's proxy. The sketcher may be nil.
func NewField(rough method.Field, sketcher method.Sketcher, proxy shape.Proxy, seeds []trimesh.Seed, everyDistance bool) *Field {
	return &Field{Field: rough, surface: On(proxy), sketcher: sketcher, seeds: seeds, everyDistance: everyDistance}
}

// Distances keeps the rough distance where the polish fails.
func (f *Field) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	distances := f.Field.Distances(ctx, points)
	if f.everyDistance {
		_ = parallel.ForContext(ctx, len(points), 8, func(lo, hi int) { // the caller asks the context
			for i := lo; i < hi; i++ {
				if path, ok := f.polish(ctx, points[i], distances[i]); ok {
					distances[i] = path.Length
				}
			}
		})
	}
	return distances
}

// Path returns the rough path where the polish fails.
func (f *Field) Path(ctx context.Context, from trimesh.SurfacePoint) ([]r3.Vec, float64, error) {
	if path, ok := f.polish(ctx, from, f.Field.Distances(ctx, []trimesh.SurfacePoint{from})[0]); ok {
		return path.Points(), path.Length, nil
	}
	return f.Field.Path(ctx, from)
}

// Notes counts the points so far at which the polish has failed.
func (f *Field) Notes() []note.Note {
	at := f.failedAt.Load()
	if at == nil {
		return nil
	}
	return []note.Note{note.Newf(note.Accuracy, "the polish failed at %d of the points, such as (%.4g, %.4g, %.4g), so those keep their unpolished values; "+
		"it cannot follow a path that bends at a corner, or runs along a crease", f.failures.Load(), at.X, at.Y, at.Z).Near(*at)}
}

func (f *Field) polish(ctx context.Context, from trimesh.SurfacePoint, rough float64) (Path, bool) {
	if rough == 0 || math.IsInf(rough, 1) {
		return Path{}, false
	}
	var sketches [][]trimesh.SurfacePoint
	if f.sketcher != nil {
		sketches = f.sketcher.Sketches(ctx, from)
	}
	path, ok := f.shortest(sketches, rough)
	// The sketches may have missed the best way. The field's own path is searched for with more care.
	if !ok || path.Length > rough+doubtfulExcess*f.surface.edge {
		if corners, _, err := f.Field.Path(ctx, from); err == nil {
			if other, found := f.shortest([][]trimesh.SurfacePoint{f.surface.proxy.Follow(from.Face, corners)}, rough); found && (!ok || other.Length < path.Length) {
				path, ok = other, true
			}
		}
	}
	if !ok && ctx.Err() == nil {
		f.failures.Add(1)
		f.failedAt.CompareAndSwap(nil, &from.At)
	}
	return path, ok
}

// shortest polishes some rough paths to the sources.
func (f *Field) shortest(sketches [][]trimesh.SurfacePoint, rough float64) (Path, bool) {
	guesses := make([]Guess, len(sketches))
	for i, points := range sketches {
		guesses[i] = f.toSource(points)
		if ends := guesses[i].Points; rough < f.surface.edge {
			if from, to := ends[0].At, ends[len(ends)-1].At; vec.Chord(from, to) < 100*hair*f.surface.edge {
				return Path{Length: vec.Chord(from, to), points: []r3.Vec{from, to}}, true
			}
		}
	}
	path, ok := f.surface.Shortest(guesses...)
	return path, ok && f.surface.Agrees(path.Length, rough)
}

// Agrees reports whether a polished length is near enough to a rough one to be that of the same path.
// One that is much shorter has jumped between sheets, and one that is much longer has gone another way.
func (s *Surface) Agrees(polished, rough float64) bool {
	const share = 0.03
	return polished > (1-share)*rough-s.edge && polished < rough+s.edge/2
}

// toSource makes a rough path end on its source. On a curve, the end is free to slide.
func (f *Field) toSource(points []trimesh.SurfacePoint) Guess {
	const slideReach = 20 // in edges of the mesh
	s, end := f.surface, &points[len(points)-1]
	seed := nearestSeed(f.seeds, end.At)
	var pieces, corners []trimesh.Seed
	for _, other := range f.seeds {
		switch {
		case vec.Chord(other.At, end.At) > slideReach*s.edge:
		case other.Half == r3.Vec{}:
			corners = append(corners, other)
		default:
			pieces = append(pieces, other)
		}
	}
	if len(pieces) == 0 || vec.Chord(nearestSeed(pieces, seed.At).Nearest(seed.At), seed.At) > s.edge/10 {
		*end = seed.SurfacePoint
		return Guess{Points: points}
	}
	slide := func(x r3.Vec) (shape.Foot, r3.Vec) {
		piece := nearestSeed(pieces, x)
		// A piece only nearly ends at the curve's end or corner, which is a seed of its own.
		if p := piece.Nearest(x); vec.Chord(p, piece.At) > (1-hair)*vec.Norm(piece.Half) && len(corners) > 0 {
			if corner := nearestSeed(corners, p); vec.Chord(corner.At, p) < s.edge/100 {
				return s.proxy.Foot(corner.SurfacePoint), vec.Unit(piece.Half)
			}
		}
		return s.ontoBoundary(s.proxy.Foot(trimesh.SurfacePoint{At: piece.Nearest(x), Face: piece.Face}), piece), vec.Unit(piece.Half)
	}
	if foot, _ := slide(points[0].At); vec.Chord(points[0].At, end.At) < s.edge/10 { // so near that it is nearest in space too
		return Guess{Points: []trimesh.SurfacePoint{points[0], {At: foot.At, Face: end.Face}}}
	}
	foot, _ := slide(end.At)
	end.At = foot.At
	return Guess{Points: points, Slide: slide}
}

func nearestSeed(seeds []trimesh.Seed, p r3.Vec) (nearest trimesh.Seed) {
	least := math.Inf(1)
	for _, seed := range seeds {
		if d := r3.Norm2(r3.Sub(seed.Nearest(p), p)); d < least {
			nearest, least = seed, d
		}
	}
	return nearest
}

// ontoBoundary moves a point of a seed onto the boundary, if the seed is a piece of that. A piece is straight, and so leaves a boundary that curves.
func (s *Surface) ontoBoundary(p shape.Foot, piece trimesh.Seed) shape.Foot {
	middle := s.proxy.Foot(piece.SurfacePoint)
	for _, sign := range [...]float64{-1, 1} {
		push := r3.Scale(sign/4, r3.Cross(middle.Normal, piece.Half))
		if vec.Chord(s.project(r3.Add(middle.At, push), middle).At, middle.At) < vec.Norm(push)/20 {
			return s.project(r3.Add(p.At, push), p)
		}
	}
	return p
}
