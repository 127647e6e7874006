// Package logmap gives the direction in which the shortest path to each point leaves a source, and carries vectors along it.
//
// Both are constant along the paths. On a mesh of flat and developable pieces they are those of the exact paths: see unroll.go.
//
// On a mesh that samples a curved surface, the exact paths bend at every saddle, and their angles would jump. There both are passed from vertex to vertex in order of distance, as in the discrete
// exponential map (Schmidt, 2013). A vertex takes them from a neighbour on either side of its path, weighted so that the two
// sideways steps cancel. How much curvature has spread the paths then drops out, and the angles are of second order.
package logmap

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/minheap"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/exact"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// All are in radians.
const (
	// maxDrift is how far a path's heading may be from the field's own, which follows every bump of the mesh.
	maxDrift = 0.15
	// Paths whose headings differ by more than maxMismatch have come different ways.
	maxMismatch = 0.5
)

// Map is the logarithmic map at a source.
type Map struct {
	*frames
	surface  shape.Proxy
	refined  *trimesh.Refinement
	source   trimesh.SurfacePoint // of the refinement
	axis     float64              // the angle of the u axis there
	paths    []path               // by fan
	unrolled *unrolling           // nil if the paths are passed from vertex to vertex
}

// path is the end of a shortest path.
type path struct {
	length  float64
	bearing float64 // at the source, from the u axis to its left
	// These are angles in the frame where it ends: its own direction, and that of the u axis as carried along it.
	heading, axis float64
	// spread is how far apart neighbouring paths are, over how far they would be on a plane.
	// With the length it makes the Jacobi field, whose derivative is growth.
	spread, growth float64
	left           float64 // 1 if the frame's angles grow to the left, −1 if to the right, and 0 if the path is not known
}

// ErrNoDirection reports a vector with no part in the tangent plane.
var ErrNoDirection = errors.New("has no length, or is along the surface's normal at the source")

// New returns the map of a field from one source, which is a point, with u along a direction. Faces that the field does not reach are left out.
func New(ctx context.Context, surface shape.Proxy, field method.Field, sources method.Sources, direction r3.Vec) (*Map, error) {
	const edgesAcross, budget = 25, 50_000 // on longer edges, the cut locus would be drawn too roughly
	m := &Map{frames: newFrames(surface.Mesh), surface: surface}
	isDevelopable, longest := m.isDevelopable(), math.Sqrt(surface.Mesh.Area())/edgesAcross
	refined, err := surface.Mesh.Refine(ctx, budget, func(_ int32, t r3.Triangle) bool { return !isDevelopable && t.Area() > longest*longest })
	if err != nil {
		return nil, err
	}
	if m.refined, m.source = refined, refined.Locate(sources.Seeds[0].SurfacePoint); refined.Mesh != surface.Mesh {
		m.frames = newFrames(refined.Mesh)
	}
	if surface.IsSmooth() && !isDevelopable {
		m.useTangentPlanes(m.normalAt)
	}
	m.source = m.snap(m.source)
	var length float64
	if m.axis, length = m.angleAtSource(direction); length == 0 {
		return nil, ErrNoDirection
	}
	if isDevelopable {
		own, ok := field.(*exact.Field)
		if !ok || m.source != sources.Seeds[0].SurfacePoint {
			const margin = 1.1 // for a field whose distances are a little short
			sources.Seeds = []trimesh.Seed{{SurfacePoint: m.source}}
			if own, err = exact.New(m.Mesh).Within(ctx, sources, margin*sources.Radius(), func(float64) {}); err != nil {
				return nil, err
			}
		}
		return m, m.unroll(ctx, own)
	}
	points := make([]trimesh.SurfacePoint, len(m.fans.Corners))
	for fan, corner := range m.fans.Corners {
		if corner >= 0 {
			points[fan] = trimesh.SurfacePoint{At: m.Vertices[m.Tail(corner)], Face: refined.Parents[corner/3]}
		}
	}
	distances, directions := make([]float64, len(points)), make([]r3.Vec, len(points))
	isWanted := func(fan int) bool { return m.fans.Corners[fan] >= 0 && sources.Reaches(points[fan].Face) }
	method.Fill(ctx, distances, points, field.Distances, isWanted)
	method.Fill(ctx, directions, points, field.Directions, isWanted)
	return m, m.march(ctx, distances, directions)
}

// snap moves a point that is within rounding of a vertex onto it. It then takes the vertex's frame.
func (m *Map) snap(p trimesh.SurfacePoint) trimesh.SurfacePoint {
	const rounding = 1e-8
	if weights := m.Barycentric(p); floats.Max(weights[:]) > 1-rounding {
		p.At = m.Vertices[m.Faces[p.Face][floats.MaxIdx(weights[:])]]
	}
	return p
}

func (m *Map) isVertex(p trimesh.SurfacePoint) bool {
	_, ok := m.CornerAt(p)
	return ok
}

// normalAt returns the surface's normal, on the front of the point's face.
func (m *Map) normalAt(p trimesh.SurfacePoint) r3.Vec {
	normal := m.Normal(p.Face)
	if m.surface.IsSmooth() {
		smooth := m.surface.Normal(trimesh.SurfacePoint{At: p.At, Face: m.refined.Parents[p.Face]})
		return r3.Scale(math.Copysign(1, r3.Dot(smooth, normal)), smooth)
	}
	if h, ok := m.CornerAt(p); ok {
		return m.normal(h)
	}
	return normal
}

// tilt turns a vector that is square to one unit normal until it is square to another.
func tilt(v, from, to r3.Vec) r3.Vec {
	sum := r3.Add(from, to)
	if r3.Norm2(sum) < 1e-12 {
		return v
	}
	return r3.Sub(v, r3.Scale(2*r3.Dot(v, to)/r3.Norm2(sum), sum))
}

// angleAtSource projects a vector onto the tangent plane at the source, and returns its length and angle:
// in the vertex's frame, or within a face from the face's first edge.
func (m *Map) angleAtSource(v r3.Vec) (angle, length float64) {
	const rounding = 1e-6
	normal := m.normalAt(m.source)
	tangent := r3.Sub(v, r3.Scale(r3.Dot(v, normal), normal))
	if length = r3.Norm(tangent); !(length > rounding*r3.Norm(v)) {
		return 0, 0
	}
	h, ok := m.CornerAt(m.source)
	if !ok {
		return m.turn(3*m.source.Face, tilt(tangent, normal, m.Normal(m.source.Face))), length
	}
	if plane, ok := m.plane(h); ok {
		return plane.angle(tangent), length
	}
	best, _ := m.facing(m.Fan(h, nil), vec.Unit(tangent))
	own := r3.Scale(m.corners[h].winding*m.corners[best].winding, m.Normal(best/3))
	if cosine := r3.Dot(normal, own); m.isCone(m.fans.Of(h)) && cosine > rounding { // back along the normal, so that a direction along an edge stays along it
		return m.angleIn(best, r3.Sub(tangent, r3.Scale(r3.Dot(tangent, own)/cosine, normal))), length
	}
	return m.angleIn(best, tilt(tangent, normal, own)), length
}

// start returns the vertices whose paths are known at once.
func (m *Map) start() []int32 {
	m.paths = make([]path, len(m.fans.Corners))
	if h, ok := m.CornerAt(m.source); ok {
		m.paths[m.fans.Of(h)] = path{spread: 1, growth: 1, heading: m.axis, axis: m.axis, left: m.corners[h].winding}
		return []int32{m.fans.Of(h)}
	}
	first := 3 * m.source.Face
	for h := first; h < first+3; h++ {
		way := r3.Sub(m.Vertices[m.Tail(h)], m.source.At)
		p := path{length: vec.Norm(way), spread: 1, growth: 1, bearing: m.turn(first, way) - m.axis, left: m.corners[h].winding}
		p.heading = m.angleIn(h, r3.Scale(-1, way)) + math.Pi
		p.axis = p.heading - p.left*p.bearing
		m.paths[m.fans.Of(h)] = p
	}
	return m.fans.Faces[m.source.Face][:]
}

func (m *Map) march(ctx context.Context, distances []float64, directions []r3.Vec) error {
	var queue minheap.Heap
	isQueued, fan := make([]bool, len(distances)), make([]int32, 0, 32)
	for _, vertex := range m.start() {
		isQueued[vertex] = true
		queue.Push(minheap.Item{Key: math.Inf(-1), ID: vertex})
	}
	for done := 0; len(queue) > 0 && (done%1024 != 0 || ctx.Err() == nil); done++ {
		vertex := queue.Pop().ID
		if fan = m.Fan(m.fans.Corners[vertex], fan); m.paths[vertex].left == 0 {
			m.paths[vertex] = m.arrive(fan, distances[vertex], directions[vertex])
		}
		for _, h := range fan {
			for _, next := range [2]int32{m.fans.Of(trimesh.Next(h)), m.fans.Of(trimesh.Previous(h))} {
				if !isQueued[next] {
					isQueued[next] = true
					queue.Push(minheap.Item{Key: distances[next], ID: next})
				}
			}
		}
	}
	return ctx.Err()
}

// read gives each point a value, from its path. The angles of that start at the first edge of the point's face in the refinement.
func read[V method.Value](ctx context.Context, m *Map, points []trimesh.SurfacePoint, distances []float64, value func(trimesh.SurfacePoint, path) V) []V {
	var hits []exact.Hit
	if m.unrolled != nil {
		hits = m.unrolled.Hits(ctx, points)
	}
	return method.MapIndex(ctx, len(points), func(i int) V {
		p := m.refined.Locate(points[i])
		if hits != nil {
			return value(p, m.unrolledPath(p, hits[i]))
		}
		return value(p, m.pathTo(m.snap(p), distances[i]))
	})
}

// Bearings returns the angle from the u axis at which the path to each point leaves the source. The distances tell which way they came.
func (m *Map) Bearings(ctx context.Context, points []trimesh.SurfacePoint, distances []float64) []float64 {
	return read(ctx, m, points, distances, func(_ trimesh.SurfacePoint, end path) float64 { return end.bearing })
}

// Transport carries a vector at the source to each point, along the shortest path.
func (m *Map) Transport(ctx context.Context, v r3.Vec, points []trimesh.SurfacePoint, distances []float64) []r3.Vec {
	angle, length := m.angleAtSource(v)
	angle -= m.axis
	if h, ok := m.CornerAt(m.source); ok {
		angle *= m.corners[h].winding
	}
	return read(ctx, m, points, distances, func(p trimesh.SurfacePoint, end path) r3.Vec {
		sine, cosine := math.Sincos(end.axis + end.left*angle)
		return tilt(r3.Scale(length, m.Direction(3*p.Face, r2.Vec{X: cosine, Y: sine})), m.Normal(p.Face), m.normalAt(p))
	})
}
