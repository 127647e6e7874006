package implicit

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// snapToCreases moves each vertex between two branches exactly onto their crease, and reports whether there are any.
// Cells are cut along straight edges, so a vertex is at first a little to one side of a curved crease.
func (g *grid) snapToCreases(m *mesh) bool {
	if !slices.ContainsFunc(m.faces, func(f face) bool { return f.branch != m.faces[0].branch }) {
		return false
	}
	around := m.facesAround()
	parallel.For(len(around), 1024, func(lo, hi int) {
		var branches []branch
		for v := lo; v < hi; v++ {
			branches = branches[:0]
			for _, i := range around[v] {
				if b := m.faces[i].branch; !slices.Contains(branches, b) {
					branches = append(branches, b)
				}
			}
			if len(branches) < 2 {
				continue
			}
			if p, ok := g.onCrease(m.vertices[v], branches, g.cell/2); ok {
				m.vertices[v] = p
			}
		}
	})
	return true
}

// onCrease takes p to where some branches of the surface meet, by Newton's method, if that is within reach.
// A point on a side of the box stays on it. Only formulas have branches, so the field's coordinates are those of space.
func (s *Surface) onCrease(p r3.Vec, branches []branch, reach float64) (r3.Vec, bool) {
	const mostSteps, settled = 12, 1e-9
	var splits []int
	for i, b := range branches {
		for _, other := range branches[:i] {
			splits = slices.AppendSeq(splits, b.Value().Between(other.Value()))
		}
	}
	var sides [3]float64
	q := s.confine(p, &sides)
	for range mostSteps {
		var step leastStep
		for k, side := range sides {
			var axis [3]float64
			axis[k] = side
			step.require(0, vector(axis))
		}
		step.require(s.field.Gradient(q))
		for _, k := range splits {
			step.require(s.splits.Gradient(k, q))
		}
		if q = s.confine(r3.Add(q, step.move), &sides); vec.Norm(step.move) < settled*reach {
			return q, vec.Chord(p, q) < reach
		}
	}
	return p, false
}

// A leastStep is the shortest move that takes some linear functions to zero.
type leastStep struct {
	move  r3.Vec
	basis [3]r3.Vec // orthonormal: it spans the functions' gradients
	n     int
}

// require adds a function. It is left out if its gradient nearly depends on the earlier ones, as where two branches are tangent.
func (l *leastStep) require(value float64, gradient r3.Vec) {
	const minSine = 1e-3
	own := gradient
	for _, b := range l.basis[:l.n] {
		own = r3.Sub(own, r3.Scale(r3.Dot(own, b), b))
	}
	if length := vec.Norm(own); length > minSine*vec.Norm(gradient) && l.n < len(l.basis) {
		l.basis[l.n] = r3.Scale(1/length, own)
		l.move = r3.Sub(l.move, r3.Scale((value+r3.Dot(gradient, l.move))/length, l.basis[l.n]))
		l.n++
	}
}
