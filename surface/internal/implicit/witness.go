package implicit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// A grid sees only the signs at its nodes, so a thin part can lie between them, and a narrow gap can be bridged.
// That can happen only in a cube where interval arithmetic neither rules the surface out nor shows it to be simple.
// Points of the surface in such cubes are witnesses. The grid is divided wherever the mesh passes far from one.

const (
	// maxDoubtfulCubes is how many cubes of one size are searched for witnesses, and maxDividedCubes how many the
	// grid may divide. Together they keep the time to a few seconds, on a surface with fine detail all over.
	maxDoubtfulCubes, maxDividedCubes = 20_000, 20_000
	// A cube is divided if a witness in it is further from the mesh than the first share of its side.
	// If that cannot be done, a gap of the second share counts as a loss.
	maxGap, lostGap = 0.15, 0.4
	// A smaller gap counts too, if the mesh there faces another way than the surface.
	maxTurnedGap, minWitnessCosine = 0.04, 0.5
)

type witnesses struct {
	points  []r3.Vec
	spacing float64 // the side of the smallest cubes that were searched
}

// A Loss is a place where the surface has detail that its mesh lacks.
type Loss struct {
	At   r3.Vec
	Size float64 // of the smallest cubes there
}

// blockCubes returns the blocks that the surface may cross, as cubes.
func (g *grid) blockCubes(ctx context.Context) ([]cube, error) {
	blocks, err := g.blocks(ctx, math.MaxInt)
	cubes := make([]cube, len(blocks))
	for i, block := range blocks {
		cubes[i] = cube{cubeAt(block).low, blockCells * cellSize}
	}
	return cubes, err
}

// hasDoubts reports whether the field is a formula whose surface may not be simple in some cell of a grid.
func (s *Surface) hasDoubts(ctx context.Context, edge float64) (bool, error) {
	if _, ok := s.field.(*formula.Formula); !ok {
		return false, nil
	}
	g := s.newGrid(edge)
	cubes, err := g.blockCubes(ctx)
	for err == nil && len(cubes) > 0 && cubes[0].size > cellSize {
		cubes, err = g.doubtfulParts(ctx, cubes)
	}
	return len(cubes) > 0, err
}

func (s *Surface) findWitnesses(ctx context.Context) (w witnesses, _ error) {
	g := s.newGrid(s.edge)
	cubes, err := g.blockCubes(ctx)
	for err == nil && len(cubes) > 0 && cubes[0].size > 1 {
		if cubes, err = g.doubtfulParts(ctx, cubes); len(cubes) == 0 || cubes[0].size > cellSize {
			continue
		}
		found := make([]r3.Vec, len(cubes))
		parallel.For(len(found), 256, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				found[i] = g.witnessIn(cubes[i])
			}
		})
		var witnessed []cube
		for i, p := range found {
			if vec.FinitePoint(p) {
				w.points, witnessed = append(w.points, p), append(witnessed, cubes[i])
			}
		}
		if w.spacing = g.side(cubes[0]); len(witnessed) > maxDoubtfulCubes {
			break
		}
		if len(cubes) > maxDoubtfulCubes { // intervals can be far too wide, as for a polynomial that is multiplied out
			cubes = witnessed
		}
	}
	return w, err
}

// side returns a cube's side, in space.
func (g *grid) side(c cube) float64 { return g.cell * float64(c.size) / cellSize }

// doubtfulParts divides cubes in eight, and keeps the parts where the surface may pass and not be simple.
func (g *grid) doubtfulParts(ctx context.Context, cubes []cube) ([]cube, error) {
	const chunk = 64
	parts := make([][]cube, parallel.Chunks(len(cubes), chunk))
	err := parallel.ForContext(ctx, len(cubes), chunk, func(lo, hi int) {
		for i := 8 * lo; i < 8*hi; i++ {
			c := cubes[i/8].child(i % 8)
			if box := g.box(c); g.holds(c.low.cell()) && g.field.MayVanish(box) && !g.field.IsSimple(box) {
				parts[lo/chunk] = append(parts[lo/chunk], c)
			}
		}
	})
	return slices.Concat(parts...), err
}

// witnessIn returns a point in or near a cube at which the field changes sign, or else a point that is not finite.
func (g *grid) witnessIn(c cube) r3.Vec {
	box := g.box(c)
	if f, ok := g.projectNearby(g.frame.toSpace(between(box.Min, box.Max, 0.5)), 0.9*g.side(c)); ok {
		step := r3.Scale(weldTolerance*g.cell, f.normal)
		if g.field.Value(g.frame.toField(r3.Sub(f.point, step))) < 0 && g.field.Value(g.frame.toField(r3.Add(f.point, step))) > 0 {
			return f.point
		}
	}
	return r3.Vec{X: math.NaN()}
}

// extractAll meshes the surface, and divides the grid until the mesh passes close to every witness. If it cannot, it says where.
func (g *grid) extractAll(ctx context.Context) (*mesh, *Loss, error) {
	blocks, err := g.blocks(ctx, math.MaxInt)
	if err != nil {
		return nil, nil, err
	}
	points := slices.Clone(g.witnesses.points)
	for round := 0; ; round++ {
		m := g.draft
		if m != nil {
			g.draft = nil
		} else {
			m, err = g.extract(ctx, blocks)
		}
		if err != nil || len(points) == 0 || len(m.faces) == 0 {
			return m, nil, err
		}
		coarse, loss := g.findGaps(m, points)
		if len(coarse) == 0 || len(coarse)+len(g.divided) > maxDividedCubes || round == 2*maxDepth {
			return m, loss, nil
		}
		for c := range coarse {
			g.divide(c)
		}
		// The mesh will stay as it is in the other cells, which have no witness that it misses.
		points = slices.DeleteFunc(points, func(p r3.Vec) bool { return !g.uneven[cubeRound(g.fineNode(g.frame.toField(p)), cellSize)] })
	}
}

// findGaps returns the cubes to divide, round those of some witnesses that a mesh misses, and the worst loss among them.
func (g *grid) findGaps(m *mesh, points []r3.Vec) (coarse map[cube]bool, loss *Loss) {
	connected := trimesh.New(m.vertices, m.triangles())
	gaps := make([]float64, len(points)) // 0 unless it is missed
	parallel.For(len(points), 256, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			gaps[i] = g.miss(connected, points[i])
		}
	})
	coarse = map[cube]bool{}
	worst := 0.0
	for i, p := range points {
		if gaps[i] == 0 {
			continue
		}
		n := g.fineNode(g.frame.toField(p))
		leaf := g.leaf(n)
		if gaps[i] > worst && (gaps[i] > lostGap*g.side(leaf) || leaf.size == 1) {
			worst, loss = gaps[i], &Loss{p, g.side(leaf)}
		}
		// Cubes much smaller than the spacing of the witnesses could hide new gaps between them.
		if leaf.size == 1 || g.side(leaf) < 0.99*g.witnesses.spacing {
			continue
		}
		reach := leaf.size / 3 // the part may go on through a corner of the next cube, where it has no witness
		for k := range 8 {
			if c := cubeRound(node{n[0] - reach, n[1] - reach, n[2] - reach}.corner(k, 2*reach), leaf.size); !g.divided[c] {
				coarse[c] = true
			}
		}
	}
	return coarse, loss
}

// miss returns by how much a mesh misses a witness, up to a cube's side; or 0 if it passes close enough.
func (g *grid) miss(m *trimesh.Mesh, p r3.Vec) float64 {
	side := g.side(g.leaf(g.fineNode(g.frame.toField(p))))
	closest, ok := m.ClosestWithin(p, side)
	if !ok {
		return side
	}
	gap := vec.Chord(p, closest.At)
	if gap > maxGap*side || gap > maxTurnedGap*side && g.frame.handedness*r3.Dot(m.Normal(closest.Face), g.normalAt(p)) < minWitnessCosine {
		return gap
	}
	if g.facesAnotherSheet(p, side) {
		return maxGap * side
	}
	return 0
}

// facesAnotherSheet reports whether a parallel sheet is so near to a witness, with no cut between them, that cubes
// of some side may join the two. A bridge through the side of one cube is too small to leave any witness far from the mesh.
func (g *grid) facesAnotherSheet(p r3.Vec, side float64) bool {
	const bridgedGap, parallelCosine = 1.6, 0.98 // a little more than the diagonal of a cube's side
	normal := g.normalAt(p)
	for _, reach := range [...]float64{bridgedGap, -bridgedGap, bridgedGap / 2, -bridgedGap / 2} {
		beyond := r3.Add(p, r3.Scale(reach*side, normal))
		if q := g.frame.toField(beyond); reach*g.field.Value(q) < 0 && g.confine(q, new([3]float64)) == q &&
			r3.Dot(normal, g.normalAt(beyond)) < -parallelCosine && !g.isCutBetween(p, beyond) {
			return true
		}
	}
	return false
}

func (s *Surface) isCutBetween(a, b r3.Vec) bool {
	if s.splits == nil {
		return false
	}
	_, first := s.splits.Sample(a)
	_, second := s.splits.Sample(b)
	return first != second
}

// IsSimple reports whether the gradient is nearly the same at a box's corners. A box of several voxels may hide anything.
func (v *Samples) IsSimple(box r3.Box) bool {
	const maxVoxels, minCosine = 2, 0.8
	if size := box.Size(); max(size.X, size.Y, size.Z) > maxVoxels {
		return false
	}
	_, middle := v.Gradient(between(box.Min, box.Max, 0.5))
	for _, corner := range box.Vertices() {
		if _, gradient := v.Gradient(corner); r3.Dot(vec.Unit(gradient), vec.Unit(middle)) < minCosine {
			return false
		}
	}
	return true
}
