package scenes

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
)

// must ends the test with a panic if a step that is not under test fails.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestVersion1StaysReadable(t *testing.T) {
	full := Scene{
		Surface: Surface{File: must(filepath.Abs("testdata/square.obj")), Level: 0.5, Join: 0.001},
		Sources: []Source{
			at(0.25, 0.5, -1e-7), VertexSource(0),
			CurveSource([]r3.Vec{{X: 0.5, Y: 0.25}, {X: 0.75, Y: 0.75}}), BoundarySource(),
		},
		Settings: Settings{Method: solver.Heat, Dx: 0.02, SourceWidth: 3, TimeStep: 1.5, Speed: "1 + x/2"},
		Show:     Regions,
		Look: render.Look{
			ColorMap: "cividis", Reversed: true, Bands: true, IsolineSpacing: 0.05, IsolineWidth: 2, Wireframe: true,
			Background: render.Dark, Cut: render.Cut{Axis: render.X, At: 0.1, Flip: true},
		},
		Camera: render.Camera{Yaw: -30, Pitch: 60, Zoom: 1.25, Pan: [3]float64{0.1, -0.2, 0.3}, Up: render.X, Orthographic: true},
		Paths:  []Point{{X: 0.4, Y: 0.8}},
	}
	for file, want := range map[string]Scene{
		"version1.json":          full,
		"version1-implicit.json": New(Surface{Implicit: "z = x*y", Bounds: [6]float64{-1, -2, -3, 1, 2, 3}}),
	} {
		if got := must(Open("testdata/" + file)); !got.Equal(want) {
			t.Errorf("%s:\n got %+v\nwant %+v", file, got, want)
		}
	}
}

func TestSaveOpenSaveChangesNothing(t *testing.T) {
	all := append(Builtins(), Builtin{Name: "every-field", Scene: must(Open("testdata/version1.json"))})
	for _, b := range all {
		path := filepath.Join(t.TempDir(), b.Name+".json")
		check(b.Scene.Save(path))
		first, opened := must(os.ReadFile(path)), must(Open(path))
		check(opened.Save(path))
		if !opened.Equal(b.Scene) || !bytes.Equal(first, must(os.ReadFile(path))) {
			t.Errorf("%s changed:\n%s", b.Name, first)
		}
	}
}

func TestSceneMovesWithItsFolder(t *testing.T) {
	mesh := writeFile(t, "mesh.obj", "")
	old, moved := filepath.Dir(mesh), filepath.Join(t.TempDir(), "moved")
	check(os.Mkdir(filepath.Join(old, "scenes"), 0o700))
	check(New(Surface{File: mesh}).Save(filepath.Join(old, "scenes", "a.json")))
	check(os.Rename(old, moved))
	if got := must(Open(filepath.Join(moved, "scenes", "a.json"))).Surface.File; got != filepath.Join(moved, "mesh.obj") {
		t.Errorf("the surface is at %s", got)
	}
}

func TestMissingSurfaceKeepsTheScene(t *testing.T) {
	_, err := Open(writeFile(t, "a.json", `{"version": 1, "surface": {"file": "gone.obj"}, "sources": [{"vertex": 3}]}`))
	missing, ok := errors.AsType[*MissingSurfaceError](err)
	if !ok || filepath.Base(missing.Path) != "gone.obj" || *missing.Scene.Sources[0].Vertex != 3 {
		t.Errorf("got %v", err)
	}
}

func TestNewerVersionKeepsWhatIsKnown(t *testing.T) {
	_, err := Open(writeFile(t, "a.json", `{"version": 4, "lights": 3, "surface": {"builtin": "torus"}, "settings": {"dx": 0.5}}`))
	newer, ok := errors.AsType[*NewerVersionError](err)
	if !ok || newer.Version != 4 || newer.Scene.Settings.Dx != 0.5 || newer.Scene.Validate() != nil {
		t.Errorf("got %v", err)
	}
}

func TestByteOrderMarkIsSkipped(t *testing.T) {
	if got := must(Open(writeFile(t, "a.JSON", "\ufeff"+`{"version": 1, "surface": {"builtin": "disk"}}`))); got.Surface.Builtin != "disk" {
		t.Errorf("got %+v", got)
	}
}

func TestFaultyScenesNameTheFault(t *testing.T) {
	const start = `{"version": 1, "surface": {"builtin": "sphere"},` + "\n"
	for text, want := range map[string]string{
		``:                                             "not valid JSON",
		`[1]`:                                          "not a cphm scene",
		`{"name": "x"}`:                                "not a cphm scene",
		`{"version": 1}`:                               "exactly one of builtin",
		start + `}`:                                    "line 2",
		start + `"sorces": []}`:                        `"sorces"`,
		start + `"sources": [{"point": [1]}]}`:         "three numbers",
		start + `"sources": [{}]}`:                     "source 0",
		start + `"sources": [{"vertex": -1}]}`:         "from 0",
		start + `"settings": {"dx": "fine"}}`:          "line 2: settings.dx",
		start + `"settings": {"dx": -1}}`:              "dx must be",
		start + `"settings": {"method": "fast"}}`:      `"fast"`,
		start + `"show": "everything"}`:                `"everything"`,
		start + `"look": {"colorMap": "jet"}}`:         `"jet"`,
		`{"version": 1, "surface": {"builtin": "ox"}}`: `"ox"`,
	} {
		if _, err := Open(writeFile(t, "a.json", text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestFailedSaveLeavesTheOldFile(t *testing.T) {
	path := writeFile(t, "a.json", "old")
	if on("sphere", 0, 0, at(math.NaN(), 0, 0)).Save(path) == nil || string(must(os.ReadFile(path))) != "old" {
		t.Error("a scene that cannot be saved replaced the file")
	}
}

func TestCloneSharesNothing(t *testing.T) {
	original := must(Open("testdata/version1.json"))
	clone := original.Clone()
	clone.Sources[0].Point.X, *clone.Sources[1].Vertex, clone.Sources[2].Curve[0].X, clone.Paths[0].X = 9, 9, 9, 9
	if !original.Equal(must(Open("testdata/version1.json"))) || original.Equal(clone) {
		t.Error("changing the clone changed the original")
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/version1.json")))
	f.Add(must(os.ReadFile("testdata/version1-implicit.json")))
	f.Fuzz(func(t *testing.T, text []byte) {
		doc, err := decode(text)
		if err != nil || doc.Validate() != nil || doc.Surface.File != "" {
			return
		}
		path := filepath.Join(t.TempDir(), "a.json")
		check(doc.Save(path))
		if !must(Open(path)).Equal(doc.Scene) {
			t.Error("the scene changed in a save")
		}
	})
}

// The files were written by the program of that release.
func TestScenesOfTheSecondReleaseOpenWhole(t *testing.T) {
	slowtest.Mark(t)
	folder := t.TempDir()
	check(os.CopyFS(folder, os.DirFS("testdata")))
	paths := must(filepath.Glob(filepath.Join(folder, "9f4f196", "*.json")))
	for _, path := range paths {
		saved, scene := must(os.ReadFile(path)), must(Open(path))
		if check(scene.Save(path)); !bytes.Equal(must(os.ReadFile(path)), saved) {
			t.Errorf("%s\nis saved again as\n%s", saved, must(os.ReadFile(path)))
		}
		must(must(NewRunner(nil).Solve(t.Context(), scene)).Picture(100, 100))
	}
	if len(paths) != 5 {
		t.Errorf("there are %d scenes", len(paths))
	}
}
