package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// These are FreeSurfer's files of data on a surface: curv, annot and label.

// isCurv tells a curv file from an old surface by its one value for each vertex.
func isCurv(h *head) bool {
	return startsWith(quadMagic)(h) && len(h.raw) >= 15 && string(h.raw[11:15]) == "\x00\x00\x00\x01"
}

func readCurv(_ context.Context, f *file) (*Content, error) {
	in := cursor{data: f.data[len(quadMagic):], bigEndian: true}
	vertices := in.whole(int32Type)
	in.take(2, 4, "counts")
	c := newFreeSurfer(f)
	c.File.Arrays = []shape.Array{{Components: 1, Values: in.tuples(float32Type, vertices, 1, "values")}}
	return c, in.err
}

// isAnnotation knows a file that has no magic number: a count, then each vertex's number and colour.
func isAnnotation(h *head) bool {
	const looked = 16
	in := cursor{data: h.raw, bigEndian: true}
	count, inOrder := in.whole(int32Type), true
	for i := range min(count, looked) {
		inOrder = inOrder && in.whole(int32Type) == i
		in.whole(int32Type)
	}
	return h.binary && count > 2 && count <= maxVertices && (inOrder && in.err == nil || h.extension == ".annot")
}

// readAnnotation gives each vertex the number of its colour in the file's table. FreeSurfer leaves the medial wall
// with a colour that is not there, and calls it unknown. So such a vertex takes the label "unknown", or NaN if there is none.
func readAnnotation(_ context.Context, f *file) (*Content, error) {
	in := cursor{data: f.data, bigEndian: true}
	pairs := in.tuples(int32Type, in.whole(int32Type), 2, "vertices")
	if in.err == nil && len(in.data) == 0 {
		return nil, errors.New("the annotation has no colour table, and may be cut short; copy it again, or save it with its table")
	}
	in.whole(int32Type) // the tag of the table
	labels := readColorTable(&in)
	if in.err != nil {
		return nil, in.err
	}
	byColor := map[float64]float64{}
	for _, l := range slices.Backward(labels) {
		byColor[float64(int(l.Color.R)|int(l.Color.G)<<8|int(l.Color.B)<<16)] = float64(l.Value)
	}
	unknown := math.NaN()
	if i := slices.IndexFunc(labels, func(l shape.Label) bool { return strings.EqualFold(l.Name, "unknown") }); i >= 0 {
		unknown = float64(labels[i].Value)
	}
	values := slices.Repeat([]float64{unknown}, len(pairs)/2)
	for pair := range slices.Chunk(pairs, 2) {
		if pair[0] < 0 || pair[0] >= float64(len(values)) {
			return nil, fmt.Errorf("the annotation names vertex %.0f, but counts %d; it is damaged, so copy or export it again", pair[0], len(values))
		}
		if value, ok := byColor[pair[1]]; ok {
			values[int(pair[0])] = value
		}
	}
	c := newFreeSurfer(f)
	c.File.Arrays = []shape.Array{{Integer: true, Components: 1, Values: values, Labels: labels}}
	return c, nil
}

// readColorTable reads the first version, which starts with its count, or the second, which numbers its entries.
func readColorTable(in *cursor) (labels []shape.Label) {
	text := func() string {
		name, _, _ := bytes.Cut(in.take(in.whole(int32Type), 1, "characters of a name"), []byte{0})
		return toName(name)
	}
	count := in.whole(int32Type)
	numbered := count < 0
	if numbered {
		in.whole(int32Type) // the highest number
	}
	text() // the file that the table came from
	if numbered {
		count = in.whole(int32Type)
	}
	for i := 0; i < count && in.err == nil; i++ {
		label := shape.Label{Value: i}
		if numbered {
			label.Value = in.whole(int32Type)
		}
		label.Name = text()
		if channels := in.tuples(int32Type, 4, 1, "numbers of a colour"); in.err == nil {
			label.Color = toColor(math.MaxUint8, channels[:3]...)
			labels = append(labels, label)
		}
	}
	return labels
}

var (
	hasLabelTitle = opensWith(`#!ascii\s+label\b`)
	hasLabelRows  = opensWith(`(#[^\r\n]*\s+)?\d+[ \t]*[\r\n]\s*-?\d+([ \t]+[-+.,\de]+){4}[ \t]*([\r\n]|\z)`)
)

// isLabel goes by the rows only where the file cannot be meant as a cloud, which may have the same.
func isLabel(h *head) bool {
	return hasLabelTitle(h) || (h.purpose == forData || h.extension == ".label") && hasLabelRows(h)
}

// readLabel reads a count, and for each vertex its number, its position and a value.
func readLabel(_ context.Context, f *file) (*Content, error) {
	c, s := newFreeSurfer(f), scanner{text: f.text()}
	s.nextLine()
	count := s.count()
	for c.Listed = []int{}; s.nextLine(); s.number() {
		c.Listed, c.Vertices = append(c.Listed, s.whole()), append(c.Vertices, s.point())
	}
	if s.err == nil && len(c.Listed) != count {
		return nil, wrongCount(count, len(c.Listed), "vertices")
	}
	return c, s.err
}
