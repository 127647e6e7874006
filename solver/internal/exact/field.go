package exact

import (
	"context"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// Field is the exact distance from some seeds, up to a radius. It is safe for concurrent use.
type Field struct {
	*Solver
	Radius float64
	limit  float64 // the radius that was asked for, which is less by a tie

	labels   []int32 // by seed
	pieces   []piece
	piecesIn map[int32][]piece // by face
	vertices vertexTable

	// A field has one of these, for the points within faces.
	windows map[int32][]window // by face
	archive *archive
}

// vertexTable holds the paths to the vertices that were reached. Its size follows their number.
type vertexTable struct {
	arrivals []arrival
	dense    []int32 // by vertex: its place in arrivals, plus one
	sparse   map[int32]int32
}

func (t *vertexTable) at(v int32) arrival {
	var slot int32
	if t.dense != nil {
		slot = t.dense[v]
	} else {
		slot = t.sparse[v]
	}
	if slot == 0 {
		return unreached
	}
	return t.arrivals[slot-1]
}

func (t *vertexTable) set(v int32, a arrival) {
	t.arrivals = append(t.arrivals, a)
	if t.dense != nil {
		t.dense[v] = int32(len(t.arrivals))
	} else {
		t.sparse[v] = int32(len(t.arrivals))
	}
}

func (s *Solver) newField(seeds []trimesh.Seed, labels []int32) *Field {
	f := &Field{Solver: s, labels: labels, pieces: s.cut(seeds), piecesIn: map[int32][]piece{}}
	for _, p := range f.pieces {
		f.piecesIn[p.Face] = append(f.piecesIn[p.Face], p)
	}
	return f
}

// keepVertices takes the shortest path to each vertex from the fronts.
func (f *Field) keepVertices(all lanes) {
	const maxSparseShare = 1.0 / 32 // a map is about so many times slower than an array
	reached, t := 0, &f.vertices
	for _, front := range all {
		reached += len(front.reached)
	}
	f.Radius, t.arrivals = all[0].radius, make([]arrival, 0, reached)
	if float64(reached) > maxSparseShare*float64(len(f.fans.Corners)) {
		t.dense = make([]int32, len(f.fans.Corners))
	} else {
		t.sparse = make(map[int32]int32, reached)
	}
	for _, front := range all {
		for i, v := range front.reached {
			if front.distances[v] < t.at(v).distance {
				t.set(v, arrival{front.distances[v], front.origins[i]})
			}
		}
	}
}

// target is a point whose shortest path is being looked for.
type target struct {
	trimesh.SurfacePoint
	skip int32 // a half-edge whose windows do not count, or -1
	best arrival
}

// consider tries some windows of a half-edge of the target's face.
func (t *target) consider(m *trimesh.Mesh, h int32, windows []window) {
	p := m.Frame(h).Unfold(t.At)
	for i := range windows {
		if w := &windows[i]; h != t.skip || w.depth <= 0 {
			if a := w.pathTo(p); a.distance < t.best.distance {
				t.best, t.best.edge = a, h
			}
		}
	}
}

// considerAll tries windows that each know their half-edge.
func (t *target) considerAll(m *trimesh.Mesh, windows []window) {
	for run := range runs(windows) {
		t.consider(m, run[0].edge, run)
	}
}

// runs yields the stretches of windows that are in order on one half-edge.
func runs(windows []window) iter.Seq[[]window] {
	return func(yield func([]window) bool) {
		for len(windows) > 0 {
			n := 1
			for n < len(windows) && windows[n].edge == windows[0].edge && windows[n].lo >= windows[n-1].lo {
				n++
			}
			if !yield(windows[:n]) {
				return
			}
			windows = windows[n:]
		}
	}
}

// considerPieces tries the seeds in the target's own face.
func (f *Field) considerPieces(t *target) {
	for _, p := range f.piecesIn[t.Face] {
		t.best = shorter(t.best, p.pathTo(f.mesh, 3*t.Face, f.mesh.ClosestOnFace(t.Face, t.At)))
	}
}

// find gives each target its shortest path, which is unreached if it is beyond the radius.
func (f *Field) find(ctx context.Context, targets []target) {
	var inFaces []*target
	for i := range targets {
		t := &targets[i]
		if corner, ok := f.mesh.CornerAt(t.SurfacePoint); ok {
			t.best = f.vertices.at(f.fans.Of(corner))
			continue
		}
		t.best = unreached
		f.considerPieces(t)
		t.considerAll(f.mesh, f.windows[t.Face])
		inFaces = append(inFaces, t)
	}
	if f.archive != nil {
		f.replay(ctx, inFaces)
	}
	for i := range targets {
		f.cutOff(&targets[i])
	}
}

// read gives each point a value. Vertices, which most points are, take theirs at once, and the others all together.
func read[V method.Value | Hit](ctx context.Context, f *Field, points []trimesh.SurfacePoint, value func(*target) V) []V {
	const chunk = 1 << 12
	values, inFaces := make([]V, len(points)), make([][]int, parallel.Chunks(len(points), chunk))
	parallel.For(len(points), chunk, func(lo, hi int) {
		t := new(target)
		for i := lo; i < hi; i++ {
			if corner, ok := f.mesh.CornerAt(points[i]); ok {
				t.SurfacePoint, t.best = points[i], f.vertices.at(f.fans.Of(corner))
				f.cutOff(t)
				values[i] = value(t)
			} else {
				inFaces[lo/chunk] = append(inFaces[lo/chunk], i)
			}
		}
	})
	indices := slices.Concat(inFaces...)
	targets := make([]target, len(indices))
	for k, i := range indices {
		targets[k] = target{SurfacePoint: points[i], skip: -1}
	}
	f.find(ctx, targets)
	for k, i := range indices {
		values[i] = value(&targets[k])
	}
	return values
}

func (f *Field) cutOff(t *target) {
	if t.best.distance > f.Radius {
		t.best = unreached
	}
}

// Distances is +Inf beyond the radius.
func (f *Field) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	return read(ctx, f, points, func(t *target) float64 { return atMost(max(0, t.best.distance), f.limit) })
}

// Labels is of no meaning beyond the radius.
func (f *Field) Labels(ctx context.Context, points []trimesh.SurfacePoint) []int32 {
	return read(ctx, f, points, func(t *target) int32 { return f.labels[t.best.seed] })
}

// Directions is zero on a seed, and beyond the radius.
func (f *Field) Directions(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec {
	return read(ctx, f, points, func(t *target) r3.Vec { return f.Gradient(t.SurfacePoint, t.hit()) })
}

// Hit is the shortest path to a point.
type Hit struct {
	Distance float64
	Seed     int32
	from     origin
}

func (t *target) hit() Hit { return Hit{max(0, t.best.distance), t.best.seed, t.best.origin} }

// Hits returns the shortest path to each point.
func (f *Field) Hits(ctx context.Context, points []trimesh.SurfacePoint) []Hit {
	return read(ctx, f, points, (*target).hit)
}

// Query returns the shortest path to a point of a [Solver.Local] field, if that is within the radius.
func (f *Field) Query(p trimesh.SurfacePoint) (Hit, bool) {
	windows, ok := f.windows[p.Face]
	if !ok {
		return Hit{}, false
	}
	t := target{p, -1, unreached}
	if corner, ok := f.mesh.CornerAt(p); ok {
		t.best = f.vertices.at(f.fans.Of(corner))
	} else {
		f.considerPieces(&t)
		t.considerAll(f.mesh, windows)
	}
	return t.hit(), t.best.distance < f.Radius
}

// Gradient returns the unit vector along which distance grows at a point, given its hit.
func (f *Field) Gradient(p trimesh.SurfacePoint, hit Hit) r3.Vec {
	frame := f.mesh.Frame(hit.from.edge)
	if math.IsInf(hit.Distance, 1) || hit.Distance < degenerate*frame.Length {
		return r3.Vec{}
	}
	return f.mesh.Direction(hit.from.edge, r2.Sub(frame.Unfold(p.At), hit.from.position()))
}
