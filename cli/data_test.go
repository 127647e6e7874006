package cli

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/cphm-go/cphm/internal/pythontest"
	"github.com/cphm-go/cphm/internal/slowtest"
)

func TestRegionsAreSourcesAndCuts(t *testing.T) {
	enterFolder(t)
	writeGrid(t, 7, 2)
	for flags, row := range map[string]string{
		"--source-region bands.txt=left":                                  "0|0|1|2|3|4|5",
		"--source-region bands.txt=left --max-distance 2.5":               "0|0|1|2|inf|inf|inf",
		"--source-region bands.txt=left --exclude bands.txt=@right":       "0|0|1|2|3|inf|inf",
		"--source-boundary --keep bands.txt=left --keep bands.txt=middle": "0|0|0|0|0|inf|inf",
	} {
		expect(t, numbers(t, succeed(t, "solve grid.obj --method exact "+flags).stdout, " "), row+"|"+row, 1e-9)
	}
	expect(t, numbers(t, succeed(t, "sample grid.obj -n 1 --source-region bands.txt=middle,@right --source 0,0,0").stdout, " "), "0.75 1 0", 0.05)
}

func TestRepairCanBeLeftOut(t *testing.T) {
	enterFolder(t)
	write(t, "cut.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nf 1 2 3\nf 4 6 5\n")
	const line = "solve cut.obj --source-vertex 0 --method exact"
	expect(t, numbers(t, succeed(t, line).stdout, " "), "0|1|1|1|1|1.414213562", 1e-8)
	expect(t, numbers(t, succeed(t, line+" --repair none").stdout, " "), "0|1|1|inf|inf|inf", 1e-8)
}

func readInfo(t *testing.T, arguments string) (i info) {
	t.Helper()
	if err := json.Unmarshal([]byte(succeed(t, "info --json "+arguments).stdout), &i); err != nil {
		t.Fatal(err)
	}
	return i
}

func TestInfo(t *testing.T) {
	slowtest.Mark(t)
	const cylinder, balls = "testdata/faults/cropped-cylinder.nrrd", "testdata/faults/ball-and-second-label.nrrd"
	if closed, open := readInfo(t, cylinder), readInfo(t, cylinder+" --open-ends"); closed.Boundaries != 0 || open.Boundaries == 0 {
		t.Errorf("it has %d boundaries, and %d with open ends", closed.Boundaries, open.Boundaries)
	}
	if i := readInfo(t, balls); !slices.Equal(i.Labels, []labelInfo{{1, "1"}, {2, "2"}}) {
		t.Errorf("got %+v", i)
	}
	expect(t, [][]float64{readInfo(t, balls+" --label 2").Bounds}, "-14 -14 -14 14 14 14", 0.5)

	enterFolder(t)
	write(t, "part.txt", "1\n2\n")
	i := readInfo(t, "plate.obj --data part.txt")
	expect(t, [][]float64{{float64(i.Vertices), float64(i.Triangles), i.Area, float64(i.Parts), float64(i.Boundaries)}, i.Bounds}, "8 3 2.5 2 2|0 0 0 9 9 9", 1e-12)
	if len(i.Arrays) != 1 || i.Arrays[0].On != "faces" || len(i.Arrays[0].Labels) != 2 {
		t.Errorf("got %+v", i.Arrays)
	}
	if text := strings.Join(strings.Fields(succeed(t, "info plate.obj").stdout), " "); !strings.Contains(text, "area 2.5 parts 2") {
		t.Errorf("got %s", text)
	}
}

func TestOtherToolsReadTheOutputs(t *testing.T) {
	slowtest.Mark(t)
	enterFolder(t)
	writeGrid(t, 7, 2)
	for _, name := range []string{"d.func.gii", "d.curv", "d.mgh", "d.vtp", "d.glb"} {
		succeed(t, "solve grid.obj --method exact --source-region bands.txt=left --exclude bands.txt=@right --data bands.txt -o "+name)
	}
	write(t, "red.obj", "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 0 1 0 1 0 0\nf 1 2 3\n")
	succeed(t, "render red.obj --method exact -o red.glb")
	succeed(t, "solve --implicit x^2+y^2+z^2-1 -o ball.stl")
	pythontest.Run(t, "-c", `
import numpy as np, nibabel, trimesh, vtk
from vtk.util.numpy_support import vtk_to_numpy
reader = vtk.vtkXMLPolyDataReader()
reader.SetFileName("d.vtp")
reader.Update()
arrays = reader.GetOutput().GetPointData()
assert arrays.GetNumberOfArrays() == 2
for got in (nibabel.load("d.func.gii").agg_data(), nibabel.freesurfer.read_morph_data("d.curv"),
            nibabel.load("d.mgh").get_fdata().ravel(), vtk_to_numpy(arrays.GetArray("distance"))):
    np.testing.assert_allclose(got, [0, 0, 1, 2, 3, np.inf, np.inf] * 2, atol=1e-6)
parts = {type(part).__name__: part for part in trimesh.load("d.glb").geometry.values()}
assert abs(parts["Trimesh"].area - 4) < 1e-4 and len(parts["Path3D"].vertices) > 0
red, = trimesh.load("red.glb").geometry.values()
assert (red.visual.vertex_attributes["color"] == [1, 0, 0]).all()
ball = trimesh.load("ball.stl")
assert ball.is_watertight and abs(ball.area / (4 * np.pi) - 1) < 0.01
`)
}

func TestStudyOfAMeshIsAgainstTheExactDistance(t *testing.T) {
	enterFolder(t)
	if o := succeed(t, "study plate.json --dx 0.2,0.1"); !strings.Contains(o.stdout, "against the exact distance") {
		t.Errorf("got %s", o.stdout)
	}
}
