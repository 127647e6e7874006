package format

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz/lzma"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// vtkXML is a .vtp, .vtu or .vti file.
type vtkXML struct {
	Type       string         `xml:"type,attr"`
	ByteOrder  string         `xml:"byte_order,attr"`
	HeaderType string         `xml:"header_type,attr"`
	Compressor string         `xml:"compressor,attr"`
	Poly       []vtkPiece     `xml:"PolyData>Piece"`
	Grid       []vtkPiece     `xml:"UnstructuredGrid>Piece"`
	Image      vtkImage       `xml:"ImageData"`
	Fields     []vtkDataArray `xml:"PolyData>FieldData>Array"`
	GridFields []vtkDataArray `xml:"UnstructuredGrid>FieldData>Array"`
	Appended   struct {
		Encoding string `xml:"encoding,attr"`
	} `xml:"AppendedData"`

	file     *file
	appended []byte
	offsets  []int // in it, of all arrays, in order
}

type vtkPiece struct {
	Extent                             string `xml:",attr"`
	NumberOfPoints                     int    `xml:",attr"`
	NumberOfCells                      int    `xml:",attr"`
	NumberOfVerts                      int    `xml:",attr"`
	NumberOfLines                      int    `xml:",attr"`
	NumberOfPolys                      int    `xml:",attr"`
	NumberOfStrips                     int    `xml:",attr"`
	Points, PointData, CellData        vtkSection
	Cells, Verts, Lines, Polys, Strips vtkSection
}

type vtkSection struct {
	Scalars string         `xml:",attr"`
	Tensors string         `xml:",attr"`
	Arrays  []vtkDataArray `xml:"DataArray"`
}

type vtkDataArray struct {
	Type       string `xml:"type,attr"`
	Name       string `xml:",attr"`
	Components string `xml:"NumberOfComponents,attr"` // may be empty
	Format     string `xml:"format,attr"`
	Offset     string `xml:"offset,attr"`
	Text       []byte `xml:",chardata"`
}

func readVTKXML(ctx context.Context, f *file) (*Content, error) {
	d := &vtkXML{file: f}
	if err := d.parse(toUTF8(f.data)); err != nil {
		return nil, err
	}
	pieces := slices.Concat(d.Poly, d.Grid, d.Image.Pieces)
	if d.Type != "PolyData" && d.Type != "UnstructuredGrid" && len(pieces) == 0 {
		return nil, fmt.Errorf("this is VTK's %.40q, which is not read; in ParaView, apply Contour or Extract Surface, and save that as .vtp", d.Type)
	}
	for _, p := range pieces {
		for _, section := range []vtkSection{p.Points, p.PointData, p.CellData, p.Cells, p.Verts, p.Lines, p.Polys, p.Strips} {
			for _, a := range section.Arrays {
				d.offsets = append(d.offsets, a.offset())
			}
		}
	}
	for _, a := range slices.Concat(d.Fields, d.GridFields) {
		d.offsets = append(d.offsets, a.offset())
	}
	slices.Sort(d.offsets)
	if len(d.Image.Pieces) > 0 {
		return d.volume(ctx)
	}
	g := &vtkGrid{}
	for i := range pieces {
		if err := cmp.Or(d.addPiece(g, &pieces[i]), ctx.Err()); err != nil {
			return nil, err
		}
	}
	c, err := g.content(ctx)
	if err == nil {
		c.File.Space = d.space()
	}
	return c, err
}

// parse sets the appended data aside first, since raw bytes are not XML.
func (d *vtkXML) parse(text []byte) error {
	if start := bytes.Index(text, []byte("<AppendedData")); start >= 0 {
		end := bytes.LastIndex(text, []byte("</AppendedData>"))
		if end < start {
			return endsWithin("its appended data")
		}
		opening, data, _ := bytes.Cut(text[start:end], []byte("_"))
		text, d.appended = slices.Concat(text[:start], opening, text[end:]), data
	}
	var syntax *xml.SyntaxError
	if err := newXMLDecoder(text).Decode(d); errors.As(err, &syntax) || errors.Is(err, io.EOF) {
		return damaged("the VTK file", err)
	} else if err != nil {
		return damaged("a count in the VTK file", err)
	}
	return nil
}

func (d *vtkXML) addPiece(g *vtkGrid, p *vtkPiece) error {
	first, firstCell := len(g.points), len(g.types)
	if p.NumberOfPoints == 0 {
		return nil
	}
	if len(p.Points.Arrays) == 0 {
		return cutShort(p.NumberOfPoints, 0, "points")
	}
	coordinates, err := d.numbers(&p.Points.Arrays[0], p.NumberOfPoints, 3)
	if err != nil {
		return err
	}
	points, err := toPoints(coordinates)
	if g.points = append(g.points, points...); err != nil {
		return err
	}
	// Arrays count the cells in this order.
	for _, list := range []struct {
		section     vtkSection
		count, kind int
	}{
		{p.Cells, p.NumberOfCells, 0}, {p.Verts, p.NumberOfVerts, vtkPolyVertex}, {p.Lines, p.NumberOfLines, vtkPolyLine},
		{p.Polys, p.NumberOfPolys, vtkPolygon}, {p.Strips, p.NumberOfStrips, vtkStrip},
	} {
		if err := d.addCells(g, list.section, list.count, list.kind, first); err != nil {
			return err
		}
	}
	g.colors = p.PointData.Scalars
	return cmp.Or(checkVertices(len(g.points)),
		d.addArrays(g, p.PointData, false, first, len(points)), d.addArrays(g, p.CellData, true, firstCell, len(g.types)-firstCell))
}

// addCells adds cells of one kind or, if that is 0, of the types that the section lists.
func (d *vtkXML) addCells(g *vtkGrid, section vtkSection, count, kind, first int) error {
	if count == 0 {
		return nil
	}
	named := func(name string, count int) ([]float64, error) {
		i := slices.IndexFunc(section.Arrays, func(a vtkDataArray) bool { return strings.EqualFold(a.Name, name) })
		if i < 0 {
			return nil, fmt.Errorf("the cells lack their array %q; export the file again", name)
		}
		return d.numbers(&section.Arrays[i], count, 1)
	}
	ends, err := named("offsets", count)
	if err != nil {
		return err
	}
	nodes, err := named("connectivity", toInt(ends[count-1]))
	types := []float64{float64(kind)}
	if err == nil && kind == 0 {
		types, err = named("types", count)
	}
	if err != nil {
		return err
	}
	return g.addCells(vtkCells{ends, nodes}, first, types...)
}

// addArrays continues the arrays of earlier pieces, which are before long so far.
func (d *vtkXML) addArrays(g *vtkGrid, section vtkSection, onCells bool, before, count int) error {
	for i := range section.Arrays {
		a := &section.Arrays[i]
		t, isNumbers := scalarNames[strings.ToLower(a.Type)]
		if !isNumbers || count == 0 {
			continue
		}
		components, _ := parseWhole([]byte(strings.TrimSpace(cmp.Or(a.Components, "1"))))
		values, err := d.numbers(a, count, components)
		if err != nil {
			return err
		}
		earlier := -1
		if before > 0 {
			earlier = slices.IndexFunc(g.arrays, func(b shape.Array) bool {
				return b.Name == a.Name && b.OnCells == onCells && b.Components == components && b.Len() == before
			})
		}
		if earlier >= 0 {
			g.arrays[earlier].Values = append(g.arrays[earlier].Values, values...)
		} else {
			g.arrays = append(g.arrays, shape.Array{Name: a.Name, OnCells: onCells, Integer: t.class != 'f', Components: components, Values: values, Tensor: a.Name != "" && a.Name == section.Tensors})
		}
	}
	return nil
}

func (a *vtkDataArray) offset() int {
	offset, ok := parseWhole([]byte(strings.TrimSpace(a.Offset)))
	if !ok {
		return -1
	}
	return offset
}

// numbers reads an array that must have this many tuples.
func (d *vtkXML) numbers(a *vtkDataArray, tuples, components int) (values []float64, err error) {
	t, known := scalarNames[strings.ToLower(a.Type)]
	t.bigEndian = d.ByteOrder == "BigEndian"
	if !known || tuples < 0 || components < 1 || components > maxVertices {
		return nil, fmt.Errorf("the array %.60q has a type or a count that VTK does not allow; export the file again", a.Name)
	}
	if err := d.file.expand(tuples, components*float64Type.size); err != nil {
		return nil, err
	}
	if strings.EqualFold(cmp.Or(a.Format, "ascii"), "ascii") {
		values, err = wordsToNumbers(a.Text)
	} else {
		var data []byte
		if data, err = d.stored(a); err == nil {
			data, err = d.unpack(data, tuples*components*t.size)
		}
		values = t.all(data)
	}
	if err == nil && len(values) != tuples*components {
		err = wrongCount(tuples*components, len(values), "numbers")
	}
	if err != nil {
		return nil, fmt.Errorf("the array %.60q: %w", a.Name, err)
	}
	return values, nil
}

// stored returns the bytes of a binary array, from its header on.
func (d *vtkXML) stored(a *vtkDataArray) ([]byte, error) {
	if !strings.EqualFold(a.Format, "appended") {
		return fromBase64(a.Text)
	}
	start, end := a.offset(), len(d.appended)
	if start < 0 || start > end {
		return nil, errors.New("its offset lies outside the appended data; the file is damaged, so copy or export it again")
	}
	if strings.EqualFold(d.Appended.Encoding, "raw") {
		return d.appended[start:], nil
	}
	if next, _ := slices.BinarySearch(d.offsets, start+1); next < len(d.offsets) {
		end = min(end, d.offsets[next])
	}
	return fromBase64(d.appended[start:end])
}

var vtkCompressors = map[string]func(out, packed []byte, size int) ([]byte, error){
	"vtkZLibDataCompressor": inflate, "vtkLZ4DataCompressor": unpackLZ4, "vtkLZMADataCompressor": unpackXZ,
}

// unpack returns the data after a header, which gives its size, or the sizes of its compressed blocks.
func (d *vtkXML) unpack(stored []byte, size int) (data []byte, err error) {
	in, word := cursor{data: stored, bigEndian: d.ByteOrder == "BigEndian"}, uint32Type
	if strings.HasSuffix(d.HeaderType, "64") {
		word = uint64Type
	}
	if d.Compressor == "" {
		data = in.take(in.whole(word), 1, "bytes")
		return data, in.err
	}
	decompress := vtkCompressors[d.Compressor]
	if decompress == nil {
		return nil, fmt.Errorf("it is compressed by %.60q, which is not read; save the file with zlib, or with no compression", d.Compressor)
	}
	blocks, full, last := in.whole(word), in.whole(word), in.whole(word)
	for i, length := range in.tuples(word, blocks, 1, "blocks") {
		packed, unpacked := in.take(toInt(length), 1, "compressed bytes"), full
		if i == blocks-1 {
			unpacked = cmp.Or(last, full)
		}
		if in.err != nil {
			break
		}
		if len(data)+unpacked > size {
			return nil, fmt.Errorf("it expands past the %d bytes that its count allows; the file is damaged, so export it again", size)
		}
		if data, err = decompress(data, packed, unpacked); err != nil {
			return nil, err
		}
	}
	return data, in.err
}

func unpackLZ4(out, packed []byte, size int) ([]byte, error) {
	const bestRatio = 255
	room := min(size, bestRatio*len(packed))
	out = slices.Grow(out, room)
	n, err := lz4.UncompressBlock(packed, out[len(out):][:room])
	if err != nil {
		return nil, unreadable(err)
	}
	return out[:len(out)+n], nil
}

// unpackXZ reads the one block of an xz stream. Its header is passed over, as it asks for a dictionary far larger than the block.
func unpackXZ(out, packed []byte, size int) ([]byte, error) {
	const streamHeader, largestDictionary = 12, 64 << 20
	in := cursor{data: packed}
	in.take(streamHeader, 1, "bytes of an xz header")
	in.take(4*in.whole(uint8Type)+3, 1, "bytes of an xz header")
	if in.err != nil {
		return nil, in.err
	}
	stream, err := lzma.Reader2Config{DictCap: min(max(size, lzma.MinDictCap), largestDictionary)}.NewReader2(bytes.NewReader(in.data))
	if err != nil {
		return nil, unreadable(err)
	}
	return appendExactly(out, stream, size)
}
