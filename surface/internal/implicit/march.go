package implicit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

const blockNodes = blockCells + 1

// A piece is the mesh of one block.
type piece struct {
	mesh
	shared []sharedVertex
}

// A sharedVertex lies on a side of its block, where other blocks find it too.
type sharedVertex struct {
	edge  gridEdge
	index int32
}

// A gridEdge is a node's three indices and an axis.
type gridEdge [4]int32

// A marcher meshes one block after another.
type marcher struct {
	*grid
	loops   *[256][][]cubeEdge
	block   node
	piece   piece
	samples [blockNodes * blockNodes * blockNodes]sample
	visit   int32 // counts the blocks
}

// A sample is what is known at a node.
type sample struct {
	value    float64
	vertices [3]int32 // on the edges above it, or −1
	visit    int32    // stale unless it is the marcher's
}

func (m *marcher) march(block node) piece {
	m.visit++
	m.block, m.piece = block, piece{}
	m.marchCube(block, blockCells)
	return m.piece
}

func (m *marcher) marchCube(cube node, size int) {
	const smallestTested = 4 // below this, sampling is cheaper than ruling out
	for c := range 8 {
		switch child := cube.corner(c, size/2); {
		case size == 2:
			if m.holds(child) {
				m.marchCell(child)
			}
		case size/2 < smallestTested || m.mayCross(child, size/2):
			m.marchCube(child, size/2)
		}
	}
}

func (m *marcher) sample(n node) *sample {
	s := &m.samples[n[0]-m.block[0]+blockNodes*(n[1]-m.block[1]+blockNodes*(n[2]-m.block[2]))]
	if s.visit != m.visit {
		*s = sample{m.signed(m.position(n)), [3]int32{-1, -1, -1}, m.visit}
		m.piece.metUndefined = m.piece.metUndefined || s.value == m.undefined
	}
	return s
}

func (m *marcher) marchCell(cell node) {
	negative := 0
	for c := range 8 {
		if m.sample(cell.corner(c, 1)).value < 0 {
			negative |= 1 << c
		}
	}
	for _, loop := range m.loops[negative] {
		var room [12]int32
		polygon := room[:len(loop)]
		for i, e := range loop {
			polygon[i] = m.vertex(cell.corner(e.corner, 1), e.axis)
		}
		m.fill(polygon)
	}
}

// vertex returns the vertex on the edge from a node up along an axis.
func (m *marcher) vertex(from node, axis int) int32 {
	s := m.sample(from)
	if s.vertices[axis] >= 0 {
		return s.vertices[axis]
	}
	to := from.corner(1<<axis, 1)
	q, kind := m.crossing(m.position(from), m.position(to), s.value, m.sample(to).value)
	index := m.piece.add(m.frame.toSpace(q), kind)
	if from[(axis+1)%3]%blockCells == 0 || from[(axis+2)%3]%blockCells == 0 {
		edge := gridEdge{int32(from[0]), int32(from[1]), int32(from[2]), int32(axis)}
		m.piece.shared = append(m.piece.shared, sharedVertex{edge, index})
	}
	s.vertices[axis] = index
	return index
}

// crossing finds where the sign changes between two points, by false position
// (Anderson and Björck's kind), with bisection where that is slow or meets an
// infinity. The change is no zero unless the values shrink as it is closed in on.
func (s *Surface) crossing(from, to r3.Vec, fa, fb float64) (r3.Vec, vertexKind) {
	const narrow, fastSteps = 1e-11, 8
	zero, small := 1e-12*min(math.Abs(fa), math.Abs(fb), 1e300), 0.0
	for _, f := range [2]float64{fa, fb} {
		if vec.Finite(f) {
			small = max(small, 0.01*math.Abs(f))
		}
	}
	a, b, least := 0.0, 1.0, [2]float64{fa, fb} // least: the true values at a and b, as fa gets scaled
	for i := 0; math.Abs(b-a) > narrow; i++ {
		t := b - fb*(b-a)/(fb-fa)
		if !((t-a)*(t-b) < 0) || i >= fastSteps && i%2 == 0 {
			t = (a + b) / 2
		}
		f := s.signed(between(from, to, t))
		if math.Abs(f) <= zero {
			return between(from, to, t), onSurface
		}
		switch shrink := 1 - f/fb; {
		case f < 0 != (fb < 0):
			a, fa, least[0] = b, fb, least[1]
		case shrink > 0:
			fa *= shrink
		default:
			fa /= 2
		}
		b, fb, least[1] = t, f, f
	}
	if min(math.Abs(least[0]), math.Abs(least[1])) > small {
		return between(from, to, b), offSurface
	}
	return between(from, to, b), onSurface
}

// fill covers one loop of a cell with triangles.
func (m *marcher) fill(polygon []int32) {
	p := &m.piece
	if !slices.ContainsFunc(polygon, func(v int32) bool { return p.kinds[v] != offSurface }) {
		return
	}
	if m.creased {
		if tip, ok := m.creasePoint(polygon); ok {
			p.fanRound(p.add(tip, onCrease), polygon)
			return
		}
	}
	if len(polygon) <= 5 {
		p.fanFromCorner(polygon)
		return
	}
	// A longer loop may cross one side of the cell twice, and a diagonal there could be its neighbour's too.
	centre := p.centroid(polygon)
	if foot, ok := m.projectNearby(centre, m.cell); ok {
		centre = foot.point
	}
	p.fanRound(p.add(centre, onSurface), polygon)
}

// creasePoint finds where the tangent planes of a loop meet, if they differ as
// they do across a crease or round a corner (Kobbelt and others, 2001).
func (m *marcher) creasePoint(polygon []int32) (r3.Vec, bool) {
	const sharp = 0.9 // the cosine of about 25°
	var normals [12]r3.Vec
	bend := 1.0
	for i, v := range polygon {
		normals[i] = m.normalAt(m.piece.vertices[v])
		if m.piece.kinds[v] == offSurface {
			return r3.Vec{}, false
		}
		for _, other := range normals[:i] {
			bend = min(bend, r3.Dot(other, normals[i]))
		}
	}
	if !(bend < sharp) {
		return r3.Vec{}, false
	}
	// Damped steps toward the least-squares point leave it at the centroid along the crease.
	const damping, steps = 0.01, 6
	rows := [3]r3.Vec{{X: damping}, {Y: damping}, {Z: damping}}
	for _, n := range normals[:len(polygon)] {
		for k, c := range array(n) {
			rows[k] = r3.Add(rows[k], r3.Scale(c, n))
		}
	}
	system, _ := NewFrame(r3.Vec{}, rows)
	centre := m.piece.centroid(polygon)
	tip := centre
	for range steps {
		var pull r3.Vec
		for i, v := range polygon {
			pull = r3.Add(pull, r3.Scale(r3.Dot(normals[i], r3.Sub(m.piece.vertices[v], tip)), normals[i]))
		}
		tip = r3.Add(tip, system.toField(pull))
	}
	foot, ok := m.projectNearby(tip, m.cell/4)
	return foot.point, ok && squaredDistance(foot.point, centre) < 4*m.cell*m.cell
}
