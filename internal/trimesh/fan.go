package trimesh

import "slices"

// across yields the corners at the tail of h in the faces next to that of h.
// A corner is named by the half-edge that leaves it.
func (m *Mesh) across(h int32) func(func(int32) bool) {
	return func(yield func(int32) bool) {
		vertex := m.tail(h)
		for _, edge := range [2]int32{h, previous(h)} {
			for corner := range m.twins(edge) {
				if m.tail(corner) != vertex {
					corner = next(corner)
				}
				if !yield(corner) {
					return
				}
			}
		}
	}
}

// fan returns, in the given memory, the corners at the tail of h that are joined to it by edges.
func (m *Mesh) fan(h int32, memory []int32) []int32 {
	corners := append(memory[:0], h)
	for i := 0; i < len(corners); i++ {
		for corner := range m.across(corners[i]) {
			if !slices.Contains(corners, corner) {
				corners = append(corners, corner)
			}
		}
	}
	return corners
}

// Around returns a spot as each face that holds it has it: the whole fan, if it is at a
// vertex. Where the fan spans more than π, walks from one of its faces cannot go every way.
func (m *Mesh) Around(s Spot) []Spot {
	spots := []Spot{s}
	for h := 3 * s.Face; h < 3*s.Face+3; h++ {
		if a, b, _ := m.corners(h); Chord(a, s.At) <= inset*Chord(a, b) {
			for _, corner := range m.fan(h, nil)[1:] {
				spots = append(spots, Spot{s.At, corner / 3})
			}
		}
	}
	return spots
}

// Fans calls visit with a spot for each fan of faces round a vertex. A vertex
// where sheets are pinched together has several, and an unused one has none.
func (m *Mesh) Fans(visit func(vertex int32, spot Spot)) {
	seen := make([]bool, len(m.edges))
	var open []int32
	for h := range int32(len(m.edges)) {
		if seen[h] {
			continue
		}
		visit(m.tail(h), Spot{m.Vertices[m.tail(h)], h / 3})
		seen[h] = true
		for open = append(open, h); len(open) > 0; {
			last := open[len(open)-1]
			open = open[:len(open)-1]
			for corner := range m.across(last) {
				if !seen[corner] {
					seen[corner] = true
					open = append(open, corner)
				}
			}
		}
	}
}
