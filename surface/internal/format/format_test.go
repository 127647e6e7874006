package format

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/slowtest"
)

const inputs = "../../testdata/inputs"

func save(t testing.TB, name, data string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t *testing.T, name, data string) *Content {
	t.Helper()
	content, err := Read(t.Context(), save(t, name, data))
	if err != nil {
		t.Fatalf("%v, reading %.200q", err, data)
	}
	content.Faces, content.File = Faces{Triangles: content.Triangles, Polygons: content.Polygons}, shape.File{}
	return content
}

func input(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(inputs, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func inSmallPieces(t testing.TB) {
	usual := pieceSize
	t.Cleanup(func() { pieceSize = usual })
	pieceSize = 7
}

func zipped(data string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(data))
	_ = w.Close()
	return b.String()
}

func packed[T float32 | float64 | int16 | int32 | uint16](order binary.ByteOrder, numbers ...T) string {
	data, _ := binary.Append(nil, order, numbers)
	return string(data)
}

const (
	plyTriangle = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n" +
		"element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1.5 0 0\n0 -2.25 0\n3 0 1 2\n"
	offTriangle        = "OFF\n3 1 0\n0 0 0\n1.5 0 0\n0 -2.25 0\n3 0 1 2\n"
	vtkTriangle        = "# vtk DataFile Version 2.0\nv 1 2 3\nASCII\nDATASET POLYDATA\nPOINTS 3 float\n0 0 0 1.5 0 0\n0 -2.25 0\nPOLYGONS 1 4\n3 0 1 2\n"
	freeSurferTriangle = "#!ascii version of lh.white\n3 1\n0 0 0 0\n1.5 0 0 0\n0 -2.25 0 0\n0 1 2 0\n"
	giftiTriangle      = `<?xml version="1.0" encoding="ISO-8859-1"?><!-- caf` + "\xe9" + ` --><GIFTI>` +
		`<DataArray Intent="NIFTI_INTENT_POINTSET" DataType="NIFTI_TYPE_FLOAT32" ArrayIndexingOrder="ColumnMajorOrder" Dimensionality="2" Dim0="3" Dim1="3" ` +
		`Encoding="ASCII"><Data>0 1.5 0 0 0 -2.25 0 0 0</Data></DataArray><DataArray Intent="NIFTI_INTENT_TRIANGLE" DataType="NIFTI_TYPE_INT32" ` +
		`Dimensionality="2" Dim0="1" Dim1="3" Encoding="ASCII"><Data>0 1 2</Data></DataArray></GIFTI>`
	objTriangle = "v 0 0 0\nv 1.5 0 0\nv 0 -2.25 0\nf 1 2 3\n"
	stlTriangle = "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 0 -2.25 0\nendloop\nendfacet\nendsolid a\n"
)

var (
	corners  = []r3.Vec{{}, {X: 1.5}, {Y: -2.25}}
	triangle = &Content{Vertices: corners, Faces: Faces{Triangles: [][3]int32{{0, 1, 2}}}}
	// textFiles has a sample of each text format.
	textFiles = map[string]string{
		"a.ply": plyTriangle, "a.off": offTriangle, "a.obj": objTriangle, "a.stl": stlTriangle,
		"a.xyz": "0 0 0\n1.5 0 0\n0 -2.25 0\n", "a.pts": "3\n0 0 0 -7 255 0 0\n1.5 0 0 -7 0 255 0\n0 -2.25 0 9 0 0 255\n",
		"a.nrrd": nrrdStart + "type: float\nencoding: ascii\n\n0 1 2 3 4 5\n6 7 8 9 10 -11.5\n",
	}
)

func resavings() map[string]func(string) string {
	replacing := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	encoded := func(e encoding.Encoding, mark string) func(string) string {
		return func(text string) string {
			data, _ := e.NewEncoder().String(text)
			return mark + data
		}
	}
	all := map[string]func(string) string{
		"as it is": replacing(), "CRLF": replacing("\n", "\r\n"), "CR": replacing("\n", "\r"), "CRCRLF": replacing("\n", "\r\r\n"),
		"tabs": replacing(" ", "\t"), "blanks": replacing(" ", "   ", "\n", " \n "), "upper case": strings.ToUpper, "gzip": zipped,
		"minus sign": replacing("-", "\u2212"), "no last line end": strings.TrimSpace,
		"BOM":          func(text string) string { return byteOrderMark + text },
		"blank lines":  func(text string) string { return "\n\n" + text + "\n\n" },
		"zero padding": func(text string) string { return text + strings.Repeat("\x00", 100) },
		"DOS end":      func(text string) string { return text + "\x1a" },
	}
	for i, e := range wideEncodings {
		all[fmt.Sprint("wide ", i)], all[fmt.Sprint("wide with mark ", i)] = encoded(e.encoding, ""), encoded(e.encoding, e.mark)
	}
	return all
}

func TestTextReadsTheSameHoweverItIsSavedOrNamed(t *testing.T) {
	slowtest.Mark(t)
	inSmallPieces(t)
	for name, text := range textFiles {
		want := read(t, name, text)
		for how, resave := range resavings() {
			t.Run(name+" "+how, func(t *testing.T) {
				for _, name := range []string{name, "unnamed", "wrong.stl", "wrong.obj", "wrong.ply"} {
					if got := read(t, name, resave(text)); !reflect.DeepEqual(got, want) {
						t.Errorf("as %s: got %+v, want %+v", name, got, want)
					}
				}
			})
		}
	}
}

func TestBinaryIsToldWithoutItsExtension(t *testing.T) {
	for _, name := range []string{"cube-padded.stl", "cube-solid-header.stl", "cube-zero-count.stl", "cube-big-endian.ply", "cube-crlf-header.ply"} {
		data := input(t, name)
		for _, wrong := range []string{"unnamed", "wrong.obj", "wrong.STL"} {
			if got := read(t, wrong, data); !reflect.DeepEqual(got, read(t, name, zipped(data))) || got.triangleCount() != 12 {
				t.Errorf("%s as %s: got %+v", name, wrong, got)
			}
		}
	}
}

func TestBinarySTLWithAWrongCount(t *testing.T) {
	cube := input(t, "cube-solid-header.stl")
	for _, count := range []int32{0, 5, 11, -1} {
		got := read(t, "a", cube[:stlTitle]+packed(binary.LittleEndian, count)+cube[stlHeader:])
		if len(got.Triangles) != 12 || len(got.Notes) != 1 {
			t.Errorf("count %d: %d triangles, notes %q", count, len(got.Triangles), got.Notes)
		}
	}
	for _, padding := range []string{strings.Repeat("\x00", 512), strings.Repeat("endsolid ", 40), strings.Repeat("\x01\x02\x03\x04\x05", 40)} {
		if got := read(t, "a", cube+padding); len(got.Triangles) != 12 {
			t.Errorf("padded with %.9q: %d triangles", padding, len(got.Triangles))
		}
	}
}

func TestMeshDialects(t *testing.T) {
	inSmallPieces(t)
	le := binary.LittleEndian
	for _, data := range []string{
		plyTriangle, offTriangle, objTriangle, stlTriangle,
		"Scan 3 of 4\n# C:\\scans\\\nv 0 0 0 1\nv 1,5 0 0 # note\nv 0 \\\n-2.25D0 0\nvt 0 0\ng v\nf -3/1 -2//1 \\\n-1/1/1",
		"f 1 2 3\nv;0;0;0\nv;1,5;0;0\nv;0;-2,25;0\n",
		strings.Repeat("# a long licence\n", 5000) + objTriangle,
		"# 1 2 3\nCOFF 3 1 3\n0 0 0 9 9 9 9\n\n1.5 0 0 9 9 9 9\n0 -2.25 0 9 9 9 9\n3.0e0 0.0e0 1.0e0 2.0e0 0.5 0.5 0.5\n",
		strings.ReplaceAll(stlTriangle, "\n", " "),
		strings.ReplaceAll(strings.ReplaceAll(stlTriangle, " a\n", " my vertex #2\n"), "0 0 1", "-1.#IND nan nan"),
		strings.Replace(stlTriangle, " a\n", " a\x00\x00\x00\n", 1),
		"A title\n" + plyTriangle,
		"# facet normal 0 0 1 outer loop vertex 0 0 0\no endsolid\ng OFF\n" + objTriangle,
		strings.ReplaceAll(stlTriangle, " a\n", " facet vertex 1 2 3 endloop\n"),
		strings.ReplaceAll(strings.ReplaceAll(stlTriangle, " a\n", " facet vertex\n"), "\n", " "),
		"nOFF 3\n" + offTriangle[4:], "nOFF\n3 3 1 0" + offTriangle[9:], strings.ReplaceAll(offTriangle, "\n", " "), strings.ReplaceAll(offTriangle, " ", "\n"),
		strings.Replace(plyTriangle, "0 0 0\n1.5 0 0\n0 -2.25 0\n3 0 1 2", "0 0\n0 1.5 0 0 0\n-2.25\n0 3\n0 1\n2", 1),
		strings.NewReplacer("face", "tristrips", "indices", "index").Replace(plyTriangle), strings.Replace(plyTriangle, "face", "polygon", 1),
		vtkTriangle, giftiTriangle, freeSurferTriangle,
		"ply\nformat ascii 1.0\ncomment made in C:\\scans\\\nelement face 1\nproperty uchar flag\nproperty list uchar int vertex_index\nproperty list uchar float texcoord\n" +
			"element vertex 3\nproperty float z\nproperty list uchar int seen\nproperty float y\nproperty float x\nelement edge 1\nproperty int a\nend_header\n" +
			"7 3 0 1 2 2 0.5 0.5\n0 0 0 0\n0 2 5 5 0 1.5\n0 1 5 -2.25 0\n4\n",
		"ply\rformat binary_little_endian 1.0\relement vertex 3\rproperty uchar grey\rproperty float x\rproperty float y\rproperty float z\r" +
			"element tristrips 1\rproperty list int int vertex_indices\rend_header\r" +
			"\n" + packed[float32](le, 0, 0, 0) + "\n" + packed[float32](le, 1.5, 0, 0) + "\n" + packed[float32](le, 0, -2.25, 0) + packed[int32](le, 4, 0, 1, 2, -1),
	} {
		if got := read(t, "a.obj", data); !reflect.DeepEqual(got, triangle) {
			t.Errorf("got %+v from %.200q", got, data)
		}
	}
}

func TestMeshFilesWithoutFacesAreClouds(t *testing.T) {
	want := &Content{Vertices: []r3.Vec{{X: 1, Y: 2, Z: 3}}, Normals: []r3.Vec{{Y: -1}}}
	for _, data := range []string{
		"vn 0 -1 0\nv 1 2 3\n", "NOFF\n1 0 0\n1 2 3 0 -1 0\n",
		"ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n" +
			"property float nx\nproperty float ny\nproperty float nz\nelement face 0\nend_header\n1 2 3 0 -1 0\n",
	} {
		if got := read(t, "a", data); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v from %q", got, data)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	inSmallPieces(t)
	edit := strings.Replace
	binaryPLY := input(t, "cube-big-endian.ply")
	for _, c := range [][2]string{
		{" \n", "empty"},
		{"hello\n", "no rows of x, y and z"},
		{"\x00\x01\x02\x03", "no known format"},
		{strings.Repeat("\x00", 1<<17), "no known format"},
		{"PK\x03\x04", "ZIP"},
		{"\x89PNG\r\n\x1a\n", "an image"},
		{"\x5c\x01\x00\x00" + strings.Repeat("\x00", 344), "Analyze"},
		{"1 2 3\n\x1b[32m4\x1b[0m 5 6\n", "line 2: the table has a terminal's colour codes"},
		{"1 2 3\n4 5\x00 6\n7 8 9\n", "line 2: the table has NUL bytes"},
		{strings.Repeat("1 2 3\n", 20_000) + "\x00\x00\x004 5 6\n", "line 20001: the table has NUL bytes"},
		{"nOFF\n4\n1 0 0\n1 2 3 4\n", "in three dimensions"},
		{edit(plyTriangle, "element face 1\nproperty list uchar int vertex_indices", "element tristrips 1\nproperty list uchar int what", 1), "tristrips element lacks"},
		{"MeshVersionFormatted 1\nVertices\n2\n0 0 0 1\n1 0 0 1\n", "Medit"},
		{"2\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n5 5 5 0.5\n6 5 5 0.5\n", "PTX"},
		{strings.Repeat(strings.Repeat("0.5 ", 40)+"\n", 3), "transpose"},
		{"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"},
		{zipped(objTriangle)[:30], "compressed data is cut short"},
		{"mtllib a.mtl\n", "no vertices"},
		{edit(objTriangle, "1.5", "1.5x", 1), `line 2: found "1.5x"`},
		{edit(objTriangle, "1.5", "1e999", 1), "line 2: the point (+Inf"},
		{edit(objTriangle, "1.5 ", "", 1) + "f 9 9 9\n", "line 2: a number is missing"},
		{objTriangle + "f 0 1 2\n", "line 5: a face uses vertex 0"},
		{objTriangle + "f -4 1 2\n", "line 5: a face uses vertex -4"},
		{objTriangle + "f 1 2 4294967299\n", "line 5: a face uses vertex 4294967299"},
		{objTriangle + "f 1 2", "line 5: the file ends"},
		{objTriangle + "f" + strings.Repeat(" 1", maxCorners+1), "the limit is"},
		{edit(offTriangle, "3 1 0", "3 2 0", 1), "promises 2 faces, but the file holds only 1"},
		{edit(offTriangle, "3 1 0", "2000000000 1 0", 1), "2000000000 vertices"},
		{edit(offTriangle, "3 0 1 2", "2000000000 0 1 2", 1), "line 6: a whole number is missing"},
		{edit(offTriangle, "3 0 1 2", "3 1 2 3", 1), "line 6: a face uses vertex 3"},
		{edit(plyTriangle, "vertex 3", "vertex 200000000", 1), "promises 200000000 vertices"},
		{edit(plyTriangle, "vertex 3", "vertex -3", 1), "line 3"},
		{edit(plyTriangle, "float y", "real y", 1), "line 5"},
		{edit(plyTriangle, "float z", "float w", 1), "lacks the properties x, y and z"},
		{edit(plyTriangle, "1.5", "nan", 1), "line 11"},
		{plyTriangle[:50], "end_header"},
		{binaryPLY[:len(binaryPLY)-3], "promises 6 faces, but the file holds only 5"},
		{edit(binaryPLY, "face 6", "face 999999999999", 1), "promises 999999999999 faces"},
		{binaryPLY[:len(binaryPLY)-1] + "\x63", "face 5: a face uses vertex 99"},
		{input(t, "bad-truncated.stl"), "promises 12 triangles, but the file holds only 6"},
		{edit(input(t, "cube-solid-header.stl"), "\x00\x00\x80\x3f", "\x00\x00\xc0\x7f", 1), "triangle 1: the point"},
		{edit(stlTriangle, "vertex 0 0 0\n", "", 1), "line 6: a facet ends"},
		{strings.Split(stlTriangle, "endloop")[0], "line 6: the file ends"},
		{"1 2\n3 4\n", "line 1: the number for z is missing"},
		{"1 2 x\n3 4 5\n6 7 8\n", `line 1: found "x"`},
		{"x,y,z\n1,2,3\n\n4,,6\n", "line 4: the number for y is missing"},
		{"1 2 3\n4 nan 6\n", "line 2: the point"},
		{"1 2 3\n4\n", "line 2"},
		{"x,y,z\n1,5,2,5,3,5\n", "semicolons"},
		{"(1.5),(2),3\n4,5,6\n7,8,9\n", `line 1: found "(1.5)"`},
		{"x\ty\tz\n1\t#DIV/0!\t3\n4\t5\t6\n", `line 2: found "#DIV/0!"`},
		{"x,y,z\n#N/A,#N/A,#N/A\n4,5,6\n", `line 2: found "#N/A"`},
		{"1,2,3\n#N/A,#N/A,#N/A\n4,5,6\n", `line 2: found "#N/A"`},
		{"name,x,y,z\n\"a\nb\",1,2,3\nc,4,5,6\n", "line break"},
		{"1\t2\t3\t9\n4\t\t6\t9\n", "line 2: the number for y is missing"},
		{"x,y,w\n1,2,3\n", "no z"},
		{"1,234\t0.5\t0.5\n", "thousands"},
	} {
		_, err := Read(t.Context(), save(t, "a", c[0]))
		if err == nil || !strings.Contains(err.Error(), c[1]) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%.60q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestFileBeyondTheLimitIsRefusedUnread(t *testing.T) {
	path := save(t, "a.obj", objTriangle)
	if err := os.Truncate(path, maxBytes+1); err != nil {
		t.Skip("no sparse files here:", err)
	}
	if _, err := Read(t.Context(), path); err == nil || !strings.Contains(err.Error(), "limit of 16 GiB") {
		t.Errorf("got %v", err)
	}
}

func TestWhatDoesNotFitTheMemoryIsRefused(t *testing.T) {
	const limit = 64 << 20
	block := zipped(strings.Repeat(objTriangle, 1<<20/len(objTriangle)))
	cases := map[string]string{
		"bytes that fit":     strings.Repeat(block, 1000),
		"triangles that fit": objTriangle + strings.Repeat("f 1 2 3\n", limit/memoryPerTriangle),
		"samples that fit":   strings.Replace(nrrdRamps[1], "3 2 2", "300 200 200", 1),
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(limit))
	for cause, data := range cases {
		if _, err := Read(t.Context(), save(t, "a", data)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestCancellingStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, save(t, "a.obj", objTriangle)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestNumbersRoundAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		word := strconv.FormatFloat(random.NormFloat64()*math.Pow(10, 12*random.NormFloat64()), "efgE"[random.IntN(4)], random.IntN(20)-1, 64)
		want, _ := strconv.ParseFloat(word, 64)
		for _, word := range []string{word, strings.Replace(word, ".", ",", 1)} {
			if got, ok := parseNumber([]byte(word)); !ok || got != want {
				t.Fatalf("%s read as %v", word, got)
			}
		}
	}
	for _, word := range []string{"", "-", ".", "1e", "1.2.3", "1,2,3", "--1", "e5", "1.#QNAN"} {
		if got, ok := parseNumber([]byte(word)); ok {
			t.Errorf("%q read as %v", word, got)
		}
	}
}
