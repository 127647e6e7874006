package export

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cphm-go/cphm/surface"
)

// writeVTP writes VTK's XML polygonal data, with its arrays inline in base64.
func writeVTP(w io.Writer, d Data) error {
	s, order := stream{w: w}, binary.LittleEndian
	section, cells, corners := "Polys", len(d.Faces), 3
	if cells == 0 {
		section, cells, corners = "Verts", len(d.Vertices), 1
	}
	s.text(xml.Header + `<VTKFile type="PolyData" version="1.0" byte_order="LittleEndian" header_type="UInt64">` + "\n")
	s.text(fmt.Sprintf("<PolyData>\n<Piece NumberOfPoints=\"%d\" NumberOf%s=\"%d\">\n<PointData Scalars=\"distance\">\n", len(d.Vertices), section, cells))
	arrays := d.allArrays()
	for _, a := range arrays {
		if !a.OnFaces {
			s.vtpValues(a)
		}
	}
	s.text("</PointData>\n<CellData>\n")
	for _, a := range arrays {
		if a.OnFaces && len(d.Faces) > 0 {
			s.vtpValues(a)
		}
	}
	s.text("</CellData>\n<Points>\n")
	s.vtpArray("Points", "Float64", 3, 8, len(d.Vertices), func(b []byte, i int) []byte { return appendPoint(b, order, d.Vertices[i]) })
	s.text("</Points>\n<" + section + ">\n")
	s.vtpArray("connectivity", "Int32", 1, 4, cells*corners, func(b []byte, i int) []byte {
		if corners == 1 {
			return appendInts(b, order, int32(i))
		}
		return appendInts(b, order, d.Faces[i/3][i%3])
	})
	s.vtpArray("offsets", "Int32", 1, 4, cells, func(b []byte, i int) []byte { return appendInts(b, order, int32(corners*(i+1))) })
	s.text("</" + section + ">\n</Piece>\n</PolyData>\n</VTKFile>\n")
	return s.err
}

// allArrays returns the results and then the input's arrays, which give way if their names are taken.
func (d Data) allArrays() (all []surface.Data) {
	for _, c := range d.columns() {
		all = append(all, surface.Data{Name: c.name, Integer: c.integer, Components: 1, Values: c.values})
	}
	for _, a := range d.Arrays {
		for slices.ContainsFunc(all, func(b surface.Data) bool { return a.Name == b.Name && a.OnFaces == b.OnFaces }) {
			a.Name = "input_" + a.Name
		}
		all = append(all, a)
	}
	return all
}

// vtpValues keeps integers as such, and colours as bytes, which is how ParaView knows them.
func (s *stream) vtpValues(a surface.Data) {
	within := func(lo, hi float64) bool {
		return a.Integer && !slices.ContainsFunc(a.Values, func(x float64) bool { return !(x >= lo && x <= hi) })
	}
	kind, size, encode := "Float64", 8, func(b []byte, x float64) []byte { return appendDoubles(b, binary.LittleEndian, x) }
	if a.Components >= 3 && within(0, math.MaxUint8) {
		kind, size, encode = "UInt8", 1, func(b []byte, x float64) []byte { return append(b, byte(x)) }
	} else if within(math.MinInt32, math.MaxInt32) {
		kind, size, encode = "Int32", 4, func(b []byte, x float64) []byte { return appendInts(b, binary.LittleEndian, int32(x)) }
	}
	s.vtpArray(a.Name, kind, a.Components, size, len(a.Values)/a.Components, func(b []byte, i int) []byte {
		for _, x := range a.Values[i*a.Components:][:a.Components] {
			b = encode(b, x)
		}
		return b
	})
}

// vtpArray writes tuples of numbers, each of which has size bytes.
func (s *stream) vtpArray(name, kind string, components, size, tuples int, encode func(b []byte, i int) []byte) {
	s.text(fmt.Sprintf(`<DataArray type="%s" Name="%s" NumberOfComponents="%d" format="binary">`, kind, escapeXML(name), components))
	encoder := base64.NewEncoder(base64.StdEncoding, s.w)
	inner := stream{w: encoder, err: s.err}
	inner.text(string(binary.LittleEndian.AppendUint64(nil, uint64(tuples*components*size))))
	inner.records(tuples, encode)
	if s.err = inner.err; s.err == nil {
		s.err = encoder.Close()
	}
	s.text("</DataArray>\n")
}
