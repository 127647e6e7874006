package polish

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// A ray is a point of the surface, with a unit tangent there.
type ray struct {
	shape.Foot
	forward r3.Vec
}

// Straight returns the geodesic that leaves a point in a direction, for a length. It is shorter if it meets the boundary or a tip.
func (s *Surface) Straight(ctx context.Context, from trimesh.SurfacePoint, direction r3.Vec, length float64) (Path, error) {
	r := ray{s.proxy.Foot(from), direction}.levelled()
	path := Path{points: []r3.Vec{r.At}}
	for step := s.edge; path.Length < length && ctx.Err() == nil; {
		step = min(step, length-path.Length)
		next, ok := s.advance(r, step)
		switch {
		case ok:
		case step > hair*hair*s.edge*1e3:
			step /= 4
			continue
		default:
			if next, ok = s.overCrease(r); !ok {
				path.points = append(path.points, r.At)
				return path, nil
			}
			path.points = append(path.points, r.At)
			step = vec.Chord(r.At, next.At)
		}
		if r = next; step > s.edge/100 || path.Length+step >= length {
			path.points = append(path.points, r.At)
		}
		path.Length, step = path.Length+step, min(2*step, s.edge)
	}
	return path, ctx.Err()
}

// levelled returns the ray with its direction turned into the tangent plane.
func (r ray) levelled() ray {
	r.forward = vec.Unit(r3.Sub(r.forward, r3.Scale(r3.Dot(r.forward, r.Normal), r.Normal)))
	return r
}

// advance follows a geodesic for a short way, by Euler's method with 1, 2, 3 and more steps, extrapolated to
// steps of no length. It reports whether that converged, as it does not over a crease or the boundary.
func (s *Surface) advance(r ray, length float64) (ray, bool) {
	const order, tolerance = 6, 1e-10
	var points, directions [order]r3.Vec // a row of Neville's table
	end := r
	for n := range order {
		end = r
		for range n + 1 {
			var ok bool
			if end, ok = s.eulerStep(end, length/float64(n+1)); !ok {
				return r, false
			}
		}
		points[n], directions[n] = r3.Sub(end.At, r.At), end.forward
		for k := n - 1; k >= 0; k-- {
			weight := float64(n+1) / float64(n-k)
			points[k], directions[k] = vec.Lerp(points[k], points[k+1], weight), vec.Lerp(directions[k], directions[k+1], weight)
		}
	}
	next := ray{s.project(r3.Add(r.At, points[0]), end.Foot), directions[0]}.levelled()
	return next, vec.Chord(points[0], points[1])+length*vec.Chord(directions[0], directions[1]) < tolerance*s.edge
}

// eulerStep goes straight ahead, and then back to the surface along the normal at the start.
func (s *Surface) eulerStep(r ray, length float64) (ray, bool) {
	x, foot := r3.Add(r.At, r3.Scale(length, r.forward)), r.Foot
	for range 3 {
		foot = s.project(x, foot)
		x = r3.Add(x, r3.Scale(r3.Dot(r3.Sub(foot.At, x), foot.Normal)/r3.Dot(r.Normal, foot.Normal), r.Normal))
	}
	isSmooth := vec.Chord(x, foot.At) < hair*hair*s.edge && s.turn(foot.Normal, r.Normal) < min(maxTurn, minCrease+length/(hair*s.edge)*minCrease)
	return ray{foot, r.forward}.levelled(), isSmooth
}

// overCrease carries a ray that has come to a crease onto the face beyond, as if the two were unfolded. It reports whether there is one.
func (s *Surface) overCrease(r ray) (ray, bool) {
	for _, lift := range [...]float64{0, -0.5, 0.5, -2, 2} {
		for _, ahead := range [...]float64{1, -1} { // a crease that is sharper than a right angle turns back
			x := r3.Add(r.At, r3.Scale(hair*s.edge, r3.Add(r3.Scale(ahead, r.forward), r3.Scale(lift, r.Normal))))
			foot := s.project(x, r.Foot)
			normal := s.aligned(foot.Normal, r.Normal)
			if s.turn(normal, r.Normal) > minCrease && vec.Chord(foot.At, r.At) > hair*s.edge/100 {
				forward := r3.NewRotation(vec.Angle(r.Normal, normal), r3.Cross(r.Normal, normal)).Rotate(r.forward)
				if ahead := r3.Dot(r3.Sub(foot.At, r.At), forward); ahead > 0 {
					return ray{s.project(r3.Add(r.At, r3.Scale(math.Max(ahead, hair*s.edge), forward)), foot), forward}.levelled(), true
				}
			}
		}
	}
	return r, false
}
