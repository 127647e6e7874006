package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
)

const lasMagic = "LASF"

// These are offsets in the header of a LAS file, which is little-endian.
const (
	lasMinorVersion = 25
	lasPoints       = 96
	lasFormat       = 104
	lasRecord       = 105
	lasCount        = 107
	lasScale        = 131
	lasOffset       = 155
	lasHeader       = 227
	lasLongCount    = 247 // from version 1.4
)

// lasFormats has, for each format of a point, its least size and the offset of its colour.
var lasFormats = []struct{ size, color int }{{20, 0}, {28, 0}, {26, 20}, {34, 28}, {57, 0}, {63, 28}, {30, 0}, {36, 30}, {38, 30}, {59, 0}, {67, 30}}

func readLAS(_ context.Context, f *file) (*Content, error) {
	if len(f.data) < lasHeader || f.data[lasMinorVersion] >= 4 && len(f.data) < lasLongCount+8 {
		return nil, endsWithin("its LAS header")
	}
	h := fields{data: f.data}
	kind, size, count := int(f.data[lasFormat]), h.whole(uint16Type, lasRecord), h.whole(uint32Type, lasCount)
	if f.data[lasMinorVersion] >= 4 {
		count = cmp.Or(h.whole(uint64Type, lasLongCount), count)
	}
	const compressed = 0xc0
	switch {
	case kind&compressed != 0:
		return nil, errors.New("this is a LAZ file, which is compressed LAS; convert it with laszip -i in.laz -o out.las, or pdal translate in.laz out.las")
	case kind >= len(lasFormats) || size < lasFormats[kind].size:
		return nil, fmt.Errorf("the points are in format %d and of %d bytes, which LAS does not define; export the file again", kind, size)
	}
	in := cursor{data: f.data}
	in.take(h.whole(uint32Type, lasPoints), 1, "bytes before the points")
	records := fields{data: in.take(count, size, "points")}
	if err := cmp.Or(in.err, checkVertices(count)); err != nil {
		return nil, err
	}
	c := &Content{}
	if records.data = dropWithheld(records.data, size, kind, f.data[lasMinorVersion]); len(records.data) < count*size {
		c.note("left out the points that the file marks as withheld (%d)", count-len(records.data)/size)
		count = len(records.data) / size
	}
	c.Vertices = hugepage.Make[r3.Vec](count)
	scale, offset := h.vector(float64Type, lasScale), h.vector(float64Type, lasOffset)
	for i := range c.Vertices {
		p := records.vector(int32Type, i*size)
		c.Vertices[i] = r3.Add(offset, r3.Vec{X: p.X * scale.X, Y: p.Y * scale.Y, Z: p.Z * scale.Z})
	}
	keep := func(name string, t scalar, at, mask int) []float64 {
		values := make([]float64, count)
		for i := range values {
			values[i] = float64(records.whole(t, i*size+at) & mask)
		}
		c.File.Arrays = append(c.File.Arrays, shape.Array{Name: name, Integer: true, Components: 1, Values: values})
		return values
	}
	keep("intensity", uint16Type, 12, 0xffff)
	if kind < 6 {
		keep("classification", uint8Type, 15, 0x1f)
	} else {
		keep("classification", uint8Type, 16, 0xff)
	}
	if at := lasFormats[kind].color; at > 0 {
		red, green, blue := keep("red", uint16Type, at, 0xffff), keep("green", uint16Type, at+2, 0xffff), keep("blue", uint16Type, at+4, 0xffff)
		if slices.ContainsFunc(slices.Concat(red, green, blue), func(x float64) bool { return x != 0 }) {
			c.File.Paint = &shape.Paint{Colors: toColors(true, red, green, blue)}
		}
	}
	return c, checkPoints(c.Vertices)
}

// dropWithheld removes, in place, the records of points that are flagged as deleted. Version 1.0 has no such flag.
func dropWithheld(records []byte, size, kind int, minorVersion byte) []byte {
	const flags = 15
	withheld := byte(0x80)
	if kind >= 6 {
		withheld = 0x04
	}
	kept := records[:0]
	for record := range slices.Chunk(records, size) {
		if minorVersion == 0 || record[flags]&withheld == 0 {
			kept = append(kept, record...)
		}
	}
	return kept
}
