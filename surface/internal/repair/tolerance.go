package repair

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/unionfind"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// crackWidth is the widest crack that is closed beyond what rounding explains, as a fraction of the
	// diagonal of its assembly. A larger one mends sloppier exports, and welds more real slits.
	crackWidth = 5e-5
	// featureShare limits any crack to a share of the faces beside it, so that fine detail survives.
	featureShare = 0.25
	// foldShare is that share where the file already joins both banks by another way, unless rounding
	// explains the gap. Such a gap is more often a slit or a fold than a crack.
	foldShare = 0.01
	// maxNarrowings bounds the searches for assemblies. Each drops one scale of outlying parts.
	maxNarrowings = 6
)

// tolerance says how wide a crack may be. A part is a set of faces that the file joins, and an
// assembly is a set of parts that only cracks separate. In a soup each face is a part, so sizes come from
// assemblies. These depend on the tolerance in turn: it starts from the whole mesh, and narrows until they agree.
type tolerance struct {
	precision
	partOf []int32   // by input face
	boxes  []r3.Box  // by part
	width  []float64 // by part
	joined []edge    // pairs of parts that have been welded or stitched
	whole  float64   // the width if all were one assembly
	bridge float64   // the width for a bridge, which is in no part
	least  float64   // the width that holds even within a part: none, until there are bridges
}

func (m *mender) newTolerance(inputFaces int, gap float64) *tolerance {
	sets := unionfind.New(len(m.Vertices))
	for _, f := range m.Faces {
		sets.Join(f[0], f[1])
		sets.Join(f[0], f[2])
	}
	labels, count := sets.Labels()
	t := &tolerance{
		precision: inferPrecision(m.Vertices), partOf: make([]int32, inputFaces),
		boxes: slices.Repeat([]r3.Box{vec.BoxOf()}, count), width: make([]float64, count),
	}
	for v, part := range labels {
		vec.Include(&t.boxes[part], m.Vertices[v])
	}
	for i, f := range m.Faces {
		t.partOf[m.InputFace[i]] = labels[f[0]]
	}
	t.whole = crackWidth * vec.Norm(vec.BoxOf(m.Vertices...).Size())
	t.bridge = min(t.whole, gap/16)
	return t
}

// narrow gives each part the width of its assembly, if the pairs of parts were joined too.
// It reports whether that is much less than before for any of those.
func (t *tolerance) narrow(pairs []edge) bool {
	const much = 0.9
	sets := unionfind.New(len(t.boxes))
	for _, pair := range slices.Concat(t.joined, pairs) {
		sets.Join(pair[0], pair[1])
	}
	assemblyOf, count := sets.Labels()
	boxes := slices.Repeat([]r3.Box{vec.BoxOf()}, count)
	for part, a := range assemblyOf {
		boxes[a] = vec.Union(boxes[a], t.boxes[part])
	}
	before := slices.Clone(t.width)
	for part, a := range assemblyOf {
		t.width[part] = crackWidth * vec.Norm(boxes[a].Size())
	}
	return slices.ContainsFunc(pairs, func(pair edge) bool { return t.width[pair[0]] < much*before[pair[0]] })
}

// settle repeats a search, which returns the pairs of parts that it would join, until the widths agree with it.
func (t *tolerance) settle(search func() ([]edge, error)) error {
	for part := range t.width {
		t.width[part] = t.whole
	}
	for round := 1; ; round++ {
		pairs, err := search()
		if err != nil || len(pairs) == 0 {
			return err
		}
		if pairs = slices.Compact(pairs); !t.narrow(pairs) || round == maxNarrowings {
			t.joined = append(t.joined, pairs...)
			return nil
		}
	}
}

// part returns that of a face, or -1 for a bridge.
func (m *mender) part(face int32) int32 {
	if input := m.InputFace[face]; input >= 0 {
		return m.tolerance.partOf[input]
	}
	return -1
}

// reach is how far a corner or a side may move to close a crack.
type reach struct {
	other, own float64 // toward another part, and toward its own
}

// rounding returns the width that is a crack at a point, whatever lies beside it.
func (t *tolerance) rounding(p r3.Vec) float64 { return max(t.least, t.crack(p)) }

// reachAt returns the reach at a vertex of a part, beside a feature of some size.
func (t *tolerance) reachAt(p r3.Vec, part int32, feature float64) reach {
	width, rounding := t.bridge, 0.0
	if part >= 0 {
		width, rounding = t.width[part], t.rounding(p)
	}
	other := min(max(width, rounding), featureShare*feature)
	return reach{other, min(other, max(rounding, foldShare*feature))}
}
