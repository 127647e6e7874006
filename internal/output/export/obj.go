package export

import (
	"io"
	"math"
	"strconv"
)

// writeTexturedOBJ writes the mesh with its polar coordinates as texture coordinates. A face that lacks any has none.
func writeTexturedOBJ(w io.Writer, d Data) error {
	s := stream{w: w}
	s.points("v ", d.Vertices)
	s.records(len(d.UV), func(b []byte, i int) []byte {
		if math.IsNaN(d.UV[i].X) {
			return append(b, "vt 0 0\n"...)
		}
		return appendLine(append(b, "vt "...), ' ', d.UV[i].X, d.UV[i].Y)
	})
	s.records(len(d.Faces), func(b []byte, i int) []byte {
		f := d.Faces[i]
		b = append(b, 'f')
		for _, v := range f {
			if b = strconv.AppendInt(append(b, ' '), int64(v)+1, 10); !math.IsNaN(d.UV[f[0]].X + d.UV[f[1]].X + d.UV[f[2]].X) {
				b = strconv.AppendInt(append(b, '/'), int64(v)+1, 10)
			}
		}
		return append(b, '\n')
	})
	return s.err
}
