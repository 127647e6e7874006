package implicit

import (
	"math"
	"slices"
	"unique"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const blockNodes = blockCells + 1

// A piece is the mesh of one block.
type piece struct {
	mesh
	shared []int32 // the vertices that other cells may find too, at exactly the same place
}

// A marcher meshes one block after another.
type marcher struct {
	*grid
	loops    *[256][][]cubeEdge
	block    node
	piece    piece
	samples  [blockNodes * blockNodes * blockNodes]sample
	visit    int32 // counts the blocks
	cutter   cutter
	branches map[formula.Set]branch
}

// A sample is what is known at a node.
type sample struct {
	value    float64
	negative formula.Set // the splits that are
	vertices [3]int32    // on the edges above it, or −1
	visit    int32       // stale unless it is the marcher's
}

func (m *marcher) march(block node) piece {
	m.visit++
	m.block, m.piece = block, piece{}
	m.marchCube(block, blockCells)
	return m.piece
}

func (m *marcher) marchCube(low node, size int) {
	const smallestTested = 4 // below this, sampling is cheaper than ruling out
	for c := range 8 {
		switch child := low.corner(c, size/2); {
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
		s.value, s.negative = m.evaluate(m.position(n))
		s.vertices, s.visit = [3]int32{-1, -1, -1}, m.visit
	}
	return s
}

// evaluate returns the field's value, with a sign even where it is undefined, and the splits that are negative.
func (m *marcher) evaluate(q r3.Vec) (value float64, negative formula.Set) {
	if m.splits == nil {
		value = m.field.Value(q)
	} else {
		value, negative = m.splits.Sample(q)
	}
	m.piece.metUndefined = m.piece.metUndefined || math.IsNaN(value)
	return orElse(value, m.undefined), negative
}

// branch returns the smooth piece of the field where the given splits are negative.
func (m *marcher) branch(negative formula.Set) branch {
	b, ok := m.branches[negative]
	if !ok && m.splits != nil {
		b = unique.Make(m.splits.Branch(negative))
		m.branches[negative] = b
	}
	return b
}

// marchCell meshes a cell: by the table of marching cubes, unless it is cut or divided.
func (m *marcher) marchCell(cell node) {
	negative, splits, isPlain := 0, m.sample(cell).negative, !m.uneven[cubeAt(cell)]
	for c := range 8 {
		s := m.sample(cell.corner(c, 1))
		if isPlain = isPlain && s.negative == splits; s.value < 0 {
			negative |= 1 << c
		}
	}
	before := len(m.piece.faces)
	if !isPlain {
		m.marchLeaves(cubeAt(cell))
		negative = 0
	}
	for _, loop := range m.loops[negative] {
		var room [12]int32
		polygon := room[:len(loop)]
		for i, e := range loop {
			polygon[i] = m.vertex(cell.corner(e.corner, 1), e.axis)
		}
		// A loop of more than five may cross one side of the cell twice.
		m.fill(polygon, m.branch(splits), len(loop) > 5)
	}
	if len(m.piece.faces) > before {
		m.piece.cells++
	}
}

// vertex returns the vertex on the edge from a node up along an axis.
func (m *marcher) vertex(from node, axis int) int32 {
	s := m.sample(from)
	if s.vertices[axis] >= 0 {
		return s.vertices[axis]
	}
	to := from.corner(1<<axis, 1)
	q, kind := crossing(m.signed, m.position(from), m.position(to), s.value, m.sample(to).value)
	index := m.piece.add(m.frame.toSpace(q), kind)
	if from[(axis+1)%3]%blockCells == 0 || from[(axis+2)%3]%blockCells == 0 || m.splits != nil || len(m.divided) > 0 {
		m.piece.shared = append(m.piece.shared, index)
	}
	s.vertices[axis] = index
	return index
}

// crossing finds where the sign changes between two points, by false position
// (Anderson and Björck's kind), with bisection where that is slow or meets an
// infinity. The change is no zero unless the values shrink as it is closed in on.
func crossing(signed func(r3.Vec) float64, from, to r3.Vec, fa, fb float64) (r3.Vec, vertexKind) {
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
		f := signed(between(from, to, t))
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
	// A zero has small values on both sides, or on one if the field is undefined on the other.
	if near, far := min(math.Abs(least[0]), math.Abs(least[1])), max(math.Abs(least[0]), math.Abs(least[1])); near > small || far > small && vec.Finite(far) {
		return between(from, to, b), offSurface
	}
	return between(from, to, b), onSurface
}

// fill covers one loop of a cell with triangles. It needs a vertex in its middle if a diagonal could be a neighbour's too.
func (m *marcher) fill(polygon []int32, b branch, needsMiddle bool) {
	p := &m.piece
	if len(polygon) < 3 || !slices.ContainsFunc(polygon, func(v int32) bool { return p.kinds[v] != offSurface }) {
		return
	}
	if !needsMiddle {
		p.fanFromCorner(polygon, b)
		return
	}
	centre, reach := p.centroid(polygon), 0.0
	for _, v := range polygon {
		reach = max(reach, vec.Chord(centre, p.vertices[v]))
	}
	if foot, ok := m.projectNearby(centre, reach); ok {
		centre = foot.point
	}
	p.fanRound(p.add(centre, onSurface), polygon, b)
}
