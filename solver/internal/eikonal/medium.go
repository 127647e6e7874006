package eikonal

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// Lengths are shares of the surface's size, which is the square root of its area.
const (
	// probeSpacing is that of the points at which the medium is looked at. A smaller feature may be missed.
	probeSpacing = 1.0 / 400
	// finestEdge ends the bisection at a jump in the speed, which is then misplaced by about half of it.
	finestEdge = 1.0 / 1000
	// minFaces keeps edges short enough for their samples to be few.
	minFaces = 500
	// minBudget is how many faces bisection may add to a small mesh. It may double a large one.
	minBudget = 100_000
	// Beyond these speeds, the products in the metric leave float64's range.
	minSpeed, maxSpeed = 1e-40, 1e40
)

// probe looks at a medium, and remembers any speed that is not allowed.
type probe struct {
	mesh   *trimesh.Mesh
	medium method.Medium
	size   float64
	// seen has the corners of most faces of the mesh, from the test for bisection, or else zeros.
	seen [][3]method.Speeds

	mutex sync.Mutex
	// Each is on the lowest face that has one, so that the message is the same each time.
	fault, blur *trimesh.SurfacePoint
}

func newProbe(mesh *trimesh.Mesh, medium method.Medium) *probe {
	return &probe{mesh: mesh, medium: medium, size: math.Sqrt(mesh.Area())}
}

// Findings are what [Survey] saw of a speed.
type Findings struct{ Varies, HasJumps, HasObstacles bool }

// Survey samples a speed all over a mesh.
func Survey(ctx context.Context, mesh *trimesh.Mesh, medium method.Medium) (_ Findings, err error) {
	var varies, obstacle, jump atomic.Bool
	p := newProbe(mesh, medium)
	first := medium(trimesh.SurfacePoint{At: mesh.Vertices[mesh.Faces[0][0]]})
	err = parallel.ForContext(ctx, len(mesh.Faces), 16, func(lo, hi int) {
		for face := int32(lo); face < int32(hi) && !obstacle.Load(); face++ {
			a, b, c := mesh.Triangle(face)
			last := point{a, p.at(face, a)}
			lattice(r3.Triangle{a, b, c}, probeSpacing*p.size, func(_ [3]float64, at r3.Vec) bool {
				here := point{at, medium(trimesh.SurfacePoint{At: at, Face: face})}
				if here.Speeds != first && !varies.Load() {
					varies.Store(true)
				}
				if here.IsBlocked() {
					obstacle.Store(true)
				} else if !jump.Load() && p.jumps(face, last, here) {
					jump.Store(true)
				}
				last = here
				return true
			})
		}
	})
	// On a smooth surface's mesh, a formula may leave its range only because the mesh is off the surface.
	return Findings{Varies: varies.Load(), HasJumps: jump.Load() && p.fault == nil, HasObstacles: obstacle.Load()}, err
}

// jumps reports whether a difference between two points of a face stays as they are brought together.
func (p *probe) jumps(face int32, a, b point) bool {
	const leastJump, together = 0.05, 1e-7 // of the speed; and of the size, so near that no steep but smooth speed counts
	for difference(a.Speeds, b.Speeds) > leastJump {
		if vec.Chord(a.at, b.at) < together*p.size {
			return true
		}
		middle := point{at: vec.Lerp(a.at, b.at, 0.5)}
		if middle.Speeds = p.at(face, middle.at); difference(a.Speeds, middle.Speeds) > difference(middle.Speeds, b.Speeds) {
			b = middle
		} else {
			a = middle
		}
	}
	return false
}

// lattice visits points of a triangle, with their weights, until it is told to stop: rows along its longest side, from the opposite corner on.
// It has the corners, and at least one more point of each side.
func lattice(t r3.Triangle, spacing float64, visit func(weights [3]float64, at r3.Vec) bool) (isComplete bool) {
	const maxSteps = 2000
	sides, apex := [3]float64{vec.Chord(t[1], t[2]), vec.Chord(t[2], t[0]), vec.Chord(t[0], t[1])}, 0
	for k, side := range sides {
		if side > sides[apex] {
			apex = k
		}
	}
	steps := func(length, least float64) float64 { return vec.Clamp(math.Ceil(length/spacing), least, maxSteps) }
	left, right, rows := (apex+1)%3, (apex+2)%3, steps(vec.Norm(t.Normal())/(sides[apex]+tiny), 2)
	for row := 0.0; row <= rows; row++ {
		down := row / rows
		from, to, columns := vec.Lerp(t[apex], t[left], down), vec.Lerp(t[apex], t[right], down), steps(down*sides[apex], 1+math.Floor(down))
		for column := 0.0; column <= min(columns, row*columns); column++ {
			var weights [3]float64
			weights[apex], weights[left], weights[right] = 1-down, down*(1-column/columns), down*column/columns
			if !visit(weights, vec.Lerp(from, to, column/columns)) {
				return false
			}
		}
	}
	return true
}

func isAllowed(speed float64) bool { return speed >= 0 && speed <= maxSpeed }

// at returns the speeds at a point. Where they are not allowed, it gives an obstacle.
func (p *probe) at(face int32, at r3.Vec) method.Speeds {
	place := trimesh.SurfacePoint{At: at, Face: face}
	s := p.medium(place)
	if !isAllowed(s.Along) || !isAllowed(s.Across) {
		p.record(&p.fault, place)
		return method.Speeds{}
	}
	if min(s.Along, s.Across) < minSpeed {
		return method.Speeds{}
	}
	return s
}

func (p *probe) record(first **trimesh.SurfacePoint, place trimesh.SurfacePoint) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if *first == nil || place.Face < (*first).Face {
		*first = &place
	}
}

func (p *probe) warnings() []note.Note {
	if p.blur == nil {
		return nil
	}
	at := p.blur.At
	return []note.Note{note.Warningf(note.Speed, "near (%.4g, %.4g, %.4g) the speed has finer detail than the eikonal method can follow, "+
		"and times beyond it may be off by a percent or far more: smooth the speed, or give a finer mesh", at.X, at.Y, at.Z).Near(at)}
}

func (p *probe) err() error {
	if p.fault == nil {
		return nil
	}
	s, at := p.medium(*p.fault), p.fault.At
	name, speed := "the speed", s.Along
	if isAllowed(s.Along) {
		name, speed = "the speed across the fibres", s.Across
	}
	return fmt.Errorf("%s is %.4g at (%.6g, %.6g, %.6g), but must be from 0 to %g on the whole surface", name, speed, at.X, at.Y, at.Z, maxSpeed)
}

// corners returns the speeds at the corners of a piece of a face, with the fibres pointing the same way.
func (p *probe) corners(face int32, piece r3.Triangle) (speeds [3]method.Speeds) {
	var fibres [3]r3.Vec
	for k, at := range piece {
		speeds[k] = p.at(face, at)
		fibres[k] = speeds[k].Fibre
	}
	vec.Align(fibres[:])
	for k, fibre := range fibres {
		speeds[k].Fibre = fibre
	}
	return speeds
}

// faceSpeeds returns the speeds that stand for a face of the refinement. It is an obstacle if the speed is 0 anywhere in it.
func (p *probe) faceSpeeds(r *trimesh.Refinement, face int32) [3]method.Speeds {
	const maxMiss = 0.02 // how far off linear the speed may be with no warning; the time through the face is off by about as much
	a, b, c := r.Triangle(face)
	piece := r3.Triangle{a, b, c}
	parent := r.Parents[face]
	middle, corners := p.at(parent, piece.Centroid()), p.seen[parent]
	if r.Faces[face] != p.mesh.Faces[parent] || corners[0].IsBlocked() {
		corners = p.corners(parent, piece)
	}
	if middle.IsBlocked() || slices.ContainsFunc(corners[:], method.Speeds.IsBlocked) {
		return [3]method.Speeds{}
	}
	// At a jump in one of the finest faces, the middle has a corner's speed, and the jump is only misplaced a little.
	isAsMiddle := func(s method.Speeds) bool { return math.Abs(s.Across/middle.Across-1) < maxMiss }
	isJump := longestEdge(piece) < 4*finestEdge*p.size && slices.ContainsFunc(corners[:], isAsMiddle)
	if !isJump && !isAsMiddle(blend(corners, [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3})) {
		p.record(&p.blur, trimesh.SurfacePoint{At: piece.Centroid(), Face: face})
	}
	return corners
}

// refine bisects the mesh until the medium is nearly uniform, and very nearly linear, in each face.
// Both limits shrink with the mesh's own edges, so that a finer mesh gives a better result.
func (p *probe) refine(ctx context.Context) (*trimesh.Refinement, error) {
	const (
		maxPieces, minPieces = 6, 50 // along an edge of the mesh, and across the surface
		// A face's error goes as the square of the medium's change across it. These allow a change of 14%,
		// and half a percent off linear, on any mesh whose edges are a 20th of the size or more.
		toleranceAtFullSize, coarseEdge = 0.3, 0.05
	)
	edge := p.mesh.MeanEdge()
	p.seen = make([][3]method.Speeds, len(p.mesh.Faces))
	tolerance, finest := toleranceAtFullSize*math.Pow(min(edge/p.size, coarseEdge), 0.25), min(finestEdge*p.size, edge/3)
	return p.mesh.Refine(ctx, max(minBudget, len(p.mesh.Faces)), func(face int32, piece r3.Triangle) bool {
		if longestEdge(piece) <= finest {
			return false
		}
		if vec.Norm(piece.Normal())/2 > p.mesh.Area()/minFaces {
			return true
		}
		corners := p.corners(face, piece)
		// A linear speed is integrated exactly, so it is not followed far. On its way to 0 that would have no end.
		a, b, c := p.mesh.Triangle(face)
		if longestEdge(piece) > min(longestEdge(r3.Triangle{a, b, c})/maxPieces, p.size/minPieces) &&
			max(difference(corners[0], corners[1]), difference(corners[1], corners[2]), difference(corners[2], corners[0])) > tolerance {
			return true
		}
		if piece == (r3.Triangle{a, b, c}) {
			p.seen[face] = corners
		}
		isUniform := corners[0] == corners[1] && corners[1] == corners[2]
		return !lattice(piece, probeSpacing*p.size, func(weights [3]float64, at r3.Vec) bool {
			if slices.Contains(weights[:], 1) {
				return true
			}
			here := p.at(face, at)
			return isUniform && here == corners[0] || !(difference(here, blend(corners, weights)) > tolerance*tolerance/4)
		})
	})
}

func longestEdge(t r3.Triangle) float64 {
	return max(vec.Chord(t[0], t[1]), vec.Chord(t[1], t[2]), vec.Chord(t[2], t[0]))
}

// difference returns about the greatest relative difference between two media in the time of a step.
func difference(a, b method.Speeds) float64 {
	if a.IsBlocked() || b.IsBlocked() {
		if a.IsBlocked() == b.IsBlocked() {
			return 0
		}
		return math.Inf(1)
	}
	excess := func(x, y float64) float64 { return math.Abs(x-y) / min(x, y) }
	sine := math.Sqrt(r3.Norm2(r3.Cross(a.Fibre, b.Fibre)) / (r3.Norm2(a.Fibre)*r3.Norm2(b.Fibre) + tiny))
	return max(excess(a.Along, b.Along), excess(a.Across, b.Across), sine*excess(a.Along, a.Across)/2)
}
