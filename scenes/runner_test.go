package scenes

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func coarse(scene Scene, dx float64) Scene {
	scene.Settings.Dx = dx
	return scene
}

func TestEverySurfaceHasAPlainScene(t *testing.T) {
	for _, name := range surface.BuiltinNames() {
		scene, found := FindBuiltin(name)
		if !found || scene.Surface != (Surface{Builtin: name}) || scene.Settings != (Settings{}) || len(scene.Paths) > 0 {
			t.Errorf("%s: %+v", name, scene)
		}
	}
}

func TestBuiltinsGiveWholePictures(t *testing.T) {
	slowtest.Mark(t)
	runner := NewRunner(nil)
	for _, b := range Builtins() {
		picture := must(must(runner.Preview(t.Context(), b.Scene)).Picture(800, 600))
		model := picture.Model
		if isWhole := slices.Max(model.Field.Values) < math.Inf(1); len(model.Paths) != len(b.Scene.Paths) || isWhole == (b.Name == "scar") {
			t.Errorf("%s: part of the surface is not reached, or a scar is", b.Name)
		}
		inView := func(p r3.Vec) bool {
			_, _, visible := picture.Project(p)
			return visible
		}
		if len(model.Curves) == 0 && !slices.ContainsFunc(model.Markers, inView) {
			t.Errorf("%s: no source is in view", b.Name)
		}
	}
}

func TestAPreviewIsRoughUnlessTheSceneIs(t *testing.T) {
	runner := NewRunner(nil)
	for settings, want := range map[Settings]bool{
		{}: true, {Dx: 0.1}: true, {Dx: 0.04, Method: solver.Paper}: true, {Dx: 0.1, Method: solver.Heat}: false,
	} {
		scene := sphere()
		scene.Settings = settings
		result := must(runner.Preview(t.Context(), scene))
		opposite := result.Field.At(r3.Scale(-1, r3.Vec(*scene.Sources[0].Point)))
		if result.Preview != want || result.Solver.Unknowns() > 2*previewUnknowns || math.Abs(opposite/math.Pi-1) > 0.05 {
			t.Errorf("%+v: preview is %v, with %d unknowns and %g at the antipode", settings, result.Preview, result.Solver.Unknowns(), opposite)
		}
	}
}

func TestSetUpsAreReused(t *testing.T) {
	runner := NewRunner(nil)
	solve := func(settings Settings) *Result {
		scene := sphere()
		scene.Settings = settings
		return must(runner.Solve(t.Context(), scene))
	}
	shared := func(a, b *Result) bool { return slices.Equal(a.Solver.Timings(), b.Solver.Timings()) }
	first := solve(Settings{Dx: 0.2})
	if other := solve(Settings{Dx: 0.15}); other.Solver.Dx() != 0.15 {
		t.Error("another dx got the same band")
	}
	if solve(Settings{Dx: 0.2}).Solver != first.Solver {
		t.Error("going back to a dx set up again")
	}
	fast := solve(Settings{Dx: 0.2, Speed: "2"})
	if !shared(fast, first) {
		t.Error("a new speed set up again")
	}
	if ratio := first.Field.At(r3.Vec{Z: -1}) / fast.Field.At(r3.Vec{Z: -1}); math.Abs(ratio-2) > 0.01 {
		t.Errorf("twice the speed is %g times as quick", ratio)
	}
	if shared(solve(Settings{Dx: 0.2, Method: solver.Paper}), first) {
		t.Error("the paper's method got another method's band")
	}
}

func TestCacheIsBounded(t *testing.T) {
	runner := NewRunner(nil)
	var results []*Result
	for i := range 20 {
		results = append(results, must(runner.Solve(t.Context(), coarse(disk(), 0.1+float64(i)/1000))))
	}
	kept := func() int {
		return len(slices.DeleteFunc(slices.Clone(results), func(r *Result) bool { return !r.problem.IsReady(r.Plan()) }))
	}
	if n := kept(); n != 10 {
		t.Errorf("%d set-ups are kept", n)
	}
	for _, name := range []string{"sphere", "torus"} {
		must(runner.Surface(t.Context(), Surface{Builtin: name}))
	}
	if n := kept(); n != 0 {
		t.Errorf("%d set-ups outlive their surface", n)
	}
}

func TestChangedFileIsReadAgain(t *testing.T) {
	runner, spec := NewRunner(nil), Surface{File: writeFile(t, "a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")}
	first := must(runner.Surface(t.Context(), spec))
	if must(runner.Surface(t.Context(), spec)) != first {
		t.Error("an unchanged file was read again")
	}
	check(os.WriteFile(spec.File, []byte("v 0 0 0\nv 10 0 0\nv 0 1 0\nf 1 2 3\n"), 0o600))
	if area := must(runner.Surface(t.Context(), spec)).Area(); area != 5 {
		t.Errorf("the area is %g", area)
	}
}

func TestASetUpIsNotKeptWithoutItsSurface(t *testing.T) {
	runner := NewRunner(nil)
	overtaken := must(runner.Problem(t.Context(), coarse(sphere(), 0.3)))
	for _, name := range []string{"disk", "torus"} {
		must(runner.Surface(t.Context(), Surface{Builtin: name}))
	}
	if ready := must(overtaken.SetUp(t.Context(), solver.Job{})); overtaken.IsReady(ready.Solver.Plan()) {
		t.Error("it stays in the cache")
	}
}

func TestACancelledPreviewFails(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := NewRunner(nil).Preview(ctx, sphere()); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestConcurrentRunsAgree(t *testing.T) {
	runner := NewRunner(nil)
	fields := make([][]float64, 4)
	var runs sync.WaitGroup
	for i := range fields {
		runs.Go(func() {
			fields[i] = must(must(runner.Solve(t.Context(), coarse(fiveSources(), 0.15))).Model(Distance, nil)).Field.Values
		})
	}
	runs.Wait()
	for _, field := range fields[1:] {
		if !slices.Equal(field, fields[0]) {
			t.Error("the fields differ")
		}
	}
}

func TestEveryLayerOfEveryMethod(t *testing.T) {
	slowtest.Mark(t)
	for _, method := range []solver.Method{solver.Refined, solver.Heat, solver.Paper} {
		scene := coarse(hemisphere(), 0.1)
		scene.Settings.Method = method
		result := must(NewRunner(nil).Solve(t.Context(), scene))
		for _, layer := range Layers() {
			model := must(result.Model(layer, nil))
			low, high := slices.Min(model.Field.Values), slices.Max(model.Field.Values)
			switch {
			case !(low < high) || layer.Title() == "":
				t.Errorf("%s, %s: values from %g to %g", method, layer, low, high)
			case layer == Error && max(-low, high) > 0.25:
				t.Errorf("%s: errors from %g to %g", method, low, high)
			case (layer == Directions) != (len(model.Arrows) > 500), (layer == Band) != (len(model.Nodes) > 0), (layer == Regions) != model.Field.Regions:
				t.Errorf("%s, %s: %d arrows and %d nodes", method, layer, len(model.Arrows), len(model.Nodes))
			}
		}
	}
}

func TestNoSourceGivesTheBareSurface(t *testing.T) {
	model := must(must(NewRunner(nil).Solve(t.Context(), coarse(on("sphere", 0, 0), 0.2))).Model(Distance, []Point{{Z: 1}}))
	if model.Geometry == nil || model.Field != nil {
		t.Errorf("got %+v", model)
	}
}

func TestExactDistances(t *testing.T) {
	quarter := CurveSource([]r3.Vec{{X: 2}, {Y: 2}})
	for _, c := range []struct {
		scene Scene
		at    r3.Vec
		want  float64
	}{
		{on("sphere", 0, 0, at(0, 0, 5)), r3.Vec{Z: -1}, math.Pi},
		{on("sphere", 0, 0, at(0, 0, 1), at(0, 0, -1)), r3.Vec{X: 0.8, Z: -0.6}, math.Acos(0.6)},
		{on("sphere", 0, 0, quarter), r3.Vec{X: 0.48, Y: 0.64, Z: 0.6}, math.Asin(0.6)},
		{on("sphere", 0, 0, quarter), r3.Vec{X: -0.6, Y: 0.8}, math.Acos(0.8)},
		{on("hemisphere", 0, 0, BoundarySource()), r3.Vec{X: 0.8, Z: 0.6}, math.Asin(0.6)},
		{on("disk", 0, 0, BoundarySource()), r3.Vec{X: 0.3, Y: 0.4}, 0.5},
		{on("disk", 0, 0, quarter), r3.Vec{}, math.Sqrt(0.5)},
	} {
		result := Result{Scene: c.scene, Surface: must(surface.Builtin(c.scene.Surface.Builtin))}
		if got := result.Exact([]r3.Vec{c.at})[0]; !(math.Abs(got-c.want) < 1e-9) {
			t.Errorf("%s at %v: got %g, want %g", c.scene.Surface.Builtin, c.at, got, c.want)
		}
	}
	if lens, _ := FindBuiltin("lens"); lens.HasExact() || bumpySphere().HasClosedForm() || !bumpySphere().HasExact() {
		t.Error("the true distance is known on every formula, and only at unit speed")
	}
}

func TestFacesIndexTheFilesVertices(t *testing.T) {
	// An unused vertex, then two triangles that share no index.
	mesh := writeFile(t, "a.obj", "v 9 9 9\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 0 0\nv 2 1 0\nv 0 1 0\nf 2 3 4\nf 5 6 7\n")
	result := must(NewRunner(nil).Solve(t.Context(), coarse(New(Surface{File: mesh}), 0.2)))
	v, area := result.Surface.Vertices(), 0.0
	for _, f := range result.Faces() {
		area += r3.Triangle{v[f[0]], v[f[1]], v[f[2]]}.Area()
	}
	if len(v) != 7 || math.Abs(area-2) > 1e-12 {
		t.Errorf("%d vertices, and an area of %g", len(v), area)
	}
}
