package scenes

import (
	"errors"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver"
)

// layGirth cuts the surface by a tape's plane. Its path is the section through its point, or if it is tight, the convex hull of that.
func (r *Result) layGirth(tape Tape) LaidTape {
	at, normal := r.Surface.Closest(r.Position(tape.Via[0])), vec.Unit(r3.Vec(*tape.Plane))
	laid := LaidTape{Tape: tape, Handles: []r3.Vec{at}}
	section := r.opened.prepared.Shape().Section(at, normal)
	if section == nil {
		laid.Err = errNoSection
		return laid
	}
	path, other := section, shape.ConvexHull(section, normal)
	if tape.Tighten {
		path, other = other, path
	}
	laid.Path, laid.Slack = solver.Path{Points: path, Length: lengthOf(path)}, other
	return laid
}

var errNoSection = errors.New("the plane only touches the surface there: give it another direction")

func lengthOf(line []r3.Vec) (length float64) {
	for i := 1; i < len(line); i++ {
		length += vec.Chord(line[i-1], line[i])
	}
	return length
}

// otherGirth gives the length that a girth's path is not: the tight tape's or the section's. It is "" for other tapes.
func (t LaidTape) otherGirth(ruler Ruler) string {
	switch {
	case t.Plane == nil || t.Err != nil:
		return ""
	case t.Tighten:
		return "section " + ruler.Format(lengthOf(t.Slack))
	case t.Path.Points[0] != t.Path.Points[len(t.Path.Points)-1]:
		return "open; tight " + ruler.Format(lengthOf(t.Slack))
	}
	return "tight " + ruler.Format(lengthOf(t.Slack))
}
