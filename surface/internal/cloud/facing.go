package cloud

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// backToBack is the cosine below which two samples face apart, and so are on different sheets.
const backToBack = -0.5

// vetFacings forgets the signs of the given normals wherever their signs would split a single sheet.
func (t *tree) vetFacings(ctx context.Context) error {
	consistent := t.facingsAgree()
	return t.forgetFacings(ctx, func(near *search, here *sample) bool {
		// Chance alone makes a few samples of a thin wall look flipped, but not in a wider patch too.
		return !consistent || near.isFlipped(here, 2*neighbours) && near.isFlipped(here, 6*neighbours)
	})
}

func (t *tree) forgetFacings(ctx context.Context, isDoubtful func(*search, *sample) bool) error {
	doubtful := make([]bool, len(t.samples))
	err := parallel.ForContext(ctx, len(t.samples), chunk, func(lo, hi int) {
		near := t.newSearch()
		for i := lo; i < hi; i++ {
			doubtful[i] = isDoubtful(near, &t.samples[i])
		}
	})
	for i := range t.samples {
		if doubtful[i] {
			t.samples[i].facing = r3.Vec{}
		}
	}
	return err
}

// facingsAgree reports whether most facings tell outside from inside. Then samples
// that are back to back are rare, or are on the far side of a thin wall, which is
// always the same side. Facings of random sign meet them on both sides alike.
func (t *tree) facingsAgree() bool {
	near, picks := t.newSearch(), probes(len(t.samples))
	behind, ahead, level := 0, 0, 0
	for _, i := range picks {
		here := &t.samples[i]
		for _, n := range near.find(here.point, nil, neighbours) {
			other := &t.samples[n.index]
			switch depth := r3.Dot(r3.Sub(here.facing, other.facing), r3.Sub(here.point, other.point)); {
			case r3.Dot(here.facing, other.facing) > backToBack:
			case depth > 0.02*math.Sqrt(n.square):
				behind++
			case depth < -0.02*math.Sqrt(n.square):
				ahead++
			default:
				level++
			}
		}
	}
	return min(behind, ahead)+level <= max(behind, ahead)/4+len(picks)/2
}

// isFlipped reports whether a sample faces against nearly all its neighbours, or is
// on a seam, where those that face the other way lie beside its own and not behind them.
func (s *search) isFlipped(here *sample, count int) bool {
	const minority, beside = 0.2, 0.6
	var sums [2]r3.Vec
	var counts [2]float64
	found := s.find(here.point, nil, count)
	for _, n := range found {
		other, group := &s.samples[n.index], 0
		if r3.Dot(here.facing, other.facing) <= backToBack {
			group = 1
		}
		sums[group] = r3.Add(sums[group], r3.Sub(other.point, here.point))
		counts[group]++
	}
	if fewest := minority * float64(len(found)); min(counts[0], counts[1]) < fewest {
		return counts[0] < fewest
	}
	apart := r3.Sub(r3.Scale(1/counts[0], sums[0]), r3.Scale(1/counts[1], sums[1]))
	return r3.Norm2(r3.Cross(apart, here.facing)) > beside*beside*found[len(found)-1].square
}

// wind gives each part a front: the side that most given normals face, or with none its outside, or if it is flat its top.
func wind(vertices, facings []r3.Vec, faces [][3]int32) {
	const flat = 1e-3 // a part whose volume is less, for its area and size, has no outside
	mesh := trimesh.New(vertices, faces)
	parts, count := mesh.Parts()
	sums := make([]struct {
		normal, moment       r3.Vec
		area, facing, volume float64
	}, count)
	origin := mesh.Bounds().Center()
	for f, side := range mesh.Sides() {
		a, b, c := mesh.Triangle(int32(f))
		sum, normal, at := &sums[parts[f]], r3.Scale(float64(side), r3.Triangle{a, b, c}.Normal()), r3.Sub(mesh.Centroid(int32(f)), origin)
		sum.normal, sum.moment = r3.Add(sum.normal, normal), r3.Add(sum.moment, r3.Scale(r3.Norm(normal), at))
		sum.area, sum.facing, sum.volume = sum.area+r3.Norm(normal), sum.facing+r3.Dot(normal, facings[faces[f][0]]), sum.volume+r3.Dot(normal, at)
	}
	for f, side := range mesh.Sides() {
		sum := &sums[parts[f]]
		front := sum.volume - r3.Dot(sum.normal, sum.moment)/sum.area // the volume about the part's own centroid
		if math.Abs(sum.facing) > sum.area/4 {
			front = sum.facing
		} else if math.Abs(front) < flat*sum.area*math.Sqrt(sum.area) {
			front = r3.Dot(sum.normal, r3.Vec{X: flat * flat, Y: flat, Z: 1})
		}
		if float64(side)*front < 0 {
			faces[f][1], faces[f][2] = faces[f][2], faces[f][1]
		}
	}
}
