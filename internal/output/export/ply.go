package export

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
)

// writePLY writes binary PLY. The distance stands a second time as "quality", the
// property that MeshLab colours by, with −1 for no path so that its range is finite.
func writePLY(w io.Writer, d Data) error {
	s, order := stream{w: w}, binary.LittleEndian
	s.text(fmt.Sprintf("ply\nformat binary_little_endian 1.0\ncomment written by cphm\nelement vertex %d\n", len(d.Vertices)))
	s.text("property double x\nproperty double y\nproperty double z\n")
	if d.Distances != nil {
		s.text("property double distance\nproperty float quality\n")
	}
	if d.Labels != nil {
		s.text("property int label\n")
	}
	if d.UV != nil {
		s.text("property double u\nproperty double v\n")
	}
	if len(d.Faces) > 0 {
		s.text(fmt.Sprintf("element face %d\nproperty list uchar int vertex_indices\n", len(d.Faces)))
	}
	s.text("end_header\n")
	s.records(len(d.Vertices), func(b []byte, i int) []byte {
		b = appendPoint(b, order, d.Vertices[i])
		if d.Distances != nil {
			quality := float32(d.Distances[i])
			if quality > math.MaxFloat32 {
				quality = -1
			}
			b = order.AppendUint32(appendDoubles(b, order, d.Distances[i]), math.Float32bits(quality))
		}
		if d.Labels != nil {
			b = appendInts(b, order, int32(d.Labels[i]))
		}
		if d.UV != nil {
			b = appendDoubles(b, order, d.UV[i].X, d.UV[i].Y)
		}
		return b
	})
	s.records(len(d.Faces), func(b []byte, i int) []byte { return appendInts(append(b, 3), order, d.Faces[i][:]...) })
	return s.err
}
