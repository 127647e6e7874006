package implicit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	// joinedGap is the widest gap, in edges, that marching cubes may join: the diagonal of a cell's side.
	joinedGap = 1.6
	// parallelCosine tells the narrowest point between two sheets, where they are parallel, from a crease or a rounded edge.
	parallelCosine = 0.995
	// maxPinchSearches trades time against missing a pinch among many sharp creases.
	maxPinchSearches = 128
)

// A Pinch is a place where two sheets face each other across a gap, or a wall, that the mesh may not resolve.
type Pinch struct {
	At    r3.Vec
	Width float64
}

// A chord runs along the normal from a point of the surface to another sheet.
type chord struct {
	foot
	side   float64 // 1 along the normal, and −1 against it
	length float64
	facing float64 // 1 if the other sheet is parallel
}

// narrowestPinch searches from the vertices of a mesh that have another sheet within reach. It returns nil if there is none.
func (s *Surface) narrowestPinch(ctx context.Context, vertices []r3.Vec, reach float64) (*Pinch, error) {
	const chunk = 1024
	found := make([][]chord, parallel.Chunks(len(vertices), chunk))
	err := parallel.ForContext(ctx, len(vertices), chunk, func(lo, hi int) {
		for _, p := range vertices[lo:hi] {
			here := foot{point: p, normal: s.normalAt(p)}
			for _, side := range [2]float64{1, -1} {
				if c, ok := s.chordFrom(here, side, reach); ok && c.facing > 0.5 {
					found[lo/chunk] = append(found[lo/chunk], c)
				}
			}
		}
	})
	chords := slices.Concat(found...)
	slices.SortStableFunc(chords, func(a, b chord) int { return cmp.Compare(b.facing, a.facing) })
	chords = chords[:min(len(chords), maxPinchSearches)]
	parallel.Each(len(chords), func(i int) { chords[i] = s.shorten(chords[i], reach) })
	var pinch *Pinch
	for _, c := range chords {
		if c.facing > parallelCosine && (pinch == nil || c.length < pinch.Width) {
			pinch = &Pinch{c.at(c.length / 2), c.length}
		}
	}
	return pinch, err
}

func (c *chord) at(distance float64) r3.Vec {
	return r3.Add(c.point, r3.Scale(c.side*distance, c.normal))
}

// chordFrom finds where the field changes sign again, within reach and within the box.
func (s *Surface) chordFrom(from foot, side, reach float64) (chord, bool) {
	const bisections = 24
	c := chord{foot: from, side: side}
	isBeyond := func(distance float64) bool {
		q := s.frame.toField(c.at(distance))
		return s.confine(q, new([3]float64)) == q && side*s.field.Value(q) < 0
	}
	if c.length = reach / 2; !isBeyond(c.length) {
		if c.length = reach; !isBeyond(c.length) {
			return c, false
		}
	}
	short := 0.0
	for range bisections {
		if middle := (short + c.length) / 2; isBeyond(middle) {
			c.length = middle
		} else {
			short = middle
		}
	}
	c.facing = -r3.Dot(from.normal, s.normalAt(c.at(c.length)))
	return c, true
}

// shorten slides a chord over the surface to where it is shortest, by compass search.
func (s *Surface) shorten(c chord, reach float64) chord {
	const maxSteps, finestStep = 60, 1.0 / 64
	for i, step := 0, reach; i < maxSteps && step > finestStep*reach; i++ {
		u := r3.Cross(c.normal, r3.Vec{X: 1})
		if math.Abs(c.normal.X) > 0.7 {
			u = r3.Cross(c.normal, r3.Vec{Y: 1})
		}
		u, best := r3.Scale(step, vec.Unit(u)), c
		for range 4 {
			if from, ok := s.projectNearby(r3.Add(c.point, u), reach); ok {
				if next, ok := s.chordFrom(from, c.side, reach); ok && next.length < best.length {
					best = next
				}
			}
			u = r3.Cross(c.normal, u)
		}
		if best.length == c.length {
			step /= 2
		}
		c = best
	}
	return c
}
