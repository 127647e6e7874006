package export

import (
	"bytes"
	"errors"
	"image/color"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/pythontest"
	"github.com/cphm-go/cphm/surface"
)

// The same values stand in testdata/read_back.py.
var (
	square = Data{
		Vertices:  []r3.Vec{{X: 512345.25, Y: 5412345.5}, {X: 1, Z: 1e-9}, {X: 1, Y: 1}, {Y: -1.0 / 3}},
		Faces:     [][3]int32{{0, 1, 2}, {0, 2, 3}},
		Distances: []float64{0, 1e-7, math.Sqrt2, math.Inf(1)},
		Labels:    []int{0, 1, 1, -1},
		Structure: "CortexLeft",
		Arrays: []surface.Data{
			{Name: "distance", Components: 1, Values: []float64{4, 3, 2, math.NaN()}},
			{Name: `<a "tag" & more>`, OnFaces: true, Integer: true, Components: 1, Values: []float64{-7, 300}},
			{Name: "RGB", OnFaces: true, Integer: true, Components: 3, Values: []float64{0, 1, 2, 3, 4, 255}},
		},
	}
	lines = []Polyline{
		{Points: []r3.Vec{{}, {X: 1}, {Y: 1}, {}}, Level: 0.5},
		{Points: []r3.Vec{{Z: 1}, {Z: 2}}, Level: 1.5},
	}
)

func TestPythonReadsEveryFormatBack(t *testing.T) {
	dir := t.TempDir()
	var failures []error
	for extension := range fieldFormats {
		failures = append(failures,
			Field(filepath.Join(dir, "labelled"+extension), square),
			Field(filepath.Join(dir, "cloud"+extension), Data{Vertices: square.Vertices, Distances: square.Distances}))
	}
	for extension := range polylineFormats {
		failures = append(failures, Polylines(filepath.Join(dir, "lines"+extension), lines))
	}
	for extension := range pointFormats {
		failures = append(failures, Points(filepath.Join(dir, "points"+extension), square.Vertices))
	}
	for extension := range matrixFormats {
		failures = append(failures, Matrix(filepath.Join(dir, "matrix"+extension), [][]float64{square.Distances, {1, 2, 3, 4}}))
	}
	for extension := range meshFormats {
		failures = append(failures, Mesh(filepath.Join(dir, "mesh"+extension), square.Vertices, square.Faces))
	}
	named, names := square, []string{"=1+1", `tip, "left"`, "-5", " @é"}
	named.Names = names
	var matrix bytes.Buffer
	rows := RowsOf([][]float64{square.Distances})
	rows.Names = names
	red, grey := color.NRGBA{R: 255, A: 255}, color.NRGBA{R: 128, G: 128, B: 128, A: 255}
	far := []r3.Vec{{X: 5e6}, {X: 5e6 + 0.125}, {X: 5e6, Y: 1}, {X: 5e6, Z: 1}}
	failures = append(failures,
		Field(filepath.Join(dir, "named.csv"), named),
		WriteMatrix(&matrix, rows), os.WriteFile(filepath.Join(dir, "named-matrix.csv"), matrix.Bytes(), 0o600),
		GLB(filepath.Join(dir, "colors.glb"), Model{Vertices: far, Faces: square.Faces, Colors: []color.NRGBA{red, grey, red, red}}),
		GLB(filepath.Join(dir, "map.glb"), Model{
			Vertices: square.Vertices, Faces: square.Faces, Lines: lines, ColorMap: []color.NRGBA{red, grey}, Positions: []float64{0, 1, 2, math.Inf(1)},
		}))
	if err := errors.Join(failures...); err != nil {
		t.Fatal(err)
	}
	pythontest.Run(t, "testdata/read_back.py", dir)

	if _, err := exec.LookPath("wb_command"); err == nil { // Debian's connectome-workbench
		for _, name := range []string{"labelled.func.gii", "labelled.shape.gii"} {
			report, err := exec.CommandContext(t.Context(), "wb_command", "-file-information", filepath.Join(dir, name)).CombinedOutput()
			if !regexp.MustCompile(`(?s)Metric.*CortexLeft.*Vertices: +4\b.*distance.*label`).Match(report) {
				t.Errorf("Workbench says of %s: %v\n%s", name, err, report)
			}
		}
	}
}

func TestWhatAFormatCannotHoldIsRefused(t *testing.T) {
	dir, far := t.TempDir(), []r3.Vec{{X: 5e6}, {X: 5e6 + 0.1}, {X: 5e6, Y: 1}}
	for cause, err := range map[string]error{
		"seven digits": Mesh(filepath.Join(dir, "a.stl"), far, square.Faces[:1]),
		"none":         Mesh(filepath.Join(dir, "a.stl"), far, nil),
		".func.gii":    Field(filepath.Join(dir, "a.surf.gii"), square),
		"1 colours":    GLB(filepath.Join(dir, "a.glb"), Model{Vertices: far, Colors: make([]color.NRGBA, 1)}),
	} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestTextKeepsOrderAndDigits(t *testing.T) {
	distances := make([]float64, 40_000) // several batches
	for i := range distances {
		distances[i] = math.Pow(1.001, float64(i-20_000))
	}
	var text bytes.Buffer
	if err := WriteText(&text, Data{Distances: distances}); err != nil {
		t.Fatal(err)
	}
	words := strings.Fields(text.String())
	if len(words) != len(distances) {
		t.Fatalf("%d lines for %d distances", len(words), len(distances))
	}
	for i, word := range words {
		if x, err := strconv.ParseFloat(word, 64); err != nil || x != distances[i] {
			t.Fatalf("line %d is %s, want %v", i, word, distances[i])
		}
	}
}

func TestOBJClosesALineByIndex(t *testing.T) {
	path := filepath.Join(t.TempDir(), "LINES.OBJ")
	if err := Polylines(path, lines); err != nil {
		t.Fatal(err)
	}
	const want = "o line_0_level_0.5\nv 0 0 0\nv 1 0 0\nv 0 1 0\nl 1 2 3 1\no line_1_level_1.5\nv 0 0 1\nv 0 0 2\nl 4 5\n"
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Errorf("got\n%s", got)
	}
}

func TestUnknownExtensionListsTheKnown(t *testing.T) {
	for _, check := range []func(string) error{CheckField, CheckPolylines, CheckPoints, CheckMatrix} {
		if err := check("out.xls"); err == nil || !strings.Contains(err.Error(), ".csv, ") {
			t.Errorf("got %v", err)
		}
		if err := check("out.CSV"); err != nil {
			t.Error(err)
		}
	}
}
