package surface_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/pythontest"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func TestConventionsAsOtherToolsWriteThem(t *testing.T) {
	slowtest.Mark(t)
	dir := t.TempDir()
	pythontest.Run(t, "testdata/write_conventions.py", dir)
	t.Chdir(dir)
	balls, _ := filepath.Glob("ball-*")
	labels, _ := filepath.Glob("label-*")
	models, _ := filepath.Glob("lps-*")
	if len(balls) != 7 || len(labels) != 5 || len(models) != 3 {
		t.Fatalf("the files are %v, %v and %v", balls, labels, models)
	}
	for _, path := range slices.Concat(balls, labels) {
		options, slack := surface.Options{}, 0.01
		if words := strings.Split(path, "-"); words[0] == "label" {
			options.Label, slack = words[1], 0.2
		}
		s := openFile(t, path, options)
		if r3.Norm(r3.Sub(centreOf(s), r3.Vec{X: 10, Y: -20, Z: 30})) > 0.02 || math.Abs(s.Area()/(100*math.Pi)-1) > slack {
			t.Errorf("%s: the centre is %v, and the area %v", path, centreOf(s), s.Area())
		}
	}

	const ras = `{"markups": [{"coordinateSystem": "RAS", "controlPoints": [{"position": [13, 2, 25]}, {"position": [53, 32, 25]}]}]}`
	if err := os.WriteFile("points.mrk.json", []byte(ras), 0o600); err != nil {
		t.Fatal(err)
	}
	list, err := surface.ReadPointList("points.mrk.json", false)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range models {
		if got := list.On(openFile(t, path, surface.Options{})).Points[0]; got != (r3.Vec{X: -13, Y: -2, Z: 25}) {
			t.Errorf("on %s the landmark is at %v", path, got)
		}
	}
	cortex := openFile(t, "lh.white", surface.Options{})
	if got := list.On(cortex).Points[0]; got != (r3.Vec{X: 10, Y: 20}) {
		t.Errorf("on the cortex the landmark is at %v", got)
	}
	expectCortex(t, cortex, list.Points)
}

func expectCortex(t *testing.T, cortex *surface.Surface, inScanner []r3.Vec) {
	s, err := solver.New(t.Context(), cortex, solver.Options{Method: solver.Exact})
	if err != nil {
		t.Fatal(err)
	}
	if notes := s.Locate(inScanner...).Report(); len(notes) != 1 || !strings.Contains(notes[0].Text, "c_ras, (3, -18, 25)") {
		t.Errorf("scanner coordinates get the notes %v", notes)
	}
	if overlay := dataOf(t, cortex, "overlay.nii").Values; overlay[len(overlay)-1] != 181 {
		t.Errorf("the overlay ends with %v", overlay[len(overlay)-1])
	}
	if wall, err := cortex.Region(t.Context(), "lh.aparc.annot=unknown"); len(wall.Vertices) != 2*182 {
		t.Errorf("%d vertices are unknown, with the error %v", len(wall.Vertices), err)
	}
	if labels, _, err := dataOf(t, cortex, "lh.aparc.annot").Regions(); len(labels) != 1 || labels[0].Name != "precentral" {
		t.Errorf("the parcels are %v, with the error %v", labels, err)
	}
	for name, want := range map[string]string{"lh.own.label": "", "lh.other.label": "typically 21.9 from", "rh.own.label": "is for CortexRight"} {
		region, _ := cortex.Region(t.Context(), name)
		cut, err := cortex.Exclude(region)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(cut.Notes(), ""); (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%s: the notes are %q", name, got)
		}
	}
}
