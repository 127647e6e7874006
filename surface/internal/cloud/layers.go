package cloud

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
	// layerNeighbours reach about four spacings, beyond which sheets stay apart by themselves.
	layerNeighbours = 3 * neighbours
	// alongside is the cosine above which two normals are parallel enough to compare the samples' heights.
	alongside = 0.7
	// Heights that jump by layerJump times, after minOwnLayer samples, are two layers. Noise does so too if these are much lower.
	layerJump, minOwnLayer = 2.5, 8
	// minLayered of a sample's neighbours must see two layers too, since one may by chance.
	minLayered = 8
	// minLayerGap, in radii of those neighbours, keeps rounding from being taken for a layer.
	minLayerGap = 0.04
)

// isApart reports whether the given normals put two samples on different sheets.
func (s *sample) isApart(other *sample) bool {
	if r3.Dot(s.facing, other.facing) <= backToBack {
		return true
	}
	if s.clearance == 0 && other.clearance == 0 {
		return false
	}
	height, ok := s.heightOf(other)
	return ok && math.Abs(height) > min(cmp.Or(s.clearance, other.clearance), cmp.Or(other.clearance, s.clearance))
}

// heightOf measures another sample along the mean of their normals, so that it is about 0 on one sheet, however curved.
func (s *sample) heightOf(other *sample) (float64, bool) {
	cos := r3.Dot(s.normal, other.normal)
	mean := r3.Add(s.normal, r3.Scale(math.Copysign(1, cos), other.normal))
	return r3.Dot(mean, r3.Sub(other.point, s.point)) / 2, math.Abs(cos) > alongside
}

// findLayers gives a clearance to the samples that have another sheet close above or below. It ignores the normals' signs.
func (t *tree) findLayers(ctx context.Context) error {
	const spreadRounds = 3
	clearances, stacked := make([]float64, len(t.samples)), make([]bool, len(t.samples))
	err := parallel.ForContext(ctx, len(t.samples), chunk, func(lo, hi int) {
		near := t.newSearch()
		for i := lo; i < hi; i++ {
			clearances[i], stacked[i] = near.otherLayer(&t.samples[i])
		}
	})
	// Where one of two layers ends, it looks like a step in a single sheet, but has stacked samples nearby.
	for round := 0; round < spreadRounds && err == nil; round++ {
		known := slices.Clone(stacked)
		err = parallel.ForContext(ctx, len(t.samples), chunk, func(lo, hi int) {
			near := t.newSearch()
			for i := lo; i < hi; i++ {
				if clearances[i] == 0 || round > 0 && known[i] {
					continue
				}
				layered := slices.DeleteFunc(near.find(t.samples[i].point, nil, 2*neighbours), func(n neighbour) bool { return clearances[n.index] == 0 })
				stacked[i] = len(layered) >= minLayered && slices.ContainsFunc(layered, func(n neighbour) bool { return known[n.index] })
			}
		})
	}
	for i := range t.samples {
		if stacked[i] {
			t.samples[i].clearance = clearances[i]
		}
	}
	if err != nil || !slices.Contains(stacked, true) {
		return err
	}
	return t.forgetFacings(ctx, (*search).isFlippedInLayer)
}

// isFlippedInLayer reports whether a sample is back to back with one that is too close to be in the other layer,
// as at the bend of a fold whose normals all point up.
func (s *search) isFlippedInLayer(here *sample) bool {
	clearance, least := 0.0, math.Inf(1)
	for _, n := range s.find(here.point, nil, 2*neighbours) {
		other := &s.samples[n.index]
		if other.clearance > 0 {
			clearance = min(cmp.Or(clearance, other.clearance), other.clearance)
		}
		if height, _ := here.heightOf(other); r3.Dot(here.facing, other.facing) <= backToBack {
			least = min(least, math.Abs(height))
		}
	}
	return least < clearance/2
}

// A level is a neighbour's offset from a sample, split into its height and the rest.
type level struct {
	height float64
	across r3.Vec
}

// otherLayer returns the height that parts a sample's own layer from another, or 0, and whether that lies over it and not beside it.
func (s *search) otherLayer(here *sample) (clearance float64, stacked bool) {
	found := s.find(here.point, nil, layerNeighbours)
	radius := math.Sqrt(found[len(found)-1].square)
	levels := make([]level, 0, layerNeighbours)
	for _, n := range found {
		if height, ok := here.heightOf(&s.samples[n.index]); ok {
			offset := r3.Sub(s.samples[n.index].point, here.point)
			levels = append(levels, level{height, r3.Sub(offset, r3.Scale(r3.Dot(offset, here.normal), here.normal))})
		}
	}
	if !slices.ContainsFunc(levels, func(l level) bool { return math.Abs(l.height) > minLayerGap*radius }) {
		return 0, false
	}
	slices.SortFunc(levels, func(a, b level) int { return cmp.Compare(math.Abs(a.height), math.Abs(b.height)) })
	for k := minOwnLayer; k < len(levels); k++ {
		own, other := math.Abs(levels[k-1].height), levels[k].height
		if math.Abs(other) > layerJump*own+minLayerGap*radius {
			others := slices.DeleteFunc(levels[k:], func(l level) bool { return l.height*other < 0 })
			return (own + math.Abs(other)) / 2, liesOver(others, levels[:k], radius)
		}
	}
	return 0, false
}

// liesOver reports whether one group of neighbours covers the same ground as another: it is neither beside nor round it.
func liesOver(others, own []level, radius float64) bool {
	const fewest, offCentre = 4, 0.2 // samples, and radii
	ground := func(levels []level) (centre r3.Vec, spread float64) {
		for _, l := range levels {
			centre, spread = r3.Add(centre, l.across), spread+vec.Norm(l.across)
		}
		return r3.Scale(1/float64(len(levels)), centre), spread / float64(len(levels))
	}
	a, wide := ground(others)
	b, ownWide := ground(own)
	return len(others) >= fewest && vec.Chord(a, b) < offCentre*radius && wide < 1.1*ownWide
}
