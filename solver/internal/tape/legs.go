package tape

import (
	"context"
	"slices"
	"sync"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/exact"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// maxRecent is how many legs are remembered.
const maxRecent = 1024

// Legs finds shortest paths between pairs of points of one mesh, and remembers the latest. It is safe for concurrent use.
type Legs struct {
	mesh  *trimesh.Mesh // for strips: without tiny edges
	whole *trimesh.Mesh // for windows, which would circle for ever in the flat folds that a collapse can leave
	exact func() *exact.Solver

	mutex  sync.Mutex
	recent []leg // the oldest first
}

type leg struct {
	Strip
	shortest bool // of all ways, and not only of those near it
}

// NewLegs returns the legs of a mesh. It collapses tiny edges, if it may number the faces afresh.
func NewLegs(m *trimesh.Mesh, mayRenumber bool) *Legs {
	l := &Legs{mesh: m, whole: m, exact: sync.OnceValue(func() *exact.Solver { return exact.New(m) })}
	if mayRenumber {
		l.mesh = collapse(m)
	}
	return l
}

// Mesh is the one that the legs lie on, and that their ends must be points of.
func (l *Legs) Mesh() *trimesh.Mesh { return l.mesh }

func (l *Legs) onWhole(p trimesh.SurfacePoint) trimesh.SurfacePoint {
	if l.mesh == l.whole {
		return p
	}
	return l.whole.Closest(p.At)
}

// Shortest returns the shortest path between two points of one part.
func (l *Legs) Shortest(ctx context.Context, start, end trimesh.SurfacePoint) (Strip, error) {
	if known, ok := l.nearest(start, end); ok && known.shortest && known.start == start && known.end == end {
		return known.Strip, nil
	}
	// A path that is locally shortest tells how far the windows need go.
	bound, err := l.draft(ctx, start, end, leg{}, false)
	if err != nil {
		return Strip{}, err
	}
	const margin = 1.001
	seeds := method.Sources{Seeds: []trimesh.Seed{{SurfacePoint: l.onWhole(end)}}, Labels: []int32{0}}
	field, err := l.exact().Within(ctx, seeds, margin*bound.Length()+contact*l.mesh.MeanEdge(), func(float64) {})
	if err != nil {
		return Strip{}, err
	}
	polyline, _, err := field.Path(ctx, l.onWhole(start))
	if err != nil {
		return Strip{}, err
	}
	s, err := follow(ctx, l.mesh, start, polyline, end)
	if err != nil {
		return Strip{}, err
	}
	if s, err = s.Tightened(ctx); err != nil {
		return Strip{}, err
	}
	l.remember(leg{s, true})
	return s, nil
}

// Draft returns a locally shortest path between two points of one part. It starts from a recent leg, if one is near.
func (l *Legs) Draft(ctx context.Context, start, end trimesh.SurfacePoint) (Strip, error) {
	known, ok := l.nearest(start, end)
	if ok && known.start == start && known.end == end {
		return known.Strip, nil
	}
	s, err := l.draft(ctx, start, end, known, ok)
	if err == nil {
		l.remember(leg{s, false})
	}
	return s, err
}

func (l *Legs) draft(ctx context.Context, start, end trimesh.SurfacePoint, known leg, warm bool) (Strip, error) {
	if !warm {
		known.Strip = Strip{start: end, end: end}
	}
	before, err := search(ctx, l.mesh, start, known.start)
	if err != nil {
		return Strip{}, err
	}
	after, err := search(ctx, l.mesh, known.end, end)
	if err != nil {
		return Strip{}, err
	}
	return Join(before, known.Strip, after).Tightened(ctx)
}

// nearest returns the recent leg that has one of two ends, and is nearest at the other.
func (l *Legs) nearest(start, end trimesh.SurfacePoint) (best leg, found bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	least := vec.Chord(start.At, end.At) // beyond this, a new search is less work
	for _, known := range l.recent {
		if gap := vec.Chord(known.start.At, start.At) + vec.Chord(known.end.At, end.At); gap <= least && known.sharesEnd(start, end) {
			best, found, least = known, true, gap
		}
	}
	return best, found
}

func (l leg) sharesEnd(start, end trimesh.SurfacePoint) bool { return l.start == start || l.end == end }

// remember keeps a leg, in place of the drafts that led to it.
func (l *Legs) remember(latest leg) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.recent = slices.DeleteFunc(l.recent, func(known leg) bool { return !known.shortest && known.sharesEnd(latest.start, latest.end) })
	l.recent = append(l.recent[max(0, len(l.recent)+1-maxRecent):], latest)
}
