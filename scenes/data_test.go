package scenes

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// strip is three unit squares in a row, whose first and last vertices are red, with a file that labels its columns.
func strip(t *testing.T) (scene Scene, labels string) {
	t.Helper()
	var text strings.Builder
	for i := range 8 {
		fmt.Fprintln(&text, "v", i%4, i/4, 0, 1, min(i%7, 1), min(i%7, 1))
	}
	text.WriteString("f 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\n")
	scene = New(Surface{File: writeFile(t, "strip.obj", text.String())})
	scene.Settings.Method, scene.Sources = solver.Exact, []Source{VertexSource(0)}
	labels = filepath.Join(filepath.Dir(scene.Surface.File), "a=b.txt")
	check(os.WriteFile(labels, []byte(strings.Repeat("near\nnear\nfar\nend\n", 2)), 0o600))
	return scene, labels
}

func TestVersion2StaysReadable(t *testing.T) {
	sides := must(filepath.Abs("testdata/sides.txt"))
	want := New(Surface{
		File: must(filepath.Abs("testdata/square.obj")), Label: "left lung", OpenEnds: true, Repair: NoRepair,
		Exclude: Names{}.With("scar", "elemTag=3,4"), Keep: Names{}.With(sides + "=0,1"), Data: Names{}.With(sides),
	})
	want.Sources, want.Show = []Source{RegionSource(sides + "=1"), VertexSource(0)}, DataLayer(sides)
	want.Settings = Settings{Method: solver.Graph, Tolerance: 0.01, MaxDistance: 2.5}
	want.Tapes, want.Units = []Tape{{Name: "rim", Via: []Point{{}, {X: 1}}, Closed: true, Tighten: true}}, Units{"in", 2, "mm"}
	want.Look.Numbers, want.Look.Axes, want.Look.ScaleBar = true, true, true
	want.Compare, want.Look.Range = Comparison{View: Overlay, Reference: Settings{Method: solver.Heat, Dx: 0.1}}, [2]float64{-1, 2}
	if got := must(Open("testdata/version2.json")); !got.Equal(want) {
		t.Errorf("\n got %+v\nwant %+v", got, want)
	}
}

func TestTravelTimeInVersion2StaysReadable(t *testing.T) {
	want := New(Surface{Builtin: "disk"})
	want.Sources, want.Signed, want.Polar = []Source{BoundarySource().After(1.5)}, true, &Point{Y: 1}
	want.Settings = Settings{Method: solver.Eikonal, SpeedFrom: must(filepath.Abs("testdata/sides.txt")), SpeedAcross: "0.5", Fibres: "-y, x, 0"}
	want.Compare = Comparison{View: Alone, Reference: Settings{FibresFrom: "fibres", SpeedAcross: "1"}}
	want.Show, want.Look.Fibres = Speed, true
	if got := must(Open("testdata/version2-travel.json")); !got.Equal(want) {
		t.Errorf("\n got %+v\nwant %+v", got, want)
	}
}

func TestASceneIsSavedInTheFirstVersionThatHoldsIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.json")
	for i, change := range []func(*Scene){
		func(*Scene) {},
		func(s *Scene) { s.Surface.Label = "1" },
		func(s *Scene) { s.Surface.Keep = s.Surface.Keep.With("tag=1") },
		func(s *Scene) { s.Sources[0] = RegionSource("tag") },
		func(s *Scene) { s.Settings = Settings{Method: solver.Exact} },
		func(s *Scene) { s.Settings.MaxDistance = 1 },
		func(s *Scene) { s.Show = Colors },
	} {
		scene := must(Open("testdata/version1.json"))
		change(&scene)
		check(scene.Save(path))
		if text := string(must(os.ReadFile(path))); !strings.Contains(text, fmt.Sprintf(`"version": %d,`, min(i+1, 2))) || !must(Open(path)).Equal(scene) {
			t.Errorf("change %d: %s", i, text)
		}
	}
}

func TestOtherSpellingsOfAScene(t *testing.T) {
	if got := must(Open(writeFile(t, "a.json", `{"version": 1.0, "surface": {"builtin": "Bumpy-Sphere"}}`))); got.Surface.Builtin != "bumpy-sphere" {
		t.Errorf("got %+v", got)
	}
}

func TestDataMovesWithItsScene(t *testing.T) {
	slowtest.Mark(t)
	scene, labels := strip(t)
	scene.Sources, scene.Surface.Exclude = []Source{RegionSource(labels + "=near")}, Names{}.With(labels+"=end")
	folder, moved := filepath.Dir(labels), filepath.Join(t.TempDir(), "moved")
	check(scene.Save(filepath.Join(folder, "a.json")))
	check(os.Rename(folder, moved))
	result := must(NewRunner(nil).Solve(t.Context(), must(Open(filepath.Join(moved, "a.json")))))
	if got, want := result.Field.Distances(result.Solver.Vertices())[:4], []float64{0, 0, 1, math.Inf(1)}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	length := 0.0
	for _, edge := range must(result.Model(Distance, nil)).Curves {
		length += r3.Norm(r3.Sub(edge[0], edge[1]))
	}
	if length != 4 {
		t.Errorf("the outline of a unit square is %g long", length)
	}
}

func TestChangedDataIsReadAgainAndNeverReplaced(t *testing.T) {
	scene, labels := strip(t)
	scene.Surface.Exclude = Names{}.With(labels + "=end")
	runner := NewRunner(nil)
	result := must(runner.Solve(t.Context(), scene))
	if err := result.ExportField(labels); err == nil || !strings.Contains(err.Error(), "is an input") {
		t.Errorf("got %v", err)
	}
	check(os.WriteFile(labels, []byte(strings.Repeat("a\na\nend\nend\n", 2)), 0o600))
	if before, after := result.Surface.Area(), must(runner.Surface(t.Context(), scene.Surface)).Area(); before != 2 || after != 1 {
		t.Errorf("the area is %g, and then %g", before, after)
	}
}

func TestLayersOfAMesh(t *testing.T) {
	scene, labels := strip(t)
	scene.Surface.Data = Names{}.With(labels)
	result := must(NewRunner(nil).Solve(t.Context(), scene))
	if got := result.Layers(); !slices.Equal(got, []Layer{Distance, Regions, PolarGrid, Chequer, Error, Colors, DataLayer(labels)}) || result.FirstLayer() != Colors {
		t.Errorf("got %v", got)
	}
	if _, err := result.Model(Band, nil); err == nil || !strings.Contains(err.Error(), "no grid") {
		t.Errorf("got %v", err)
	}
	vertices, _ := result.Surface.Triangles()
	own, data := must(result.Model(Colors, nil)), must(result.Model(DataLayer(labels), nil))
	for i, p := range vertices {
		isRed, isNear := own.Colors.Vertices[i] == color.RGBA{R: 255, A: 255}, data.Colors.Vertices[i] == data.Colors.Vertices[slices.Index(vertices, r3.Vec{})]
		if isRed != (p.X == 3*p.Y) || isNear != (p.X < 2) {
			t.Errorf("at %v: %v and %v", p, own.Colors.Vertices[i], data.Colors.Vertices[i])
		}
	}
	if own.Field != data.Field || math.Abs(slices.Max(own.Field.Values)-math.Sqrt(10)) > 1e-9 {
		t.Error("the isolines are not the distance's")
	}
	if region := must(result.RegionAt(labels, r3.Vec{X: 1.8, Y: 0.1})); region != labels+"=far" || must(result.RegionAt(region, r3.Vec{X: 2})) != region {
		t.Errorf("got %s", region)
	}
}

func TestManyUnnamedWholeNumbersAreAMeasure(t *testing.T) {
	var labels []surface.Label
	for value := range 300 {
		labels = append(labels, surface.Label{Value: value, Name: strconv.Itoa(value)})
	}
	if !isMeasure(labels) || isMeasure(labels[:40]) || isMeasure(append(labels, surface.Label{Value: 300, Name: "insula"})) {
		t.Error("intensities and parcels are not told apart")
	}
}

func TestAMeshHasAnExactDistance(t *testing.T) {
	scene, _ := strip(t)
	scene.Settings = Settings{Method: solver.Heat, Dx: 0.1}
	result := must(NewRunner(nil).Solve(t.Context(), scene))
	if got := result.Exact([]r3.Vec{{X: 2.4, Y: 0.7}}); !scene.HasExact() || math.Abs(got[0]-2.5) > 1e-9 {
		t.Errorf("got %v", got)
	}
	if off := must(result.Model(Error, nil)).Field.Values; slices.Max(off) == slices.Min(off) || max(slices.Max(off), -slices.Min(off)) > 0.2 {
		t.Errorf("the error is from %g to %g", slices.Min(off), slices.Max(off))
	}
	if scene.Surface.File = "brain.nii.gz"; scene.HasExact() {
		t.Error("a volume has none")
	}
}

func TestDataFilesAreToldFromSurfaces(t *testing.T) {
	scene, labels := strip(t)
	result := must(NewRunner(nil).Solve(t.Context(), scene))
	for path, want := range map[string]bool{
		labels: true, writeFile(t, "short.txt", "1\n2\n"): true, writeFile(t, "fibres.lon", "1 0 0\n0 1 0\n0 0 1\n"): true,
		scene.Surface.File: false, writeFile(t, "cloud.xyz", "0 0 0\n1 0 0\n0 1 0\n1 1 0\n"): false,
		writeFile(t, "broken.obj", "v 0 0 0\nf 1 2 3\n"): false, "testdata/version1.json": false,
	} {
		if result.IsDataFile(path) != want {
			t.Errorf("%s: want %v", path, want)
		}
	}
}

func TestPreviewsFollowTheGraphOnceItIsBuilt(t *testing.T) {
	scene, _ := strip(t)
	runner := NewRunner(nil)
	isGraph := func() bool {
		result := must(runner.Preview(t.Context(), scene))
		if far := slices.Max(must(result.Model(Distance, nil)).Field.Values); !result.Preview || math.Abs(far/math.Sqrt(10)-1) > 0.05 {
			t.Errorf("the far corner is at %g", far)
		}
		return result.Solver.Unknowns() == 8
	}
	if isGraph() {
		t.Error("a preview waited for the graph")
	}
	if check(runner.PreparePreviews(t.Context(), scene)); !isGraph() {
		t.Error("the graph is not used")
	}
	if scene.Settings = (Settings{Speed: "1"}); isGraph() {
		t.Error("the graph took a speed")
	}
}

func TestAResultCanBeCancelled(t *testing.T) {
	scene, _ := strip(t)
	scene.Sources = append(scene.Sources, VertexSource(7))
	ctx, cancel := context.WithCancel(t.Context())
	result := must(NewRunner(nil).Solve(ctx, scene))
	cancel()
	stopped := result.WithContext(ctx)
	_, errLines := stopped.Isolines([]float64{1})
	_, errModel := stopped.Model(Regions, nil)
	if !errors.Is(errLines, context.Canceled) || !errors.Is(errModel, context.Canceled) {
		t.Errorf("got %v and %v", errLines, errModel)
	}
	if labels := must(result.Model(Regions, nil)).Field.Labels; slices.Max(labels) != 1 {
		t.Error("the unfinished labels were kept")
	}
}

func TestAResultIsDrawnOnAnotherSurface(t *testing.T) {
	scene := New(Surface{
		File:   writeFile(t, "flat.obj", "v 9 9 9\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 2 3 4 5\n"),
		DrawOn: writeFile(t, "stretched.obj", "v 0 0 0\nv 0 0 5\nv 4 0 5\nv 4 1 5\nv 0 1 5\nf 2 3 4 5\n"),
	})
	scene.Sources, scene.Camera = []Source{VertexSource(1)}, render.Camera{Pitch: 90, Up: render.Z, Orthographic: true}
	picture := must(must(NewRunner(nil).Solve(t.Context(), scene)).Picture(800, 800))
	left, bottom, _ := picture.Project(r3.Vec{})
	x, y, isSeen := picture.Project(r3.Vec{X: 0.3, Y: 0.4})
	picked, _ := picture.Pick(x, y)
	if !isSeen || math.Abs((x-left)/(bottom-y)-3) > 1e-4 || r3.Norm(r3.Sub(picked, r3.Vec{X: 0.3, Y: 0.4})) > 1e-5 {
		t.Errorf("the point is drawn at %g, %g from the corner, and picked as %v", x-left, bottom-y, picked)
	}
	if drawn := picture.ValueAt(picture.Model, x, y); math.Abs(drawn-0.5) > 1e-3 {
		t.Errorf("the distance drawn there is %g, want 0.5", drawn)
	}
	scene.Surface.DrawOn = "testdata/square.obj"
	if _, err := NewRunner(nil).Solve(t.Context(), scene); err == nil || !strings.Contains(err.Error(), "it has 4 vertices") {
		t.Errorf("got %v", err)
	}
}
