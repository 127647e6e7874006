// Package eikonal gives the first arrival of a wave whose speed varies with place and direction.
//
// The time is kept at samples along each edge, and is linear between them. A sample's time is the least, over
// the points of the other edges of its faces, of the time there and that of the straight way across. That is a
// semi-Lagrangian scheme whose stencil is the outline of a face, so it holds at any anisotropy and on any triangles,
// and the speed may jump at an edge. Faces are first bisected where the medium varies quickly within them.
//
// A vertex here is a fan of package trimesh, so no wave passes between obstacles that only touch.
package eikonal

import (
	"context"
	"errors"
	"math"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// Method is the eikonal method.
type Method struct{}

type solver struct {
	base     *trimesh.Mesh
	refined  *trimesh.Refinement
	open     []int32       // for each face of the refinement, that of mesh, or −1 in an obstacle
	mesh     *trimesh.Mesh // the faces that the wave can enter
	fans     *trimesh.Fans
	speeds   []method.Speeds // by corner, with the fibres of a face pointing the same way
	edges    []edge          // by half-edge
	squares  []squares       // by face
	samples  int             // the vertices, and then those within the edges
	warnings []note.Note
}

// edge is where a half-edge's samples are. There are gaps+1 of them, and the two at its ends are vertices.
type edge struct {
	second int32 // the number of the sample after its tail
	step   int16 // to the next one: 1 or −1
	gaps   int16
}

// SetUp takes a smooth surface for the mesh that stands for it.
func (Method) SetUp(ctx context.Context, surface *shape.Shape, o method.Options, _ method.Solver, clock *method.Stopwatch) (method.Solver, error) {
	clock.Start("medium")
	return newSolver(ctx, surface.Base().Mesh, o.Medium)
}

func newSolver(ctx context.Context, mesh *trimesh.Mesh, medium method.Medium) (_ *solver, err error) {
	s, probe := &solver{base: mesh}, newProbe(mesh, medium)
	if s.refined, err = probe.refine(ctx); err != nil {
		return nil, err
	}
	s.speeds = make([]method.Speeds, 3*len(s.refined.Faces))
	err = parallel.ForContext(ctx, len(s.refined.Faces), 1024, func(lo, hi int) {
		for f := lo; f < hi; f++ {
			*(*[3]method.Speeds)(s.speeds[3*f:]) = probe.faceSpeeds(s.refined, int32(f))
		}
	})
	if err != nil {
		return nil, err
	}
	if err := probe.err(); err != nil {
		return nil, err
	}
	if s.leaveOutObstacles(); len(s.speeds) == 0 {
		return nil, errors.New("the speed is 0 all over the surface")
	}
	s.warnings = probe.warnings()
	s.placeSamples()
	s.findEvenFaces()
	return s, ctx.Err()
}

func (s *solver) Surface() shape.Proxy { return shape.Proxy{Mesh: s.base} }

func (s *solver) Refinement() *trimesh.Refinement { return s.refined }

func (s *solver) Warnings() []note.Note { return s.warnings }

func (s *solver) leaveOutObstacles() {
	faces := make([][3]int32, 0, len(s.refined.Faces))
	s.open = make([]int32, len(s.refined.Faces))
	for f, corners := range s.refined.Faces {
		if s.open[f] = -1; !s.speeds[3*f].IsBlocked() {
			copy(s.speeds[3*len(faces):], s.speeds[3*f:3*f+3])
			s.open[f], faces = int32(len(faces)), append(faces, corners)
		}
	}
	if s.mesh, s.speeds = s.refined.Mesh, s.speeds[:3*len(faces)]; len(faces) < len(s.open) {
		s.mesh = trimesh.New(s.refined.Vertices, faces)
	}
	s.fans = s.mesh.Fans()
}

// placeSamples chooses how many samples each edge has. Interpolating a curved front costs the square of their spacing
// at each edge, and thin faces mean more edges. Faces that are thin only in time count half: the error that they add is along
// the fibres, where times are short. The fourth root makes the error fall as the square root of the edges' length.
func (s *solver) placeSamples() {
	const gapsAtFullSize, minGaps, maxGaps, minAspect = 15, 3, 256, 0.02
	size, gaps := math.Sqrt(s.base.Area()), make([]int16, 3*len(s.mesh.Faces))
	parallel.For(len(gaps), 4096, func(lo, hi int) {
		for h := int32(lo); h < int32(hi); h++ {
			a, b, c := s.corners(h)
			length, aspect := vec.Chord(a.at, b.at)/size, vec.Clamp(math.Sqrt(aspect(&a, &b, &c)*s.mesh.Edge(h).Height), minAspect, 1)
			gaps[h] = int16(vec.Clamp(math.Round(gapsAtFullSize*math.Sqrt(math.Sqrt(length)/aspect)), minGaps, maxGaps))
		}
	})
	s.edges, s.samples = make([]edge, len(gaps)), len(s.fans.Corners)
	for h := range int32(len(gaps)) {
		if s.edges[h].gaps != 0 {
			continue
		}
		n := gaps[h]
		for twin := range s.mesh.Twins(h) {
			n = max(n, gaps[twin])
		}
		s.edges[h] = edge{int32(s.samples), 1, n}
		for twin := range s.mesh.Twins(h) {
			if s.edges[twin] = s.edges[h]; s.mesh.Tail(twin) != s.mesh.Tail(h) {
				s.edges[twin] = edge{int32(s.samples) + int32(n) - 2, -1, n}
			}
		}
		s.samples += int(n) - 1
	}
}

// sample returns the number of a half-edge's sample, counted from its tail.
func (s *solver) sample(h int32, i int) int32 {
	switch e := s.edges[h]; i {
	case 0:
		return s.fans.Of(h)
	case int(e.gaps):
		return s.fans.Of(trimesh.Next(h))
	default:
		return e.second + int32(e.step)*int32(i-1)
	}
}

func (s *solver) corner(h int32) point { return point{s.mesh.Vertices[s.mesh.Tail(h)], s.speeds[h]} }

// corners returns the tail of h, its head, and the third corner of its face.
func (s *solver) corners(h int32) (a, b, c point) {
	return s.corner(h), s.corner(trimesh.Next(h)), s.corner(trimesh.Previous(h))
}

func (s *solver) pointAt(p trimesh.SurfacePoint) point {
	return point{p.At, blend([3]method.Speeds(s.speeds[3*p.Face:]), s.mesh.Barycentric(p))}
}

// locate returns a point of the base mesh as one of the open faces. It fails inside an obstacle.
func (s *solver) locate(p trimesh.SurfacePoint) (_ trimesh.SurfacePoint, ok bool) {
	if _, isVertex := s.base.CornerAt(p); !isVertex {
		p.At = s.base.ClosestOnFace(p.Face, p.At)
	}
	return s.enter(s.refined.Locate(p))
}

// enter returns a point of the refinement as one of the open faces, which it may only touch.
func (s *solver) enter(p trimesh.SurfacePoint) (_ trimesh.SurfacePoint, ok bool) {
	if s.open[p.Face] >= 0 {
		return trimesh.SurfacePoint{At: p.At, Face: s.open[p.Face]}, true
	}
	for _, same := range s.refined.Touching(p) {
		if s.open[same.Face] >= 0 {
			return trimesh.SurfacePoint{At: p.At, Face: s.open[same.Face]}, true
		}
	}
	return p, false
}
