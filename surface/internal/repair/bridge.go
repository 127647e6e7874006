package repair

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/bvh"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// bridge is a quadrilateral from a stretch of an edge to the closest points on a face across a gap.
type bridge struct {
	side
	near, far segment
}

// bridgeGaps spans the gaps up to a width: those between parts, and those from an open edge
// to any other sheet. The bridges are added as loose faces, which stitching then joins to both banks.
func (m *mender) bridgeGaps(ctx context.Context, width float64) error {
	g := newGaps(m, width)
	bridges, err := collect(ctx, len(m.Faces), collectChunk, func(lo, hi int) []bridge {
		s := survey{gaps: g}
		for h := int32(3 * lo); h < int32(3*hi) && ctx.Err() == nil; h++ {
			if twin := g.mesh.Twin(h); twin < h {
				s.walk(side{sideOf(m.Faces[h/3], int(h%3)), h / 3}, twin < 0)
			}
		}
		return s.bridges
	})
	if err != nil || len(bridges) == 0 {
		return err
	}
	var touching []side // edges that need no bridge, as they lie on the other bank
	for i, b := range bridges {
		if i == 0 || bridges[i-1].side != b.side {
			m.tally.bridged++
		}
		if max(vec.Chord(b.near[0], b.far[0]), vec.Chord(b.near[1], b.far[1])) <= min(m.tolerance.bridge, featureShare*m.triangle(m.Faces[b.face]).width()) {
			touching = append(touching, b.side)
			continue
		}
		m.addBridge(b)
	}
	m.tolerance.least = m.tolerance.bridge
	_, err = m.stitch(ctx, append(m.openEdges(), slices.Compact(touching)...))
	return err
}

// addBridge adds two triangles, or one if the gap closes at an end.
func (m *mender) addBridge(b bridge) {
	n := int32(len(m.Vertices))
	m.Vertices = append(m.Vertices, b.near[0], b.near[1], b.far[1], b.far[0])
	switch closed := min(m.tolerance.bridge, featureShare*b.far.length()); {
	case vec.Chord(b.near[0], b.far[0]) < closed/16:
		m.Faces = append(m.Faces, [3]int32{n, n + 1, n + 2})
	case vec.Chord(b.near[1], b.far[1]) < closed/16:
		m.Faces = append(m.Faces, [3]int32{n, n + 1, n + 3})
	default:
		m.Faces = append(m.Faces, [3]int32{n, n + 1, n + 2}, [3]int32{n, n + 2, n + 3})
	}
	for len(m.InputFace) < len(m.Faces) {
		m.InputFace = append(m.InputFace, -1)
	}
}

// gaps is what the search for bridges knows of the mesh.
type gaps struct {
	*mender
	width float64
	mesh  *trimesh.Mesh
	part  []int32 // of each face
	parts int
	tree  *bvh.Tree
}

func newGaps(m *mender, width float64) *gaps {
	g := &gaps{mender: m, width: width * (1 + 1e-9), mesh: trimesh.New(m.Vertices, m.Faces)} // a gap of just that width counts
	g.part, g.parts = g.mesh.Parts()
	boxes := make([]r3.Box, len(m.Faces))
	for i, f := range m.Faces {
		t := m.triangle(f)
		boxes[i] = vec.BoxOf(t[:]...)
	}
	g.tree = bvh.OfBoxes(boxes)
	return g
}

// survey looks for bridges, along one edge at a time.
type survey struct {
	*gaps
	bridges []bridge

	from     side
	line     segment
	banks    []int32 // faces that a bridge from it may reach
	shortest float64 // share of the edge that is worth a bridge
	lastBank int32   // of the last bridge
}

func (s *survey) walk(from side, open bool) {
	if !open && s.parts == 1 {
		return
	}
	s.from, s.line, s.lastBank = from, s.segment(from.edge), -1
	s.banks = s.tree.Overlapping(vec.Widen(vec.BoxOf(s.line[:]...), s.width), s.banks)
	isHome := func(f int32) bool { return s.part[f] == s.part[from.face] }
	if open {
		home := s.surroundings()
		isHome = func(f int32) bool { return home[f] }
	}
	s.banks = slices.DeleteFunc(s.banks, func(f int32) bool { return isHome(f) || apart(s.line, s.triangle(s.Faces[f]), s.width) })
	if len(s.banks) == 0 {
		return
	}
	// A face much further from the middle than the closest one is nowhere the closest.
	middle, length := s.line.at(0.5), s.line.length()
	_, least := s.closestBank(middle)
	s.banks = slices.DeleteFunc(s.banks, func(f int32) bool { return s.triangle(s.Faces[f]).distance(middle) > least+length })
	s.shortest = min(max(s.width/length/16, 1.0/4096), 1.0/16)
	s.span(0, 1)
}

// surroundings returns the faces that the edge reaches along the surface without going far from itself.
func (s *survey) surroundings() map[int32]bool {
	home := map[int32]bool{s.from.face: true}
	for open := []int32{s.from.face}; len(open) > 0; open = open[1:] {
		for h := 3 * open[0]; h < 3*open[0]+3; h++ {
			if s.line.gap(s.segment(sideOf(s.Faces[h/3], int(h%3)))) > 2*s.width {
				continue
			}
			for twin := s.mesh.Twin(h); twin >= 0 && twin != h; twin = s.mesh.Twin(twin) {
				if !home[twin/3] {
					home[twin/3], open = true, append(open, twin/3)
				}
			}
		}
	}
	return home
}

// span bridges the edge between two fractions of its length, halving until one face is the closest bank all along.
func (s *survey) span(from, to float64) {
	near, middle := segment{s.line.at(from), s.line.at(to)}, (from+to)/2
	bank, gap := s.closestBank(s.line.at(middle))
	if gap > s.width+near.length()/2 {
		return
	}
	t := s.triangle(s.Faces[bank])
	far, isLast := segment{t.closest(near[0]), t.closest(near[1])}, to-from <= s.shortest
	fits := true
	for k, end := range near {
		_, least := s.closestBank(end)
		length := vec.Chord(end, far[k])
		fits = fits && length <= s.width && (isLast || length <= least+s.width/16)
	}
	switch {
	case fits:
		s.add(bridge{s.from, near, far}, bank)
	case !isLast:
		s.span(from, middle)
		s.span(middle, to)
	}
}

func (s *survey) closestBank(p r3.Vec) (closest int32, least float64) {
	for i, f := range s.banks {
		if d := s.triangle(s.Faces[f]).distance(p); i == 0 || d < least {
			closest, least = f, d
		}
	}
	return closest, least
}

// add records a bridge, or widens the last one. A bridge to a single point would join nothing.
func (s *survey) add(b bridge, bank int32) {
	if b.far.length() < b.near.length()/16 {
		return
	}
	if last := len(s.bridges) - 1; bank == s.lastBank && s.bridges[last].near[1] == b.near[0] {
		s.bridges[last].near[1], s.bridges[last].far[1] = b.near[1], b.far[1]
		return
	}
	s.bridges, s.lastBank = append(s.bridges, b), bank
}
