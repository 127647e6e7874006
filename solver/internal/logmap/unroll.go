package logmap

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/exact"
)

// On a mesh of flat and developable pieces, as from CAD, curvature lies on the creases and must not be smoothed.
// There each exact shortest path is followed back, straight across the unrolled faces, to the source or to the
// vertex at which it last bent. That takes as many steps as the path crosses faces, so each face remembers the
// last path that crossed it, and a later path from the same point stops there.

// unrolling is the exact paths from the source.
type unrolling struct {
	*exact.Field
	rays []ray // by face
}

// course is what stays the same along a straight stretch of a path.
type course struct {
	bearing float64
	twist   float64 // the angle from the path's direction to the u axis as it is carried along, toward the left
	left    float64 // 1 if left is anticlockwise as the face is wound, −1 if not, and 0 if the course is not known
}

// ray is a straight stretch of a path, in the frame of a face's first edge.
type ray struct {
	course
	origin, way r2.Vec // where the stretch starts, and its direction
	face        int32
}

// isDevelopable reports whether most of a mesh's area is in faces that do not sample a smoothly curved surface.
// Such faces are slivers, or have corners that are flat, on a crease, or on the boundary.
func (f *frames) isDevelopable() bool {
	const (
		minCurvature = 0.1  // times the whole area; a sphere has 4π
		creaseCosine = 0.85 // of about 30°
		sliverHeight = 0.05 // as a share of the longest edge
	)
	isOnCrease := make([]bool, len(f.curvatures))
	for h := range int32(3 * len(f.Faces)) {
		e := f.Edge(h)
		if e.Fork { // a path cannot be followed back over it without knowing which way it came
			return false
		}
		if e.Twin > h && (r3.Dot(f.Normal(h/3), f.Normal(e.Twin/3))*sign(!e.Parallel) < creaseCosine) {
			isOnCrease[f.fans.Of(h)], isOnCrease[f.fans.Of(trimesh.Next(h))] = true, true
		}
	}
	isCurved := func(fan int32) bool { return !isOnCrease[fan] && math.Abs(f.curvatures[fan])*f.Area() > minCurvature }
	curved := 0.0
	for face, corners := range f.fans.Faces {
		h := int32(3 * face)
		if slices.ContainsFunc(corners[:], isCurved) && min(f.Edge(h).Height, f.Edge(h+1).Height, f.Edge(h+2).Height) > sliverHeight {
			first, last := f.sides(h)
			curved += vec.Norm(r3.Cross(first, last)) / 2
		}
	}
	return curved < f.Area()/2
}

func sign(isPositive bool) float64 {
	if isPositive {
		return 1
	}
	return -1
}

// unroll finds the path to each vertex, the nearest first.
func (m *Map) unroll(ctx context.Context, field *exact.Field) error {
	m.unrolled = &unrolling{field, make([]ray, len(m.Faces))}
	var points []trimesh.SurfacePoint
	for fan, corner := range m.fans.Corners {
		if corner >= 0 {
			points = append(points, m.fans.Point(int32(fan)))
		}
	}
	hits, order := field.Hits(ctx, points), make([]int, len(points))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(hits[i].Distance, hits[j].Distance) })
	m.start()
	var crossed []ray
	for _, i := range order {
		corner, _ := m.CornerAt(points[i])
		if ctx.Err() != nil || math.IsInf(hits[i].Distance, 1) {
			break
		}
		if m.paths[m.fans.Of(corner)].left != 0 {
			continue
		}
		crossed = crossed[:0]
		end := m.followBack(points[i].At, hits[i], func(r ray) { crossed = append(crossed, r) })
		for _, r := range crossed {
			r.course = course{end.bearing, end.twist, end.left * r.left}
			m.unrolled.rays[r.face] = r
		}
		h, _ := m.CornerAt(trimesh.SurfacePoint{At: points[i].At, Face: end.face})
		p := path{length: hits[i].Distance, spread: 1, growth: 1, bearing: end.bearing, left: end.left * m.corners[h].winding}
		p.heading = m.angleIn(h, m.Direction(3*end.face, r2.Scale(-1, end.way))) + math.Pi
		p.axis = p.heading + p.left*end.twist
		m.paths[m.fans.Of(h)] = p
	}
	return ctx.Err()
}

// followBack returns the shortest path to a point, in the face where it ends. It shows visit, which may
// be nil, the path in each face on the way, with a left of −1 in those that are wound the other way.
func (m *Map) followBack(point r3.Vec, hit exact.Hit, visit func(ray)) (end ray) {
	straight, faces := m.unrolled.Retrace(point, hit)
	var here ray
	var found course
	var last exact.Unfolded
	for face := range faces {
		if last, here = *face, rayIn(face, straight); end.left == 0 {
			end = here
		}
		if visit != nil {
			visit(here)
		}
		if found = m.recall(face, here, hit.Distance, straight); found.left != 0 {
			break
		}
	}
	if found.left == 0 {
		found = m.courseAtEnd(&last, here, straight)
	}
	end.course = course{found.bearing, found.twist, found.left * here.left}
	return end
}

// rayIn returns the path's last stretch, of a given length, in the frame of a face that it crosses.
func rayIn(face *exact.Unfolded, straight float64) ray {
	k := (3 - face.Edges[0]%3) % 3
	tail, left := face.Corners[k], sign(!face.Mirrored)
	axis := r2.Sub(face.Corners[(k+1)%3], tail)
	axis = r2.Scale(1/vec.Length(axis), axis)
	inFrame := func(v r2.Vec) r2.Vec { return r2.Vec{X: r2.Dot(axis, v), Y: left * r2.Cross(axis, v)} }
	return ray{course{left: left}, inFrame(r2.Sub(r2.Vec{X: straight}, tail)), inFrame(r2.Vec{X: -1}), face.Edges[0] / 3}
}

// recall returns a path's course if something that is known in a face tells it: a vertex on the path, or an earlier path from the same origin.
func (m *Map) recall(face *exact.Unfolded, r ray, distance, straight float64) course {
	const maxAngle, rounding = 1e-5, 1e-8
	for k, corner := range face.Corners {
		if math.Abs(corner.Y) <= maxAngle*corner.X {
			if p := &m.paths[m.fans.Of(face.Edges[k])]; p.left != 0 && math.Abs(p.length+corner.X-distance) <= rounding*distance {
				return m.courseFrom(face.Edges[k], r)
			}
		}
	}
	earlier := &m.unrolled.rays[r.face]
	if earlier.left == 0 || !(r2.Norm2(r2.Sub(earlier.origin, r.origin)) <= rounding*rounding*straight*straight) {
		return course{}
	}
	turn := earlier.left * math.Atan2(r2.Cross(earlier.way, r.way), r2.Dot(earlier.way, r.way))
	if straight < distance*(1-rounding) { // all paths from a bend left the source together
		return course{earlier.bearing, earlier.twist - turn, earlier.left}
	}
	if h, ok := m.CornerAt(m.source); ok {
		turn *= m.scales[m.fans.Of(h)]
	}
	return course{earlier.bearing + turn, earlier.twist - turn, earlier.left}
}

// courseFrom returns the course of a path that leaves a corner, whose own path is known.
func (m *Map) courseFrom(h int32, r ray) course {
	p := &m.paths[m.fans.Of(h)]
	c := course{p.bearing, p.left * (p.axis - m.angleIn(h, m.Direction(3*r.face, r.way))), p.left * m.corners[h].winding}
	if p.length == 0 {
		c.bearing = -c.twist
	}
	return c
}

// courseAtEnd returns the course of a path that has been followed back as far as it goes. That is to a source
// within a face or on its edge. Only rounding among faces of no area can leave it elsewhere, beside its origin.
func (m *Map) courseAtEnd(face *exact.Unfolded, r ray, straight float64) course {
	way, left, isBeside := m.Direction(3*r.face, r.way), 1.0, r.face == m.source.Face
	for _, h := range face.Edges {
		if e := m.Edge(h); !isBeside && e.Twin >= 0 && e.Twin/3 == m.source.Face {
			left, isBeside = sign(!e.Parallel), true
			way = tilt(way, r3.Scale(left, m.Normal(r.face)), m.Normal(m.source.Face))
		}
	}
	if isBeside && !m.isVertex(m.source) {
		bearing := m.turn(3*m.source.Face, way) - m.axis
		return course{bearing, -bearing, left}
	}
	nearest, least := course{left: 1}, math.Inf(1)
	for k, h := range face.Edges {
		if gap := vec.Length(r2.Sub(face.Corners[k], r2.Vec{X: straight})); gap < least && m.paths[m.fans.Of(h)].left != 0 {
			nearest, least = m.courseFrom(h, r), gap
		}
	}
	return nearest
}

// unrolledPath is [Map.pathTo] for a point within a face, by its exact path.
func (m *Map) unrolledPath(p trimesh.SurfacePoint, hit exact.Hit) path {
	if p = m.snap(p); m.isVertex(p) || !(hit.Distance > 0) || math.IsInf(hit.Distance, 1) {
		return m.pathTo(p, hit.Distance)
	}
	end := m.followBack(p.At, hit, nil)
	return path{bearing: end.bearing, axis: math.Atan2(end.way.Y, end.way.X) + end.left*end.twist, left: end.left}
}
