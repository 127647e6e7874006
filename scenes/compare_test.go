package scenes

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
)

// comparedSphere is a rough solve from the pole, with a far better one as its reference.
func comparedSphere() Scene {
	scene := on("sphere", 0, 90, at(0, 0, 1))
	scene.Settings = Settings{Method: solver.Heat, Dx: 0.2, SourceWidth: 2.5}
	scene.Compare = Comparison{View: SideBySide, Reference: Settings{Dx: 0.08}}
	return scene
}

func TestEachViewOfAComparison(t *testing.T) {
	slowtest.Mark(t)
	runner, scene := NewRunner(nil), comparedSphere()
	result, reference := must(runner.Solve(t.Context(), scene)), must(runner.SolveReference(t.Context(), scene))
	both := must(result.WithReference(reference, SideBySide).Model(Error, nil))
	if !strings.HasPrefix(both.Caption, "heat, Δx = 0.2, H/Δx = 2.5\nmean error") || !strings.HasPrefix(both.Beside.Caption, "Reference: refined, Δx = 0.08, H/Δx = 2\n") {
		t.Errorf("the captions are %q and %q", both.Caption, both.Beside.Caption)
	}
	difference := must(result.WithReference(reference, Difference).Model(Delta, nil)).Field
	over := must(result.WithReference(reference, Overlay).Model(Delta, nil)).Over.Field
	_, points := result.mesh()
	for i, p := range points.Positions() {
		exact := math.Acos(p.Z / r3.Norm(p))
		off := result.Field.At(p) - exact
		if p.Z < -0.9 { // the reference has its own error at the far pole
			continue
		}
		if !(math.Abs(difference.Values[i]-off) < 0.003 && math.Abs(over.Values[i]-exact) < 0.003) {
			t.Fatalf("at %v the difference is %g, not %g, and the second distance %g, not %g", p, difference.Values[i], off, over.Values[i], exact)
		}
	}
	var mean, worst, largest float64
	for _, node := range result.Solver.Nodes() {
		exact := math.Acos(node.Z / r3.Norm(node))
		off := math.Abs(result.Field.At(node) - exact)
		mean, worst, largest = mean+off/float64(result.Solver.Unknowns()), max(worst, off), max(largest, exact)
	}
	mean, worst = mean/largest, worst/largest
	if got := must(result.Accuracy()); !(math.Abs(got.Mean/mean-1) < 1e-6 && math.Abs(got.Max/worst-1) < 1e-6) {
		t.Errorf("the accuracy is %+v, not %g and %g", got, mean, worst)
	}
}

func TestAReferenceWithNoGridHasNoStage(t *testing.T) {
	runner, scene := NewRunner(nil), comparedSphere()
	scene.Compare.Reference = Settings{Method: solver.Exact}
	result := must(runner.Solve(t.Context(), scene)).WithReference(must(runner.SolveReference(t.Context(), scene)), SideBySide)
	if beside := must(result.Model(LogHeat, nil)).Beside; beside.Field != nil || beside.Caption != "Reference: exact\nhas no log of heat" {
		t.Errorf("beside the heat is %q", beside.Caption)
	}
	if err := result.ExportModel(filepath.Join(t.TempDir(), "a.glb"), Distance); err == nil {
		t.Error("two panes were written as one model")
	}
}

func TestTheDeltaShowsItsRadiusAndTheGrid(t *testing.T) {
	slowtest.Mark(t)
	result := must(NewRunner(nil).Solve(t.Context(), comparedSphere()))
	model, length := must(result.Model(Delta, nil)), 0.0
	for _, ends := range model.Rings {
		if length += vec.Chord(ends[0], ends[1]); math.Abs(vec.Angle(ends[0], r3.Vec{Z: 1})-0.5) > 0.005 {
			t.Fatalf("%v is not at H = 0.5", ends[0])
		}
	}
	if want := 2 * math.Pi * math.Sin(0.5); !(math.Abs(length/want-1) < 0.02) {
		t.Errorf("the ring is %g long, not %g", length, want)
	}
	nodes := result.Solver.Nodes()
	for _, ends := range model.Grid {
		cells := r3.Scale(1/0.2, r3.Sub(ends[0], nodes[len(nodes)-1]))
		if !slices.ContainsFunc([]float64{cells.X, cells.Y, cells.Z}, func(c float64) bool { return math.Abs(c-math.Round(c)) < 1e-9 }) {
			t.Fatalf("%v is on no plane of the grid", ends[0])
		}
	}
	if len(model.Grid) == 0 {
		t.Error("there is no grid")
	}
}

func TestAComparisonAndARangeAreSaved(t *testing.T) {
	locked := on("sphere", 0, 0)
	locked.Look.Range = [2]float64{-1, 2}
	for _, scene := range []Scene{comparedSphere(), locked} {
		path := filepath.Join(t.TempDir(), "scene.json")
		if err := scene.Save(path); err != nil {
			t.Fatal(err)
		}
		if text := string(must(os.ReadFile(path))); !must(Open(path)).Equal(scene) || !strings.Contains(text, `"version": 2`) {
			t.Errorf("saved as %s", text)
		}
	}
}

func TestTrimKeepsWhatIsInUseOrSmall(t *testing.T) {
	runner, disk := NewRunner(nil), on("disk", 0, 0)
	small, large := must(runner.Solve(t.Context(), coarse(disk, 0.1))), must(runner.Solve(t.Context(), coarse(disk, 0.005)))
	isKept := func(r *Result) bool {
		return r.problem.IsReady(r.Plan())
	}
	if runner.Trim(large, nil); !isKept(small) || !isKept(large) {
		t.Error("a set-up was dropped that is small, or in use")
	}
	if runner.Trim(small); isKept(large) {
		t.Errorf("%d unknowns are kept for nothing", large.Solver.Unknowns())
	}
}
