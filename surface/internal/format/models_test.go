package format

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

func inBase64(data string) string { return base64.StdEncoding.EncodeToString([]byte(data)) }

// patched returns zeros, but for some bytes at each offset.
func patched(size int, fields map[int]string) string {
	data := make([]byte, size)
	for offset, field := range fields {
		copy(data[offset:], field)
	}
	return string(data)
}

// archive zips names and contents, which alternate.
func archive(entries ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for entry := range slices.Chunk(entries, 2) {
		part, _ := w.Create(entry[0])
		_, _ = part.Write([]byte(entry[1]))
	}
	_ = w.Close()
	return b.String()
}

// glbFile adds one buffer and one view of it to some members of the JSON.
func glbFile(members, buffer string) string {
	text := fmt.Sprintf(`{"asset":{"version":"2.0"},"buffers":[{"byteLength":%d}],"bufferViews":[{"byteLength":%[1]d}],%s}`, len(buffer), members)
	le := binary.LittleEndian
	return glbMagic + packed(le, 2, int32(28+len(text)+len(buffer)), int32(len(text))) + "JSON" + text + packed(le, int32(len(buffer))) + "BIN\x00" + buffer
}

// gltfSquare has the corners of the unit square as a mesh of some mode, with no indices.
func gltfSquare(mode int, members string) string {
	return glbFile(fmt.Sprintf(`"meshes":[{"primitives":[{"attributes":{"POSITION":0},"mode":%d}]}],`+
		`"accessors":[{"bufferView":0,"componentType":5126,"type":"VEC3","count":4}],%s`, mode, members),
		packed[float32](binary.LittleEndian, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0))
}

const threeMFTriangle = `<object id="1"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/></vertices>` +
	`<triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>`

func threeMFFile(resources string, item int) string {
	return archive("3D/3dmodel.model", fmt.Sprintf(`<model><resources>%s</resources><build><item objectid="%d"/></build></model>`, resources, item))
}

func TestModelsArePlaced(t *testing.T) {
	be, unit := binary.BigEndian, r3.Vec{X: 1, Y: 1}
	for name, c := range map[string]struct {
		data      string
		triangles [][3]int32
		box       r3.Box
	}{
		"points":               {gltfSquare(0, `"nodes":[{"mesh":0}]`), nil, r3.Box{Max: unit}},
		"integers as decimals": {gltfSquare(0, `"nodes":[{"mesh":0.0,"scale":[1.0,1.00,1.05]}]`), nil, r3.Box{Max: unit}},
		"ghost cell": {
			strings.Replace(vtkTriangle, "1 4\n", "2 8\n3 2 1 0\n", 1) + "CELL_DATA 2\nSCALARS vtkGhostType unsigned_char\n1 0\n",
			[][3]int32{{0, 1, 2}}, r3.Box{Min: r3.Vec{Y: -2.25}, Max: r3.Vec{X: 1.5}},
		},
		"strip": {gltfSquare(5, `"nodes":[{"mesh":0}]`), [][3]int32{{0, 1, 2}, {2, 1, 3}}, r3.Box{Max: unit}},
		"fan, and its mirror image, in the second scene": {
			gltfSquare(6, `"scene":1,"scenes":[{"nodes":[2]},{"nodes":[0]}],"nodes":[{"mesh":0,"children":[1]},{"mesh":0,"scale":[-3,1,1]},{"mesh":0}]`),
			[][3]int32{{0, 1, 2}, {0, 2, 3}, {4, 6, 5}, {4, 7, 6}}, r3.Box{Min: r3.Vec{X: -3}, Max: unit},
		},
		"instances": {
			gltfSquare(0, `"nodes":[{"mesh":0,"rotation":[0.7071068,0,0,0.7071068],"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":0}}}}]`),
			nil, r3.Box{Max: r3.Vec{X: 2, Z: 2}},
		},
		"component in another part, in inches": {
			archive("_rels/.rels", `<Relationships><Relationship Target="/Root.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>`,
				"root.model", `<model xmlns:p="p"><object id="1"><components><component p:path="/a%20part.model" objectid="1" transform="0 1 0 -1 0 0 0 0 1 0 0 5"/>`+
					`</components></object><build><item objectid="1" transform="2 0 0 0 1 0 0 0 1 1 0 0"/></build></model>`,
				"a part.model", `<model unit="inch">`+threeMFTriangle+`</model>`),
			[][3]int32{{0, 1, 2}}, r3.Box{Min: r3.Vec{X: -49.8, Z: 5}, Max: r3.Vec{X: 1, Y: 25.4, Z: 5}},
		},
		"FreeSurfer's quadrilateral": {
			quadMagic + "\x00\x00\x04\x00\x00\x01" + packed[int16](be, 0, 0, 0, 100, 0, 0, 100, 100, 0, 0, 100, 0) + "\x00\x00\x00\x00\x00\x01\x00\x00\x02\x00\x00\x03",
			[][3]int32{{0, 1, 3}, {2, 3, 1}}, r3.Box{Max: unit},
		},
	} {
		got := read(t, "a", c.data)
		if box := vec.BoxOf(got.Vertices...); !slices.Equal(got.Triangles, c.triangles) || vec.Chord(box.Min, c.box.Min)+vec.Chord(box.Max, c.box.Max) > 1e-12 {
			t.Errorf("%s: got %v in %v", name, got.Triangles, box)
		}
	}
}

func TestEverySpellingOfA3MFVertex(t *testing.T) {
	spellings := []string{
		`<vertex x="1" y="2" z="-3e0"/>`, "\r\n\t<vertex z=\"-3\"  y=\"+2\"\nx=\"1.0\" />", `<vertex x='1' y = "2" z=" -3 "/>`,
		`<!-- <vertex x="9" y="9" z="9"/> --><vertex x="&#49;" y="2" z="-3"></vertex>`, `<vertexx x="9"/><m:vertex x="1" y="2" m:z="-3"/>`,
	}
	for _, spelling := range spellings {
		mesh := strings.Repeat(spellings[0]+spelling, 2) + `<triangle v1="0" v2="1" v3="2"/><triangle v1="1" v2="2" v3="3" pid="4"/>`
		got := read(t, "a", threeMFFile(`<object id="1">`+mesh+`</object>`, 1))
		if !slices.Equal(got.Vertices, slices.Repeat([]r3.Vec{{X: 1, Y: 2, Z: -3}}, 4)) || !slices.Equal(got.Triangles, [][3]int32{{0, 1, 2}, {1, 2, 3}}) {
			t.Errorf("got %v and %v from %q", got.Vertices, got.Triangles, spelling)
		}
	}
}

func TestSkewedCellOfAMap(t *testing.T) {
	le := binary.LittleEndian
	v := read(t, "a", patched(mrcHeader+8, map[int]string{
		0: packed[int32](le, 2, 2, 2), mrcIntervals: packed[int32](le, 2, 2, 2), mrcCell: packed[float32](le, 2, 4, 6, 80, 100, 120), mrcAxes: packed[int32](le, 1, 2, 3),
	})).Volume
	for k, want := range []float64{80, 100, 120} {
		if angle := vec.Angle(v.Axes[(k+1)%3], v.Axes[(k+2)%3]) * 180 / math.Pi; math.Abs(angle-want)+math.Abs(r3.Norm(v.Axes[k])-float64(k+1)) > 1e-9 {
			t.Errorf("the axes are %v", v.Axes)
		}
	}
}

func TestModelErrorsNameTheCause(t *testing.T) {
	le, edit := binary.LittleEndian, func(text, old, replacement string) string { return strings.Replace(text, old, replacement, 1) }
	doubling := threeMFTriangle
	for id := 2; id <= 60; id++ {
		doubling += fmt.Sprintf(`<object id="%d"><component objectid="%d"/><component objectid="%[2]d"/></object>`, id, id-1)
	}
	compressed := edit(edit(giftiTriangle, "ASCII", "GZipBase64Binary"), "0 1.5 0 0 0 -2.25 0 0 0", inBase64(zipped(strings.Repeat("\x00", 1<<20))))
	for _, c := range [][2]string{
		{gltfSquare(6, `"extensionsRequired":["KHR_draco_mesh_compression"]`), "Draco, which is not read; convert it"},
		{gltfSquare(6, `"extensionsRequired":["EXT_meshopt_compression"]`), "meshopt"},
		{gltfSquare(4, `"scene":0`), "no multiple of 3"},
		{gltfSquare(6, `"scenes":[{"nodes":[0]}],"nodes":[{"children":[0]}]`), "within itself"},
		{gltfSquare(6, `"buffers":[{"uri":"https://example.invalid/a.bin"}]`), "never fetched"},
		{gltfSquare(6, `"buffers":[{"uri":"absent.bin"}]`), `its buffer "absent.bin"`},
		{gltfSquare(6, `"accessors":[{"bufferView":null,"count":30000000}]`), "holds no data for them"},
		{gltfSquare(6, `"nodes":[{"mesh":0,"scale":[1,null,1]}]`), "null for a number"},
		// The stream is damaged after its head, so only the header can have refused it.
		{zipped(patched(1<<20, map[int]string{0: "\x5c\x01", 40: packed[int16](le, 3, 2000, 2000, 2000), 344: "n+1"}))[:600], "the limit"},
		{threeMFFile(doubling, 60), "the limit"},
		{threeMFFile(`<object id="1"><component objectid="1"/></object>`, 1), "component of itself"},
		{threeMFFile(edit(threeMFTriangle, `v3="2"`, `v3="3"`), 1), "line 1: a face uses vertex 3"},
		{threeMFFile(edit(threeMFTriangle, `v3="2"/>`, "v3=\"2\"/>\n\n"+`<triangle v1="0" v2="1" v3="4"/>`), 1), "line 3: a face uses vertex 4"},
		{archive("a.npy", ""), "no 3MF model"},
		{patched(lasHeader, map[int]string{0: lasMagic, lasFormat: "\x83"}), "LAZ"},
		{compressed, "expands past the 36 bytes"},
		{edit(compressed, `Dim0="3"`, `Dim0="99999999999"`), "the limit"},
		{edit(vtkTriangle, "POLYDATA", "UNSTRUCTURED_GRID") + "CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n42\n", "polyhedra"},
		{`<VTKFile type="ImageData"></VTKFile>`, "ImageData"},
		{patched(352, map[int]string{0: "\x5c\x01", 40: packed[int16](le, 4, 2, 2, 2, 5), 70: "\x10", 344: "n+1"}), "holds 5 volumes"},
		{patched(544, map[int]string{0: "\x1c\x02", 4: "n+2", 504: packed[int32](le, 3006)}), "CIFTI"},
		{quadMagic + packed[int32](binary.BigEndian, 1, 0, 1, 0), "holds data for a surface, but no surface"},
	} {
		if _, err := Read(t.Context(), save(t, "a", c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.60q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func FuzzGLTF(f *testing.F) { fuzz(f, ".glb", gltfSquare(5, `"nodes":[{"mesh":0,"scale":[1,2,3]}]`)) }
func Fuzz3MF(f *testing.F)  { fuzz(f, ".3mf", threeMFFile(threeMFTriangle, 1)) }
