package format

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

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
		if bytes.Contains(bytes.ToLower(data), []byte("file")) {
			t.Skip("it may name a data file outside the test's folder")
		}
		if refuseForeign(data, int64(len(data))) != nil {
			return
		}
		c, err := parse(t.Context(), bytes.Clone(data), path)
		if err == nil {
			checkPromises(t, c)
		} else if strings.ContainsAny(err.Error(), "\r\n") {
			t.Fatalf("the error is not one line: %q", err)
		}
	})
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
	if v := c.Volume; v != nil && len(v.Values) != v.Size[0]*v.Size[1]*v.Size[2] {
		t.Fatalf("%d values for the size %v", len(v.Values), v.Size)
	}
}

func FuzzSTL(f *testing.F)   { fuzz(f, ".stl", stlTriangle) }
func FuzzOBJ(f *testing.F)   { fuzz(f, ".obj", objTriangle) }
func FuzzPLY(f *testing.F)   { fuzz(f, ".ply", plyTriangle) }
func FuzzOFF(f *testing.F)   { fuzz(f, ".off", offTriangle) }
func FuzzTable(f *testing.F) { fuzz(f, ".xyz", slices.Concat(tables, tablesWithNormals)...) }
func FuzzNRRD(f *testing.F)  { fuzz(f, ".nrrd", nrrdRamps...) }

func FuzzNPY(f *testing.F) {
	fuzz(f, ".npy",
		npyFile("{'descr': '<f4', 'fortran_order': False, 'shape': (3, 2, 2), }", rampFloat),
		npyFile("{'descr': '>i2', 'fortran_order': True, 'shape': (2, 6), }", rampShort))
}
