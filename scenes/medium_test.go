package scenes

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
)

func TestOnlyScenesThatNeedItAreOfVersion2(t *testing.T) {
	speeds := writeFile(t, "speeds.txt", "1\n")
	for name, change := range map[string]func(*Scene){
		"":            func(s *Scene) { s.Settings.Speed = "2" },
		"speed data":  func(s *Scene) { s.Settings.SpeedFrom = speeds },
		"fibres":      func(s *Scene) { s.Settings.Fibres, s.Settings.SpeedAcross = "1,0,0", "1" },
		"fibre data":  func(s *Scene) { s.Settings.FibresFrom, s.Settings.SpeedAcross = speeds+":1", "1" },
		"eikonal":     func(s *Scene) { s.Settings.Method = solver.Eikonal },
		"start time":  func(s *Scene) { s.Sources[0].Start = 2 },
		"signed":      func(s *Scene) { s.Signed = true },
		"polar":       func(s *Scene) { s.Polar = &Point{Y: 1} },
		"chequer":     func(s *Scene) { s.Show = Chequer },
		"speed layer": func(s *Scene) { s.Show = Speed },
		"drawn":       func(s *Scene) { s.Look.Fibres = true },
	} {
		scene, path := sphere(), filepath.Join(t.TempDir(), "scene.json")
		change(&scene)
		check(scene.Save(path))
		text := string(must(os.ReadFile(path)))
		if strings.Contains(text, `"version": 1`) != (name == "") || strings.Contains(text, `"`+speeds) || !must(Open(path)).Equal(scene) {
			t.Errorf("%s: the scene is saved as %s", name, text)
		}
	}
}

func TestSpeedsAreReadAgainWhenTheirFileChanges(t *testing.T) {
	scene, _ := strip(t)
	scene.Settings = Settings{SpeedFrom: writeFile(t, "speeds.txt", "1\n1\n1\n")}
	runner, end := NewRunner(nil), r3.Vec{X: 3}
	before := must(runner.Preview(t.Context(), scene)).Field.At(end)
	check(os.WriteFile(scene.Settings.SpeedFrom, []byte("0.5\n1\n2\n"), 0o600))
	result := must(runner.Solve(t.Context(), scene))
	if after := result.Field.At(end); math.Abs(before-3) > 1e-3 || math.Abs(after-3.5) > 1e-3 {
		t.Errorf("the times are %g and then %g, not 3 and 3.5", before, after)
	}
	if colors := must(result.Model(Speed, nil)).Colors; len(colors.Faces) != 6 || colors.Scale.Min != 0.5 || colors.Scale.Max != 2 {
		t.Errorf("the speed is drawn as %+v", colors)
	}
	check(result.ExportModel(filepath.Join(t.TempDir(), "speed.glb"), Speed))
}

func TestStartTimesDoNotChangeTheMethod(t *testing.T) {
	scene, _ := strip(t)
	scene.Settings, scene.Sources = Settings{}, nil
	for i := range 6 {
		scene.Sources = append(scene.Sources, VertexSource(i).After(float64(i+1)/4))
	}
	result := must(NewRunner(nil).Solve(t.Context(), scene))
	if got := result.Field.At(r3.Vec{X: 3, Y: 1}); result.Preview || result.Solver.Method() != solver.Exact || math.Abs(got-2) > 1e-12 {
		t.Errorf("%s gives %g, not 2", result.Solver.Method(), got)
	}
}
