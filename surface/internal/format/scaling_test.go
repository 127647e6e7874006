package format

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"runtime"
	"runtime/debug"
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
	return fmt.Sprintf("NRRD0004\ntype: float\nsizes: 30 %d %d\nencoding: %s\n\n", sheetWidth, s, encoding)
}

func (s sheet) floats(repeats int) string {
	var all []float32
	s.eachVertex(func(x, y, z float32) { all = append(all, x, y, z) })
	return string(bytes.Repeat([]byte(packed(binary.LittleEndian, all...)), repeats))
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
