package shape

import (
	"cmp"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
)

// Gaps between a point and the surface, as shares of the diagonal of the surface's box.
const (
	farGap  = 0.15 // gets a warning in any case
	nearGap = 0.01 // never does
)

// slip is a mistake that puts all of some points in the wrong place.
type slip struct {
	undo   func(r3.Vec) r3.Vec
	advice string
	// isWeak is set if undoing it may bring points near the surface by chance, so that it explains only those that are far.
	isWeak bool
}

func (s *Shape) slips() []slip {
	all := []slip{{
		undo:   OtherSpace,
		advice: "they would fit with x and y negated, so one of the two is probably in RAS coordinates and the other in LPS",
	}}
	if shift := s.origin.File.ToScanner; shift != (r3.Vec{}) {
		all = append(all, slip{undo: func(p r3.Vec) r3.Vec { return r3.Sub(p, shift) }, advice: fmt.Sprintf(
			"they would fit as scanner coordinates, so subtract the surface's c_ras, (%.6g, %.6g, %.6g), from them", shift.X, shift.Y, shift.Z)})
	}
	for _, factor := range []float64{1000, 1e6, 100, 10, 25.4} {
		all = append(all,
			slip{func(p r3.Vec) r3.Vec { return r3.Scale(factor, p) }, fmt.Sprintf("they would fit if multiplied by %g, so their unit is probably not the surface's", factor), false},
			slip{func(p r3.Vec) r3.Vec { return r3.Scale(1/factor, p) }, fmt.Sprintf("they would fit if divided by %g, so their unit is probably not the surface's", factor), true})
	}
	return all
}

// OtherSpace takes a point from RAS coordinates to LPS, or back.
func OtherSpace(p r3.Vec) r3.Vec { return r3.Vec{X: 0 - p.X, Y: 0 - p.Y, Z: p.Z} }

// MeanGap returns the mean distance from the surface of some points, once they are moved. Of many, it takes a few dozen.
func (s *Shape) MeanGap(points []r3.Vec, move func(r3.Vec) r3.Vec) float64 {
	const most = 48
	sum, count := 0.0, 0.0
	for i := 0; i < len(points); i += 1 + len(points)/most {
		if p := move(points[i]); vec.Finite(r3.Norm2(p)) {
			sum, count = sum+vec.Chord(p, s.base.Mesh.Closest(p).At), count+1
		}
	}
	return sum / count
}

// CheckPlaces warns if points that a user gave, such as the "sources", lie so far from where they were moved to on the surface that
// they were probably meant for another place. That is so if any is very far, or if a common slip explains why they are off.
func (s *Shape) CheckPlaces(role string, given, moved []r3.Vec) []note.Note {
	size, box := r3.Norm(s.bounds.Size()), vec.BoxOf()
	worst, widest, far := 0, 0.0, 0
	for i, p := range given {
		gap := vec.Chord(p, moved[i])
		if !vec.Finite(gap) {
			continue
		}
		if vec.Include(&box, p); gap > widest {
			worst, widest = i, gap
		}
		if gap > farGap*size {
			far++
		}
	}
	if widest <= nearGap*size {
		return nil
	}
	gap, spread := s.MeanGap(given, func(p r3.Vec) r3.Vec { return p }), r3.Norm(box.Size())
	// The fewer the points, the likelier it is that they fit by chance, and the better they must fit.
	gain := []float64{20, 6, 3}[min(len(given), 3)-1]
	advice, least := "", min(gap/gain, 5*nearGap*size)
	for _, slip := range s.slips() {
		// Points that are shrunk to nothing fit any surface that passes near the origin.
		isLeft := r3.Norm(slip.undo(given[worst])) > 5*nearGap*size
		if gap > nearGap*size && isLeft && (!slip.isWeak || gap > farGap*size) {
			if undone := s.MeanGap(given, slip.undo); undone < least {
				advice, least = slip.advice, undone
			}
		}
	}
	const huddled = 0.2 // of the gap
	if advice == "" && spread > 0 && spread < huddled*gap && gap > 5*nearGap*size {
		advice = fmt.Sprintf("they span only %.3g, and all land in nearly one place, so their unit is probably not the surface's", spread)
	}
	if advice == "" && far == 0 {
		return nil
	}
	p := given[worst]
	which := fmt.Sprintf("the %ss lie up to %.3g from the surface, which is %.3g across, and were moved to their closest points on it", role, widest, size)
	if len(given) == 1 {
		which = fmt.Sprintf("the %s (%.6g, %.6g, %.6g) lies %.3g from the surface, which is %.3g across, and was moved to its closest point on it", role, p.X, p.Y, p.Z, widest, size)
		advice = strings.NewReplacer("they would", "it would", "their unit", "its unit", "from them", "from it").Replace(advice)
	} else if advice == "" {
		which += fmt.Sprintf("; the furthest is (%.6g, %.6g, %.6g)", p.X, p.Y, p.Z)
	}
	return []note.Note{note.Warningf(note.Sources, "%s: %s", which, cmp.Or(advice, "check the units and the coordinate system")).Near(moved[worst])}
}
