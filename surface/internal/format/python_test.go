package format

import (
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/pythontest"
)

// writtenBy runs a Python script, which must write this many files, and returns their paths.
func writtenBy(t *testing.T, script string, files int) []string {
	t.Helper()
	dir := t.TempDir()
	pythontest.Run(t, "-c", "import os, sys; os.chdir(sys.argv[1])"+script, dir)
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(paths) != files {
		t.Fatalf("the script wrote %d files, want %d", len(paths), files)
	}
	return paths
}

func TestFilesAsMeshioAndNumPyWriteThem(t *testing.T) {
	const script = `
import meshio, numpy as np
points = np.array([[0, 0, 0], [1.5, 0, 0], [0, -2.25, 0]])
mesh = meshio.Mesh(points, [("triangle", np.int32([[0, 1, 2]]))], point_data={"heat": points[:, 0]})
for name in "mesh.obj", "mesh.off":
    mesh.write(name)
for binary in False, True:
    for extension in "ply", "stl":
        mesh.write(f"mesh-{binary}.{extension}", binary=binary)
np.savetxt("points.txt", points)
np.savetxt("points.csv.gz", points[:, ::-1], delimiter=",", header="z,y,x")
print(points, file=open("printed.txt", "w"))
print(points.tolist(), file=open("list.txt", "w"))
`
	for _, path := range writtenBy(t, script, 10) {
		c, err := Read(t.Context(), path)
		isMesh, _ := filepath.Match("mesh*", filepath.Base(path))
		if err != nil || !slices.Equal(c.Vertices, corners) || isMesh != slices.Equal(c.Triangles, triangle.Triangles) {
			t.Errorf("%s: got %+v, %v", filepath.Base(path), c, err)
		}
	}
}

func TestArraysAsNumPyWritesThem(t *testing.T) {
	const script = `
import numpy as np
i, j, k = np.indices((2, 3, 4))
for n, kind in enumerate(["<f8", ">f4", "f2", "u1", ">i2", "i8"]):
    for order in "CF":
        np.save(f"volume{n}{order}", np.asarray(100 * i + 10 * j + k, kind, order)[None])
        np.save(f"points{n}{order}", np.asarray([[1, 2, 3], [4, 5, 6]], kind, order))
        np.save(f"wide{n}{order}", np.asarray([[1, 2, 3, 9], [4, 5, 6, 9]], kind, order))
        np.save(f"transposed{n}{order}", np.asarray([[1, 4] * 9, [2, 5] * 9, [3, 6] * 9], kind, order))
`
	for _, path := range writtenBy(t, script, 48) {
		c, err := Read(t.Context(), path)
		if err != nil {
			t.Fatal(path, err)
		}
		v := c.Volume
		if v == nil {
			if !slices.Equal(c.Vertices[len(c.Vertices)-2:], []r3.Vec{{X: 1, Y: 2, Z: 3}, {X: 4, Y: 5, Z: 6}}) {
				t.Errorf("%s: got %v", path, c.Vertices)
			}
			continue
		}
		for n, value := range v.Values {
			var p r3.Vec
			for axis, index := range []int{n % v.Size[0], n / v.Size[0] % v.Size[1], n / v.Size[0] / v.Size[1]} {
				p = r3.Add(p, r3.Scale(float64(index), v.Axes[axis]))
			}
			if float64(value) != 100*p.X+10*p.Y+p.Z {
				t.Fatalf("%s: %v at %v", path, value, p)
			}
		}
	}
}
