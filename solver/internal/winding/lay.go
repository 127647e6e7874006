package winding

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// inset keeps a curve off the vertices, and its corners off the edges, so that each is on one side.
const inset = 1e-7

// coordinates returns a point in the affine coordinates that put its face's corners at (0, 0), (1, 0) and (0, 1).
func coordinates(m *trimesh.Mesh, p trimesh.SurfacePoint) r2.Vec {
	p.At = m.ClosestOnFace(p.Face, p.At)
	w := m.Barycentric(p)
	scale := 1 / (w[0] + w[1] + w[2] + 3*inset)
	return r2.Vec{X: (w[1] + inset) * scale, Y: (w[2] + inset) * scale}
}

// onEdge returns, in its face's coordinates, the point that is a share of the way along a half-edge.
func onEdge(h int32, share float64) r2.Vec {
	return [3]r2.Vec{{X: share}, {X: 1 - share, Y: share}, {Y: 1 - share}}[h%3]
}

// track is a curve as it is followed from face to face.
type track struct {
	mesh  *trimesh.Mesh
	at    trimesh.SurfacePoint
	place r2.Vec // of that, in the face
	// facing is 1 on faces that are wound as the first one is, and −1 on the others.
	facing    int32
	agreement float64 // the length on the first kind, less that on the second
	steps     []step
	crossings []crossing
}

type step struct {
	segment
	face, facing int32
}

// crossing is a half-edge, and the jump that the curve makes from its tail to its head.
type crossing struct{ edge, jump int32 }

// lay records a curve's crossings and segments.
func (s *Sides) lay(ctx context.Context, c Curve) error {
	m := s.mesh
	t := track{mesh: m, at: c.Points[0], place: coordinates(m, c.Points[0]), facing: 1}
	if c.FromBoundary {
		h, share := t.nearestBoundary()
		t.place, t.crossings = onEdge(h, share), []crossing{{h, -1}}
	}
	for _, p := range c.Points {
		if err := t.follow(ctx, p, 0); err != nil {
			return err
		}
	}
	if c.ToBoundary {
		t.leave(t.nearestBoundary())
	}
	turn := int32(1)
	if t.agreement < 0 {
		turn = -1
	}
	for _, g := range t.steps {
		if g.facing != turn {
			g.from, g.to = g.to, g.from
		}
		s.segments[g.face] = append(s.segments[g.face], g.segment)
	}
	for _, x := range t.crossings {
		s.jumps[x.edge] += turn * x.jump
		for twin := range m.Twins(x.edge) {
			if m.Tail(twin) == m.Tail(x.edge) {
				s.jumps[twin] += turn * x.jump
			} else {
				s.jumps[twin] -= turn * x.jump
			}
		}
	}
	return nil
}

// nearestBoundary returns where the boundary is nearest in the present face, which must have some.
func (t *track) nearestBoundary() (edge int32, share float64) {
	least := -1.0
	for h := 3 * t.at.Face; h < 3*t.at.Face+3; h++ {
		if p := t.mesh.Frame(h).Unfold(t.at.At); t.mesh.Twin(h) < 0 && (least < 0 || p.Y < least) {
			edge, share, least = h, p.X/t.mesh.Frame(h).Length, p.Y
		}
	}
	return edge, vec.Clamp(share, inset, 1-inset)
}

func (t *track) move(to r3.Vec, place r2.Vec) {
	length := vec.Chord(t.at.At, to)
	t.steps = append(t.steps, step{segment{t.place, place, length}, t.at.Face, t.facing})
	t.at.At, t.place, t.agreement = to, place, t.agreement+float64(t.facing)*length
}

// leave goes to a point of a half-edge of the present face. On the way out of a face, the head of the half-edge is on the left.
func (t *track) leave(h int32, share float64) {
	a, b, _ := t.mesh.Corners(h)
	t.move(vec.Lerp(a, b, share), onEdge(h, share))
	t.crossings = append(t.crossings, crossing{h, t.facing})
}

// shareToward returns where the straight way to a point of the next face meets a half-edge.
func (t *track) shareToward(h int32, to r3.Vec) float64 {
	frame := t.mesh.Frame(h)
	p, q := frame.Unfold(t.at.At), frame.Unfold(to)
	p.Y, q.Y = p.Y+inset*frame.Length, q.Y+inset*frame.Length
	return (p.X*q.Y + q.X*p.Y) / (p.Y + q.Y) / frame.Length
}

func (t *track) cross(h, twin int32, toward r3.Vec) {
	share := vec.Clamp(t.shareToward(h, toward), inset, 1-inset)
	t.leave(h, share)
	if t.mesh.Tail(twin) == t.mesh.Tail(h) {
		t.facing = -t.facing
	} else {
		share = 1 - share
	}
	t.at.Face, t.place = twin/3, onEdge(twin, share)
}

// crossToward enters the face of a point, if the straight way there crosses a single edge.
func (t *track) crossToward(to trimesh.SurfacePoint) {
	for h := 3 * t.at.Face; h < 3*t.at.Face+3; h++ {
		for twin := range t.mesh.Twins(h) {
			if share := t.shareToward(h, to.At); twin/3 == to.Face && share > 0 && share < 1 {
				t.cross(h, twin, to.At)
				return
			}
		}
	}
}

// follow goes to a point, by halving the way until it crosses a single edge, or is very short.
func (t *track) follow(ctx context.Context, to trimesh.SurfacePoint, depth int) error {
	const maxDepth, maxHalf = 16, 0.99
	m := t.mesh
	t.crossToward(to)
	if t.at.Face != to.Face {
		middle := m.Descend(t.at.Face, vec.Lerp(t.at.At, to.At, 0.5))
		if depth < maxDepth && max(vec.Chord(t.at.At, middle.At), vec.Chord(middle.At, to.At)) < maxHalf*vec.Chord(t.at.At, to.At) {
			if err := t.follow(ctx, middle, depth+1); err != nil {
				return err
			}
			return t.follow(ctx, to, depth+1)
		}
		strip, err := m.Strip(ctx, t.at, to)
		if err != nil {
			return fmt.Errorf("a curve has no inside: %w", err)
		}
		for _, edges := range strip {
			t.cross(edges[0], edges[1], to.At)
		}
	}
	t.move(to.At, coordinates(m, to))
	return nil
}
