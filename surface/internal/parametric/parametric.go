// Package parametric turns a map from a rectangle into a shape.Smooth. It finds which sides of
// the rectangle meet in a seam or shrink to a pole. Sheets that cross are told apart by their u and v.
package parametric

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// baseFaces is about how many triangles show a surface well.
	baseFaces = 20_000
	// Sides are joined if they are within seamGap of each other, as a share of the surface's size. That
	// allows for 2π typed as 6.2832. Within nearGap they were probably meant to meet.
	seamGap, nearGap = 3e-5, 5e-3
	// shifts is into how many parts a closed side is divided. A seam may turn it by any number of those.
	shifts = 12
)

// The errors of a map that gives no surface.
var (
	ErrUndefined  = errors.New("the formulas are undefined all over the domain")
	ErrDegenerate = errors.New("the formulas give only a curve or a point")
)

// A Surface is the image of a rectangle. Within the package, a place in the rectangle is scaled to the unit square.
type Surface struct {
	formula   *formula.Map
	low, span [2]float64 // of u and v
	sides     [2][2]side // by the axis that they lie across, and its end
	lengths   [2]float64 // the mean length of the lines along each axis
	size      float64
	edge      float64

	// IsPartlyUndefined is set if the formulas have no value somewhere.
	IsPartlyUndefined bool
	// Gap, unless it is 0, is the width of a gap between two sides that nearly meet.
	Gap float64
}

type place = [2]float64

// A side of the square is a boundary, unless it is a pole or a seam.
type side struct {
	isPole, isSeam bool
	// A seam meets the side at this end of the same axis. There the other coordinate is ±t + shift/shifts, less any whole number.
	end        int
	isReversed bool
	shift      int
}

// across returns where a point of a seam is on the side that it meets.
func (s side) across(t float64) float64 {
	if s.isReversed {
		t = 1 - t
	}
	if t += float64(s.shift) / shifts; t > 1 {
		t--
	}
	return t
}

// New returns the surface of a map on a rectangle, which must have some area.
func New(f *formula.Map, domain r2.Box) (*Surface, error) {
	s := &Surface{formula: f, low: place{domain.Min.X, domain.Min.Y}, span: place{domain.Max.X - domain.Min.X, domain.Max.Y - domain.Min.Y}}
	area, err := s.survey()
	if err != nil {
		return nil, err
	}
	s.edge = math.Sqrt(area / baseFaces / 0.4)
	for axis := range s.sides {
		for end := range s.sides[axis] {
			s.sides[axis][end] = s.classify(axis, end)
		}
	}
	return s, nil
}

// Edge is the edge length at which a tessellation shows the surface well.
func (s *Surface) Edge() float64 { return s.edge }

func (s *Surface) uv(p place) r2.Vec {
	return r2.Vec{X: s.low[0] + p[0]*s.span[0], Y: s.low[1] + p[1]*s.span[1]}
}

func (s *Surface) placeOf(uv r2.Vec) place {
	return place{(uv.X - s.low[0]) / s.span[0], (uv.Y - s.low[1]) / s.span[1]}
}

// at returns the point at a place. Rounding may take a formula such as sqrt(1-u^2) just outside its domain, so a place that fails is moved in a little.
func (s *Surface) at(p place) r3.Vec {
	if point := s.formula.At(s.uv(p)); vec.FinitePoint(point) {
		return point
	}
	return s.formula.At(s.uv(inset(p)))
}

// inset moves a place off the sides, where derivatives may vanish or be infinite.
func inset(p place) place {
	const margin = 1e-12
	return place{vec.Clamp(p[0], margin, 1-margin), vec.Clamp(p[1], margin, 1-margin)}
}

// survey measures the surface on a grid, and returns its area.
func (s *Surface) survey() (area float64, _ error) {
	const n = 97 // a prime, so that no wave has all its samples at its zeros
	points, box := make([]r3.Vec, (n+1)*(n+1)), vec.BoxOf()
	for i := range points {
		if points[i] = s.at(place{float64(i%(n+1)) / n, float64(i/(n+1)) / n}); vec.FinitePoint(points[i]) {
			vec.Include(&box, points[i])
		} else {
			s.IsPartlyUndefined = true
		}
	}
	cells, crossed := 0, 0.0
	for i := range n * n {
		corner := points[i/n*(n+1)+i%n:]
		u, v := r3.Sub(corner[1], corner[0]), r3.Sub(corner[n+1], corner[0])
		if piece := vec.Norm(r3.Cross(r3.Sub(corner[n+2], corner[0]), r3.Sub(v, u))) / 2; vec.Finite(piece) {
			area, cells, s.lengths[0], s.lengths[1] = area+piece, cells+1, s.lengths[0]+vec.Norm(u)/n, s.lengths[1]+vec.Norm(v)/n
		}
		// Chords of a mere curve span some area too, but its derivatives do not.
		if i%n%8 == 4 && i/n%8 == 4 {
			if p := s.patch(place{float64(i%n) / n, float64(i/n) / n}); vec.FinitePoint(p.U) && vec.FinitePoint(p.V) {
				crossed = max(crossed, vec.Norm(r3.Cross(p.U, p.V)))
			}
		}
	}
	if cells == 0 {
		return 0, ErrUndefined
	}
	if s.size = r3.Norm(box.Size()); !(area > 0 && crossed > 1e-10*s.size*s.size) {
		return 0, ErrDegenerate
	}
	return area, nil
}

func onSide(axis, end int, t float64) (p place) {
	p[axis], p[1-axis] = float64(end), t
	return p
}

// classify finds whether a side is a pole or a seam.
func (s *Surface) classify(axis, end int) side {
	gapTo := func(other func(t float64) place) (widest float64) {
		const samples = 23
		for i := 0.5; i < samples && widest < nearGap*s.size; i++ {
			widest = max(widest, vec.Chord(s.at(onSide(axis, end, i/samples)), s.at(other(i/samples))))
		}
		return widest
	}
	if gapTo(func(float64) place { return onSide(axis, end, 0) }) < min(seamGap*s.size, s.edge/100) {
		return side{isPole: true}
	}
	nearest := math.Inf(1)
	for _, otherEnd := range [2]int{1 - end, end} {
		for k := range 2 * shifts {
			seam := side{isSeam: true, end: otherEnd, isReversed: k%2 == 1, shift: k / 2}
			if otherEnd == end && (seam.isReversed || seam.shift != shifts/2) { // a side meets itself only halfway round, as on a cross-cap
				continue
			}
			gap := gapTo(func(t float64) place { return onSide(axis, otherEnd, seam.across(t)) })
			if gap < min(seamGap*s.size, s.lengths[axis]/100) {
				return seam
			}
			if otherEnd != end && gap < nearest {
				nearest = gap
			}
		}
	}
	if nearest < min(nearGap*s.size, s.lengths[axis]/100) {
		s.Gap = nearest
	}
	return side{}
}

// isPeriodic reports whether the two ends of an axis meet, point for point.
func (s *Surface) isPeriodic(axis int) bool { return s.sides[axis][0] == side{isSeam: true, end: 1} }
