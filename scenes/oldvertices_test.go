package scenes

import (
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/note"
)

// Release 9f4f196 saved both scenes, and printed the position.
func TestVertexSourcesOfOldScenesStayOrWarn(t *testing.T) {
	want := r3.Vec{X: 0.6226857591205475, Y: -1.2363159629280318, Z: 0.11105600055500076}
	if got := must(Open("testdata/vertex-of-torus.json")).Sources[0].Point; got == nil || r3.Norm(r3.Sub(r3.Vec(*got), want)) > 1e-6 {
		t.Errorf("the source is at %v, not %v", got, want)
	}
	warns := func(scene Scene) bool {
		return note.Has(must(must(NewRunner(nil).Solve(t.Context(), scene)).Report()), note.Sources)
	}
	formula := must(Open("testdata/vertex-of-formula.json"))
	if !warns(formula) {
		t.Error("a vertex of a formula moved with no warning")
	}
	path := filepath.Join(t.TempDir(), "new.json")
	if check(formula.Save(path)); warns(must(Open(path))) {
		t.Error("a scene of this release warns")
	}
}
