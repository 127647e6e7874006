package render

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// sightCell is the side, in pixels, of the squares into which a sight sorts the faces.
const sightCell = 8

// sight tells exactly which parts of a line the surface hides.
type sight struct {
	lens
	geometry *Geometry
	kept     halfSpace
	columns  int
	faces    [][]int32 // those that may cover each square
}

func (p Picture) newSight() *sight {
	g, columns, rows := p.Model.Geometry, p.Width/sightCell+1, p.Height/sightCell+1
	s := &sight{p.lens(), g, p.Look.Cut.kept(g.frame.bounds), columns, make([][]int32, columns*rows)}
	for i, face := range g.faces {
		t := g.triangle(face)
		box := s.outline(t[:])
		if box.Min.Z <= 0 {
			continue
		}
		for row := max(int(box.Min.Y/sightCell), 0); row <= min(int(box.Max.Y/sightCell), rows-1); row++ {
			for column := max(int(box.Min.X/sightCell), 0); column <= min(int(box.Max.X/sightCell), columns-1); column++ {
				s.faces[row*columns+column] = append(s.faces[row*columns+column], int32(i))
			}
		}
	}
	return s
}

// sees reports whether a point of the unit ball is in view, once it is lifted so many pixels towards the eye.
func (s *sight) sees(at r3.Vec, lift float64, isCut bool) bool {
	pixel := s.project(at)
	if pixel.Z <= 0 || !within(pixel.X, 0, s.width) || !within(pixel.Y, 0, s.height) || isCut && !s.kept.holds(at) {
		return false
	}
	r := s.ray(pixel.X, pixel.Y)
	reach := vec.Chord(r.origin, at) - lift*s.pixelAt(pixel.Z)
	return !slices.ContainsFunc(s.faces[int(pixel.Y/sightCell)*s.columns+int(pixel.X/sightCell)], func(face int32) bool {
		return s.geometry.crossing(r, s.geometry.faces[face], s.kept) < reach
	})
}

// seenParts returns, in pixels, the parts of a polyline that are in view.
func (s *sight) seenParts(line []r3.Vec, lift float64, isCut bool) (parts [][]r2.Vec) {
	const step, maxSteps, halvings = 3, 2000, 8 // pixels between trials; the halvings then find an edge to a hundredth of one
	add := func(at r3.Vec) { parts[len(parts)-1] = append(parts[len(parts)-1], flat(s.project(at))) }
	last, wasSeen := line[0], false
	for i, end := range line {
		start := line[max(i-1, 0)]
		steps := 1 + int(min(vec.Chord(start, end)/s.pixel/step, maxSteps))
		for k := 1; k <= steps; k++ {
			at := vec.Lerp(start, end, float64(k)/float64(steps))
			isSeen := s.sees(at, lift, isCut)
			if isSeen != wasSeen {
				before, after := last, at
				for range halvings {
					if middle := vec.Lerp(before, after, 0.5); s.sees(middle, lift, isCut) == isSeen {
						after = middle
					} else {
						before = middle
					}
				}
				if isSeen {
					parts = append(parts, nil)
				}
				add(after)
			}
			last, wasSeen = at, isSeen
		}
		if wasSeen && i > 0 {
			add(end)
		}
	}
	return parts
}
