// Package logmap gives the direction in which the shortest path to each point leaves a source, and carries vectors along it.
//
// Both are constant along the paths, and are passed from vertex to vertex in order of distance, as in the discrete
// exponential map (Schmidt, 2013). A vertex takes them from a neighbour on either side of its path, weighted so that the two
// sideways steps cancel. How much curvature has spread the paths then drops out, and the angles are of second order.
package logmap

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/minheap"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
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
	surface shape.Proxy
	refined *trimesh.Refinement
	source  trimesh.SurfacePoint // of the refinement
	axis    float64              // the angle of the u axis there
	paths   []path               // by fan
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

// New returns the map of a field from one source, with u along a direction. Faces that the field does not reach are left out.
func New(ctx context.Context, surface shape.Proxy, field method.Field, reaches func(face int32) bool, source trimesh.SurfacePoint, direction r3.Vec) (*Map, error) {
	const edgesAcross, budget = 25, 50_000 // on longer edges, the cut locus would be drawn too roughly
	longest := math.Sqrt(surface.Mesh.Area()) / edgesAcross
	refined, err := surface.Mesh.Refine(ctx, budget, func(_ int32, t r3.Triangle) bool { return t.Area() > longest*longest })
	if err != nil {
		return nil, err
	}
	m := &Map{frames: newFrames(refined.Mesh), surface: surface, refined: refined, source: refined.Locate(source)}
	if surface.IsSmooth() {
		m.useTangentPlanes(m.normalAt)
	}
	if len(m.Around(m.source)) > 1 { // it is within rounding of a vertex, whose frame it then takes
		weights := m.Barycentric(m.source)
		m.source.At = m.Vertices[m.Faces[m.source.Face][floats.MaxIdx(weights[:])]]
	}
	var length float64
	if m.axis, length = m.angleAtSource(direction); length == 0 {
		return nil, ErrNoDirection
	}
	points := make([]trimesh.SurfacePoint, len(m.fans.Corners))
	for fan, corner := range m.fans.Corners {
		if corner >= 0 {
			points[fan] = trimesh.SurfacePoint{At: m.Vertices[m.Tail(corner)], Face: refined.Parents[corner/3]}
		}
	}
	distances, directions := make([]float64, len(points)), make([]r3.Vec, len(points))
	isWanted := func(fan int) bool { return m.fans.Corners[fan] >= 0 && reaches(points[fan].Face) }
	method.Fill(ctx, distances, points, field.Distances, isWanted)
	method.Fill(ctx, directions, points, field.Directions, isWanted)
	return m, m.march(ctx, distances, directions)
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

// Bearing returns the angle from the u axis at which the path to a point leaves the source. The distance tells which way it came.
func (m *Map) Bearing(p trimesh.SurfacePoint, distance float64) float64 {
	return m.pathTo(m.refined.Locate(p), distance).bearing
}

// Transport returns a function that carries a vector at the source to a point, along the shortest path.
func (m *Map) Transport(v r3.Vec) func(p trimesh.SurfacePoint, distance float64) r3.Vec {
	angle, length := m.angleAtSource(v)
	angle -= m.axis
	if h, ok := m.CornerAt(m.source); ok {
		angle *= m.corners[h].winding
	}
	return func(p trimesh.SurfacePoint, distance float64) r3.Vec {
		p = m.refined.Locate(p)
		end, first, normal := m.pathTo(p, distance), vec.Unit(r3.Sub(m.Vertices[m.Faces[p.Face][1]], m.Vertices[m.Faces[p.Face][0]])), m.Normal(p.Face)
		sine, cosine := math.Sincos(end.axis + end.left*angle)
		return tilt(r3.Add(r3.Scale(length*cosine, first), r3.Scale(length*sine, r3.Cross(normal, first))), normal, m.normalAt(p))
	}
}
