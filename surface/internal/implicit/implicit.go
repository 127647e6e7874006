// Package implicit turns the zero set of a function into a shape.Smooth. The
// function need not be a distance: only its signs and the direction of its
// gradient matter. It may be undefined in places, and have poles and creases.
package implicit

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/shape"
)

// A Field is a function of space. Its methods are called concurrently.
type Field interface {
	Value(q r3.Vec) float64 // NaN where undefined
	Gradient(q r3.Vec) (float64, r3.Vec)
	MayVanish(box r3.Box) bool // false only if the box holds no zero
	IsSimple(box r3.Box) bool  // whether any zeros in the box form sheets that are nearly flat
	Creased() bool             // whether the gradient may jump
}

// ErrNoSurface is returned for a field that nowhere passes through zero.
var ErrNoSurface = errors.New("the field does not pass through zero")

// A Surface is where a field passes through zero within a box.
type Surface struct {
	field     Field
	lo, hi    [3]float64 // the box, in the field's coordinates
	frame     Frame
	undefined float64 // the infinity that stands for NaN when signs are compared
	edge      float64
	resolved  bool
	creased   bool
	splits    *formula.Splits // along which cells are cut; or nil
	witnesses witnesses
	draft     *mesh // the mesh by which the edge length was chosen, until the base mesh is made of it
	base      shape.Tessellation
	loss      *Loss
}

// New finds the surface of a field within a box of the field's coordinates,
// which the frame places in space.
func New(ctx context.Context, field Field, box r3.Box, frame Frame) (*Surface, error) {
	// The margin keeps a surface that lies in a side of the box.
	margin := r3.Scale(1e-12, box.Size())
	s := &Surface{field: field, frame: frame, undefined: math.Inf(1), creased: field.Creased()}
	s.lo, s.hi = array(r3.Sub(box.Min, margin)), array(r3.Add(box.Max, margin))
	// Cutting along folds takes time and makes slivers, so it is done only if something may be thin.
	const trialCells = 90
	mayBeThin, err := s.hasDoubts(ctx, max(s.extent(0), s.extent(1), s.extent(2))/trialCells)
	if err != nil {
		return nil, err
	}
	s.useSplits(mayBeThin)
	if err := s.resolve(ctx); err != nil {
		return nil, err
	}
	if s.witnesses, err = s.findWitnesses(ctx); err != nil {
		return nil, err
	}
	if isThin := len(s.witnesses.points) > 0; isThin != mayBeThin && s.useSplits(isThin) {
		s.draft = nil
	}
	s.base, s.loss, err = s.tessellate(ctx, s.edge)
	return s, err
}

// useSplits chooses where cells are cut. It reports whether the field is a formula, as only those have splits.
func (s *Surface) useSplits(withFolds bool) bool {
	f, ok := s.field.(*formula.Formula)
	if ok {
		s.splits = f.Splits(r3.Box{Min: vector(s.lo), Max: vector(s.hi)}, withFolds)
	}
	return ok
}

// Edge is the edge length at which a tessellation shows the surface well.
func (s *Surface) Edge() float64 { return s.edge }

// IsResolved reports whether the area had settled by that edge length.
func (s *Surface) IsResolved() bool { return s.resolved }

// Loss returns the place where the tessellation at that edge length is furthest from the surface, or nil if it lacks nothing.
func (s *Surface) Loss() *Loss { return s.loss }

// resolve shortens the edge until the mesh has enough triangles and its area
// has settled, so that neither a small surface nor a thin one is missed.
func (s *Surface) resolve(ctx context.Context) error {
	const (
		firstCells, mostCells  = 24, 1 << 29 // along the box
		enoughFaces, mostFaces = 16_000, 200_000
		mostBlocks             = 6000
		settled                = 0.01
	)
	longest := max(s.extent(0), s.extent(1), s.extent(2))
	lastArea := 0.0
	for edge := longest / firstCells; edge > longest/mostCells; {
		g := s.newGrid(edge)
		blocks, err := g.blocks(ctx, mostBlocks)
		if err != nil {
			return err
		}
		if len(blocks) == 0 {
			break
		}
		m, err := s.largerMesh(ctx, g, blocks)
		if err != nil {
			return err
		}
		faces, area := float64(min(len(m.faces), 2*m.cells)), m.area() // cuts add faces, but no resolution
		if faces > 0 {
			s.edge, s.draft = edge, m
		}
		if s.resolved = math.Abs(area-lastArea) < settled*area; faces > mostFaces || faces > enoughFaces && s.resolved {
			break
		}
		lastArea = area
		edge /= max(math.Sqrt2, min(2, math.Sqrt(0.6*enoughFaces/faces)))
	}
	if s.edge == 0 {
		return ErrNoSurface
	}
	return nil
}

// largerMesh settles which sign undefined values count as. Where the surface
// meets an undefined region at a slant, as z = sqrt(1 − x² − y²) does, one sign
// leaves a wedge between them that is too thin for the grid, and loses area.
func (s *Surface) largerMesh(ctx context.Context, g grid, blocks []node) (*mesh, error) {
	m, err := g.extract(ctx, blocks)
	if err != nil || !m.metUndefined {
		return m, err
	}
	s.undefined = -s.undefined
	other, err := g.extract(ctx, blocks)
	if err != nil || other.area() > m.area() {
		return other, err
	}
	s.undefined = -s.undefined
	return m, nil
}

// Tessellate returns a mesh with its vertices on the surface. It is never
// coarser than Edge, which might change the surface's topology.
func (s *Surface) Tessellate(ctx context.Context, edge float64) (shape.Tessellation, error) {
	if edge >= s.edge {
		return s.base, nil
	}
	t, _, err := s.tessellate(ctx, edge)
	return t, err
}

func (s *Surface) tessellate(ctx context.Context, edge float64) (t shape.Tessellation, _ *Loss, _ error) {
	g := s.newGrid(edge)
	m, loss, err := g.extractAll(ctx)
	if err != nil {
		return t, nil, err
	}
	if len(m.faces) == 0 {
		return t, nil, ErrNoSurface
	}
	if isPlain := s.splits == nil && len(g.divided) == 0; isPlain && edge == s.edge {
		g.relax(m) // this is the mesh that people see, so it is worth the time
	} else {
		m.collapse(g.cell)
	}
	hasCreases := g.snapToCreases(m)
	if hasCreases {
		m.collapse(g.cell)
	}
	isTight, err := g.followCurvature(ctx, m)
	m.weld(weldTolerance * g.cell)
	return shape.Tessellation{Vertices: m.vertices, Faces: m.triangles(), HasDetail: hasCreases || isTight || len(g.divided) > 0}, loss, err
}

// extent is the length in space of the box's side along an axis.
func (s *Surface) extent(axis int) float64 {
	return (s.hi[axis] - s.lo[axis]) * r3.Norm(s.frame.axes[axis])
}

// signed is the field's value, with a sign even where it is undefined.
func (s *Surface) signed(q r3.Vec) float64 { return orElse(s.field.Value(q), s.undefined) }

func orElse(value, ifUndefined float64) float64 {
	if math.IsNaN(value) {
		return ifUndefined
	}
	return value
}
