package format

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

const nrrdStart = "NRRD0004\n# a comment\nnote:=sizes: 9\ndimension: 3\nsizes: 3 2 2\n"

var (
	ramp      = []float32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, -11}
	rampFloat = packed(binary.LittleEndian, ramp...)
	rampShort = packed[int16](binary.BigEndian, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, -11)
	nrrdRamps = []string{
		nrrdStart + "type: float\nendian: little\nencoding: raw\n\n" + rampFloat,
		nrrdStart + "type: signed short\r\nendian: big\r\nencoding: gzip\r\n\r\n" + zipped(rampShort) + "\n",
		nrrdStart + "type: float\nendian: little\nencoding: gz\nbyte skip: 2\n\n" + zipped("??"+rampFloat[:7]) + zipped(rampFloat[7:]),
		nrrdStart + "type: float\nendian: little\nencoding: raw\nline skip: 1\nbyte skip: 3\n\ntitle\n???" + rampFloat,
		nrrdStart + "type: float\nendian: little\nencoding: raw\nbyte skip: -1\n\n?????" + rampFloat,
		nrrdStart + "type: float\nendian: little\nencoding: hex\n\n" + hex.EncodeToString([]byte(rampFloat)) + "\n",
		nrrdStart + "type: float\nendian: little\nencoding: gzip\nbyte skip: -1\n\n" + zipped("a longer preamble"+rampFloat),
		nrrdStart + "type: float\nendian: little\nencoding: raw\nkinds: domain space ???\nspace origin: (nan,NaN,nan)\n\n" + rampFloat,
		nrrdStart + "type: int\nencoding: text\n\n0,1,2,3,4,5\n6 7 8 9 10 -11",
		"NRRD0005\ntype: float\nendian: little\ndimension: 4\nsizes: 1 3 2 2\nspace directions: none (1,0,0) (0,1,0) (0,0,1)\nencoding: raw\n\n" + rampFloat,
	}
)

func npyFile(dictionary, data string) string {
	return npyMagic + "\x01\x00" + packed(binary.LittleEndian, uint16(len(dictionary))) + dictionary + data
}

func TestNRRDEncodings(t *testing.T) {
	want := &Volume{Size: [3]int{3, 2, 2}, Values: ramp, Axes: unitAxes}
	detached := nrrdStart + "type: float\nendian: little\nencoding: gzip\ndata file: " + save(t, "my data.raw.gz", zipped(rampFloat)) + "\n"
	for _, data := range append([]string{detached}, nrrdRamps...) {
		if got := read(t, "a", data).Volume; !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v from %q", got, data)
		}
	}
}

func TestSmallIntegersAreNotWideText(t *testing.T) {
	for _, data := range []string{
		npyFile("{'descr': '<i4', 'shape': (8, 8, 8)}", strings.Repeat("A\x00\x00\x00", 512)),
		"NRRD0004\ntype: short\nendian: little\nsizes: 8 8 8\nencoding: raw\n\n" + strings.Repeat("A\x00", 512),
	} {
		if got := read(t, "a", data).Volume; got == nil || got.Values[511] != 'A' {
			t.Errorf("got %.40v from %.40q", got, data)
		}
	}
}

func TestNRRDPlacement(t *testing.T) {
	for fields, want := range map[string][4]r3.Vec{ // the origin and the axes
		"spacings: 0.5 2 nan": {{}, {X: 0.5}, {Y: 2}, {Z: 1}},
		"space directions: (0,-2,0) (0.5, 0, 0) (0,1,3)\nspace origin: (1,2,-3.5)": {{X: 1, Y: 2, Z: -3.5}, {Y: -2}, {X: 0.5}, {Y: 1, Z: 3}},
		"axis mins: -1 0 0\naxis maxs: 1 4 4\ncenters: node node cell":             {{X: -1, Z: 1}, {X: 1}, {Y: 4}, {Z: 2}},
	} {
		v := read(t, "a", nrrdStart+"type: float\nendian: little\nencoding: raw\n"+fields+"\n\n"+rampFloat).Volume
		if v.Origin != want[0] || v.Axes != [3]r3.Vec(want[1:]) {
			t.Errorf("%q: got %v and %v", fields, v.Origin, v.Axes)
		}
	}
}

func TestVolumeErrorsNameTheCause(t *testing.T) {
	raw := nrrdRamps[0]
	edit := func(old, replacement string) string { return strings.Replace(raw, old, replacement, 1) }
	array := func(kind, shape string) string {
		return npyFile(fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s)}", kind, shape), rampFloat)
	}
	for _, c := range [][2]string{
		{raw[:len(raw)-1], "promises 12 samples, but the file holds only 11"},
		{edit("3 2 2", "500 500 500"), "promises 125000000 samples"},
		{strings.Replace(nrrdRamps[1], "3 2 2", "500 500 500", 1), "125000000 samples"},
		{edit("3 2 2", "4294967296 4294967296 4294967296"), "the limit is"},
		{edit("3 2 2", "3 4"), "line 5"},
		{edit("3 2 2", "3 3 2 2"), "one number at each point"},
		{edit("float", "block"), "line 6"},
		{edit("endian: little\n", ""), `no field "endian"`},
		{edit("raw", "raw\nkinds: RGB-color domain domain"), `axis 0 is "RGB-color"`},
		{edit("raw", "raw\nkinds: space space time"), `axis 2 is "time"`},
		{edit("raw", "raw\nspace dimension: 4"), "space dimension"},
		{edit("raw", "raw\nspace: 3D-right-handed-time"), "without time"},
		{edit("raw", "raw\nspace origin: (1,nan,2)"), "space origin"},
		{edit("dimension: 3", "dimension: 2"), "number of sizes"},
		{edit("raw", "raw\ndata file: https://example.invalid/a.raw"), "never fetched"},
		{edit("raw", "zstd"), "line 8"},
		{edit("encoding: raw\n", ""), `no field "encoding"`},
		{edit("raw", "gzip"), "compressed data"},
		{edit("raw", "raw\nspace origin: (1,2)"), "line 9"},
		{edit("raw", "raw\nspacings: 1 0 1"), "line 9"},
		{edit("raw", "raw\ndata file: absent.raw"), "absent.raw"},
		{nrrdStart + "type: int\nencoding: ascii\n\n1 2\nx", "line 10"},
		{array("<f4", "3, 2, 3"), "promises 18 samples"},
		{array("<f4", "99999999999, 3"), "promises 99999999999 points"},
		{array("<f4", "12,"), "shape [12]"},
		{array("<f4", "3, 4"), "rows or its columns"},
		{array("|O", "3, 2, 2"), "real numbers"},
		{array("<f4", "3, 2, 2")[:20], "header is cut short"},
	} {
		if _, err := Read(t.Context(), save(t, "a", c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.120q: got %v, want %q", c[0], err, c[1])
		}
	}
}
