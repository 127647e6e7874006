package format

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/cphm-go/cphm/surface/internal/repair"
)

// sheet is a wavy grid of vertices, this many rows long.
type sheet int

const sheetWidth = 500

func (s sheet) vertices() int { return int(s) * sheetWidth }
func (s sheet) faces() int    { return 2 * (int(s) - 1) * (sheetWidth - 1) }

func sheetVertex(i int32) (x, y, z float32) {
	x, y = float32(i%sheetWidth)/sheetWidth, float32(i/sheetWidth)/sheetWidth
	return x, y, float32(math.Sin(float64(5*x+3*y)) / 4)
}

func (s sheet) eachVertex(do func(x, y, z float32)) {
	for i := range int32(s.vertices()) {
		do(sheetVertex(i))
	}
}

func (s sheet) eachFace(do func(a, b, c int32)) {
	for i := range int32(s.vertices() - sheetWidth) {
		if i%sheetWidth < sheetWidth-1 {
			do(i, i+1, i+sheetWidth)
			do(i+1, i+sheetWidth+1, i+sheetWidth)
		}
	}
}

func (s sheet) print(w io.Writer, vertex, face string, base int32) {
	s.eachVertex(func(x, y, z float32) { fmt.Fprintf(w, vertex, x, y, z) })
	if face != "" {
		s.eachFace(func(a, b, c int32) { fmt.Fprintf(w, face, a+base, b+base, c+base) })
	}
}

func (s sheet) plyHeader(encoding string) string {
	return fmt.Sprintf("ply\nformat %s 1.0\nelement vertex %d\nproperty float x\nproperty float y\nproperty float z\n"+
		"element face %d\nproperty list uchar int vertex_indices\nend_header\n", encoding, s.vertices(), s.faces())
}

func (s sheet) nrrdHeader(encoding string) string {
	return fmt.Sprintf("NRRD0004\ntype: float\nendian: little\nsizes: 30 %d %d\nencoding: %s\n\n", sheetWidth, s, encoding)
}

func (s sheet) floats(repeats int) string {
	var all []float32
	s.eachVertex(func(x, y, z float32) { all = append(all, x, y, z) })
	return string(bytes.Repeat([]byte(packed(binary.LittleEndian, all...)), repeats))
}

func (s sheet) indices(order binary.ByteOrder) string {
	var all []int32
	s.eachFace(func(a, b, c int32) { all = append(all, a, b, c) })
	return packed(order, all...)
}

var sheetWriters = []struct {
	name  string
	write func(w *bytes.Buffer, s sheet)
}{
	{"OBJ", func(w *bytes.Buffer, s sheet) { s.print(w, "v %f %f %f\n", "f %d %d %d\n", 1) }},
	{"OFF", func(w *bytes.Buffer, s sheet) {
		fmt.Fprintln(w, "OFF", s.vertices(), s.faces(), 0)
		s.print(w, "%f %f %f\n", "3 %d %d %d\n", 0)
	}},
	{"PLY-text", func(w *bytes.Buffer, s sheet) {
		w.WriteString(s.plyHeader("ascii"))
		s.print(w, "%f %f %f\n", "3 %d %d %d\n", 0)
	}},
	{"PLY-binary", func(w *bytes.Buffer, s sheet) {
		w.WriteString(s.plyHeader("binary_little_endian") + s.floats(1))
		s.eachFace(func(a, b, c int32) { w.WriteString("\x03" + packed(binary.LittleEndian, a, b, c)) })
	}},
	{"STL-text", func(w *bytes.Buffer, s sheet) {
		var lines []string
		s.eachVertex(func(x, y, z float32) { lines = append(lines, fmt.Sprintf("vertex %e %e %e\n", x, y, z)) })
		w.WriteString("solid\n")
		s.eachFace(func(a, b, c int32) {
			w.WriteString("facet normal 0 0 0\nouter loop\n" + lines[a] + lines[b] + lines[c] + "endloop\nendfacet\n")
		})
		w.WriteString("endsolid\n")
	}},
	{"STL-binary", func(w *bytes.Buffer, s sheet) {
		zeros, floats := string(make([]byte, stlTitle)), s.floats(1)
		w.WriteString(zeros + packed(binary.LittleEndian, int32(s.faces())))
		s.eachFace(func(a, b, c int32) {
			w.WriteString(zeros[:12] + floats[12*a:][:12] + floats[12*b:][:12] + floats[12*c:][:12] + zeros[:2])
		})
	}},
	{"XYZ", func(w *bytes.Buffer, s sheet) { s.print(w, "%f %f %f\n", "", 0) }},
	{"CSV", func(w *bytes.Buffer, s sheet) { s.print(w, "%f,%f,%f\n", "", 0) }},
	{"PTS", func(w *bytes.Buffer, s sheet) {
		fmt.Fprintln(w, s.vertices())
		s.print(w, "%f %f %f -900 10 20 30\n", "", 0)
	}},
	{"NRRD-raw", func(w *bytes.Buffer, s sheet) { w.WriteString(s.nrrdHeader("raw") + s.floats(10)) }},
	{"NRRD-gzip", func(w *bytes.Buffer, s sheet) { w.WriteString(s.nrrdHeader("gzip") + zipped(s.floats(10))) }},
	{"GIFTI", func(w *bytes.Buffer, s sheet) {
		const array = `<DataArray Intent="NIFTI_INTENT_%s" DataType="NIFTI_TYPE_%s" Dimensionality="2" Dim0="%d" Dim1="3" Encoding="GZipBase64Binary"><Data>%s</Data></DataArray>`
		fmt.Fprintf(w, "<GIFTI>"+array+array+"</GIFTI>",
			"POINTSET", "FLOAT32", s.vertices(), inBase64(zipped(s.floats(1))), "TRIANGLE", "INT32", s.faces(), inBase64(zipped(s.indices(binary.LittleEndian))))
	}},
	{"FreeSurfer", func(w *bytes.Buffer, s sheet) {
		w.WriteString(triangleMagic + "made\n\n" + packed(binary.BigEndian, int32(s.vertices()), int32(s.faces())))
		s.eachVertex(func(x, y, z float32) { w.WriteString(packed(binary.BigEndian, x, y, z)) })
		w.WriteString(s.indices(binary.BigEndian))
	}},
	{"VTK-text", func(w *bytes.Buffer, s sheet) {
		fmt.Fprintf(w, "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS %d float\n", s.vertices())
		s.print(w, "%f %f %f\n", "", 0)
		fmt.Fprintln(w, "POLYGONS", s.faces(), 4*s.faces())
		s.eachFace(func(a, b, c int32) { fmt.Fprintln(w, 3, a, b, c) })
	}},
	{"VTU-tetrahedra", func(w *bytes.Buffer, s sheet) { // each triangle, and one point below them all
		var nodes, ends []int32
		s.eachFace(func(a, b, c int32) {
			nodes = append(nodes, a, b, c, int32(s.vertices()))
			ends = append(ends, int32(len(nodes)))
		})
		array := func(name, kind, data string) string {
			return fmt.Sprintf(`<DataArray Name="%s" type="%s" format="binary">%s</DataArray>`, name, kind, inBase64(packed(binary.LittleEndian, int32(len(data)))+data))
		}
		fmt.Fprintf(w, `<VTKFile><UnstructuredGrid><Piece NumberOfPoints="%d" NumberOfCells="%d"><Points>%s</Points><Cells>%s%s%s</Cells></Piece></UnstructuredGrid></VTKFile>`,
			s.vertices()+1, s.faces(), array("", "Float32", s.floats(1)+packed[float32](binary.LittleEndian, 0, 0, -9)),
			array("connectivity", "Int32", packed(binary.LittleEndian, nodes...)), array("offsets", "Int32", packed(binary.LittleEndian, ends...)),
			array("types", "UInt8", strings.Repeat("\x0a", s.faces())))
	}},
	{"GLB", func(w *bytes.Buffer, s sheet) {
		w.WriteString(glbFile(fmt.Sprintf(`"meshes":[{"primitives":[{"attributes":{"POSITION":0},"indices":1}]}],"accessors":[`+
			`{"bufferView":0,"componentType":5126,"type":"VEC3","count":%d},{"bufferView":0,"byteOffset":%d,"componentType":5125,"type":"SCALAR","count":%d}]`,
			s.vertices(), 12*s.vertices(), 3*s.faces()), s.floats(1)+s.indices(binary.LittleEndian)))
	}},
	{"3MF", func(w *bytes.Buffer, s sheet) {
		var mesh strings.Builder
		s.print(&mesh, `<vertex x="%f" y="%f" z="%f"/>`, `<triangle v1="%d" v2="%d" v3="%d"/>`, 0)
		w.WriteString(archive("3D/3dmodel.model", `<model><object id="1">`+mesh.String()+`</object><item objectid="1"/></model>`))
	}},
	{"LAS", func(w *bytes.Buffer, s sheet) {
		w.WriteString(patched(lasHeader, map[int]string{
			0: lasMagic, lasPoints: "\xe3", lasRecord: "\x14", lasCount: packed(binary.LittleEndian, int32(s.vertices())),
			lasScale: packed(binary.LittleEndian, 1e-6, 1e-6, 1e-6),
		}))
		s.eachVertex(func(x, y, z float32) {
			w.WriteString(packed(binary.LittleEndian, int32(1e6*x), int32(1e6*y), int32(1e6*z), 0, 0))
		})
	}},
	{"NIfTI-gzip", func(w *bytes.Buffer, s sheet) {
		le := binary.LittleEndian
		w.WriteString(zipped(patched(352, map[int]string{0: "\x5c\x01", 40: packed(le, 3, 30, sheetWidth, int16(s)), 70: "\x10", 344: "n+1"}) + s.floats(10)))
	}},
	{"MGH", func(w *bytes.Buffer, s sheet) {
		w.WriteString(patched(mghHeader, map[int]string{0: packed(binary.BigEndian, 1, 30, sheetWidth, int32(s), 1, 1)}) + s.floats(10))
	}},
	{"MRC", func(w *bytes.Buffer, s sheet) {
		w.WriteString(patched(mrcHeader, map[int]string{0: packed(binary.LittleEndian, 30, sheetWidth, int32(s), 2), mrcMark: "MAP "}) + s.floats(10))
	}},
	{"NPY", func(w *bytes.Buffer, s sheet) {
		w.WriteString(npyFile(fmt.Sprintf("{'descr': '<f4', 'shape': (%d, %d, 30)}", s, sheetWidth), s.floats(10)))
	}},
}

// BenchmarkScaling reads, and repairs, files of 0.15 and 1.5 million triangles (or half as many
// points, or 15 times as many samples). It reports the larger one's cost, and its ratio to the smaller's.
func BenchmarkScaling(b *testing.B) {
	for _, format := range sheetWriters {
		b.Run(format.name, func(b *testing.B) {
			var paths [2]string
			for i, s := range []sheet{150, 1500} {
				var data bytes.Buffer
				format.write(&data, s)
				paths[i] = save(b, "sheet", data.String())
			}
			seconds, allocated := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{}
			for b.Loop() {
				// Ten small reads last as long as one large, so that a busy machine slows both alike.
				for i, reads := range []int{10, 1} {
					var total, elapsed time.Duration
					for range reads {
						elapsed, allocated[i] = cost(b, paths[i])
						total += elapsed
					}
					seconds[i] = min(seconds[i], total.Seconds()/float64(reads))
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1e3*seconds[1], "ms")
			b.ReportMetric(allocated[1]/1e6, "MB")
			b.ReportMetric(seconds[1]/seconds[0], "time-ratio")
			b.ReportMetric(allocated[1]/allocated[0], "memory-ratio")
		})
	}
}

// cost starts, as a new process does, with no memory in hand.
func cost(b *testing.B, path string) (elapsed time.Duration, allocated float64) {
	var before, after runtime.MemStats
	debug.FreeOSMemory()
	runtime.ReadMemStats(&before)
	start := time.Now()
	c, err := Read(b.Context(), path)
	if err == nil && !c.IsEmpty() {
		_, err = repair.Mend(b.Context(), repair.Input{Vertices: c.Vertices, Triangles: c.Triangles})
	}
	if elapsed = time.Since(start); err != nil {
		b.Fatal(err)
	}
	runtime.ReadMemStats(&after)
	return elapsed, float64(after.TotalAlloc - before.TotalAlloc)
}
