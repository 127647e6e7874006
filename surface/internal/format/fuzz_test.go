package format

import (
	"bytes"
	"flag"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/cphm-go/cphm/internal/pythontest"
	"github.com/cphm-go/cphm/internal/slowtest"
)

var namesAFile = regexp.MustCompile(`(?i)\A\s*NRRD(?s:.*)file|external|mtllib|texturefile|uri`)

// fuzz starts from the samples and the awkward files of one format. Whatever is read must keep Content's promises.
func fuzz(f *testing.F, extension string, samples ...string) {
	inSmallPieces(f)
	paths, _ := filepath.Glob(filepath.Join(inputs, "*"+extension))
	for _, path := range paths {
		samples = append(samples, input(f, filepath.Base(path)))
	}
	for _, sample := range samples {
		f.Add([]byte(sample))
	}
	path := filepath.Join(f.TempDir(), "a"+extension)
	f.Fuzz(func(t *testing.T, data []byte) {
		if namesAFile.Match(data) {
			t.Skip("it may name a data file outside the test's folder")
		}
		tryReading(t, path, data, forSurface)
	})
}

// tryReading returns what is read, or nil if it is refused.
func tryReading(t *testing.T, path string, data []byte, p purpose) *Content {
	c, err := (&file{path: path, data: bytes.Clone(data), purpose: p}).parse(t.Context())
	if err != nil {
		if strings.ContainsAny(err.Error(), "\r\n") {
			t.Fatalf("the error is not one line: %q", err)
		}
		return nil
	}
	checkPromises(t, c)
	return c
}

var mutations = flag.Int("mutations", 60, "of each file, in TestDamagedFiles")

// TestDamagedFiles cuts short, and changes at seeded random, a file of each encoding as other tools write it.
func TestDamagedFiles(t *testing.T) {
	slowtest.Mark(t)
	dir := t.TempDir()
	pythontest.Run(t, "../../testdata/write_formats.py", dir)
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(256 << 20))
	paths, _ := filepath.Glob(filepath.Join(dir, "*/*"))
	for _, path := range paths {
		name := path[len(dir)+1:]
		if strings.HasPrefix(name, "other") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			f := &file{path: path}
			if strings.HasPrefix(name, "data") {
				f.purpose = forData
			}
			if err := f.load(t.Context()); err != nil {
				t.Fatal(err)
			}
			whole := tryReading(t, path, f.data, f.purpose)
			if whole == nil {
				t.Fatal("the whole file is refused")
			}
			random := rand.New(rand.NewPCG(1, uint64(len(f.data))))
			for range *mutations {
				cut := random.IntN(len(f.data))
				if c := tryReading(t, path, f.data[:cut], f.purpose); c != nil && !isHarmless(c, whole) {
					t.Errorf("cut at %d of %d bytes, it is read as %s with no warning", cut, len(f.data), c.File.Format)
				}
				tryReading(t, path, mutate(f.data, random), f.purpose)
			}
		})
	}
}

// isHarmless reports whether a cut took nothing from the surface, or is warned of, or left a whole but shorter list.
func isHarmless(c, whole *Content) bool {
	if strings.Contains(strings.Join(c.Notes, " "), "cut short") || whole.File.Format == "table" {
		return true
	}
	if len(whole.Vertices) == 0 && !reflect.DeepEqual(c.File.Arrays, whole.File.Arrays) {
		return false
	}
	return slices.Equal(c.Vertices, whole.Vertices) && slices.Equal(c.Triangles, whole.Triangles) && reflect.DeepEqual(c.Volume, whole.Volume)
}

var anyNumber = regexp.MustCompile(`\b\d+\b`)

// mutate changes a few bytes or numbers, mostly near the start, where the counts are.
func mutate(data []byte, random *rand.Rand) []byte {
	data = bytes.Clone(data)
	for range 1 + random.IntN(3) {
		at := random.IntN(min(len(data), []int{64, 400, 2000, len(data)}[random.IntN(4)]))
		switch number := anyNumber.FindIndex(data[at:min(at+200, len(data))]); {
		case number != nil && random.IntN(3) > 0:
			odd := []string{"0", "1", "2", "-1", "7", "2147483648", "999999999999999999", "1e99", "nan", ""}
			data = slices.Replace(data, at+number[0], at+number[1], []byte(odd[random.IntN(len(odd))])...)
		case random.IntN(2) == 0:
			copy(data[at:], bytes.Repeat([]byte{[]byte{0, 0x7f, 0xff}[random.IntN(3)]}, 1<<random.IntN(4)))
		default:
			data[at] ^= 1 << random.IntN(8)
		}
	}
	return data
}

func checkPromises(t *testing.T, c *Content) {
	for _, p := range c.Vertices {
		if err := checkPoint(p); err != nil {
			t.Fatal(err)
		}
	}
	faces := c.Polygons
	for _, f := range c.Triangles {
		faces = append(faces, f[:])
	}
	for _, f := range faces {
		if len(f) < 3 || slices.Min(f) < 0 || int(slices.Max(f)) >= len(c.Vertices) {
			t.Fatalf("face %v, with %d vertices", f, len(c.Vertices))
		}
	}
	if c.Normals != nil && len(c.Normals) != len(c.Vertices) {
		t.Fatalf("%d normals for %d points", len(c.Normals), len(c.Vertices))
	}
	for _, a := range c.File.Arrays {
		if want := map[bool]int{false: len(c.Vertices), true: c.File.Cells}[a.OnCells]; len(c.Vertices) > 0 && len(a.Values) != want*a.Components {
			t.Fatalf("the array %q has %d values, for %d places", a.Name, len(a.Values), want)
		}
	}
	for face := range int32(len(faces)) {
		if cell := c.File.Cell(face); cell < 0 || int(cell) >= c.File.Cells {
			t.Fatalf("face %d is of cell %d, of %d", face, cell, c.File.Cells)
		}
	}
	if v := c.Volume; v != nil && len(v.Values) != v.Size[0]*v.Size[1]*v.Size[2] {
		t.Fatalf("%d values for the size %v", len(v.Values), v.Size)
	}
}

func FuzzSTL(f *testing.F)        { fuzz(f, ".stl", stlTriangle) }
func FuzzOBJ(f *testing.F)        { fuzz(f, ".obj", objTriangle) }
func FuzzPLY(f *testing.F)        { fuzz(f, ".ply", plyTriangle) }
func FuzzOFF(f *testing.F)        { fuzz(f, ".off", offTriangle) }
func FuzzVTK(f *testing.F)        { fuzz(f, ".vtk", vtkTriangle) }
func FuzzGIFTI(f *testing.F)      { fuzz(f, ".gii", giftiTriangle) }
func FuzzFreeSurfer(f *testing.F) { fuzz(f, ".asc", freeSurferTriangle) }
func FuzzTable(f *testing.F)      { fuzz(f, ".xyz", slices.Concat(tables, tablesWithNormals)...) }
func FuzzNRRD(f *testing.F)       { fuzz(f, ".nrrd", nrrdRamps...) }

func FuzzNPY(f *testing.F) {
	fuzz(f, ".npy",
		npyFile("{'descr': '<f4', 'fortran_order': False, 'shape': (3, 2, 2), }", rampFloat),
		npyFile("{'descr': '>i2', 'fortran_order': True, 'shape': (2, 6), }", rampShort))
}
