package editor

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/cli"
	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/pythontest"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// TestMain lets the Python package run this test's binary as its program.
func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == "python-pipe" {
		os.Exit(cli.Main(os.Args[1:], nil))
	}
	os.Exit(m.Run())
}

// answer is what a job gives: its plan, and its numbers.
type answer struct {
	Method solver.Method
	Reason string
	Dx     float64
	Values []float64 `json:",omitempty"`
}

// faceCase is a job to run through a command, the editor and Python. With Matrix, it is that of the points, and else the field from them.
type faceCase struct {
	Input    string
	Settings scenes.Settings
	Points   []scenes.Point
	Starts   []float64
	Loop     bool // the points are the corners of one curve, and the distance is signed
	Matrix   bool
	want     solver.Method
}

func faceCases(t *testing.T) []faceCase {
	mesh := squareScene(t).Surface.File
	two, loop := []scenes.Point{{X: -0.5, Y: 0.1}, {X: 0.6, Y: 0.3}}, []scenes.Point{{}, {X: 0.5}, {Y: 0.5}, {}}
	var ten []scenes.Point
	for i := range 10 {
		ten = append(ten, scenes.Point{X: float64(i)/12 - 0.4, Y: float64(i%3) / 5})
	}
	return []faceCase{
		{Input: mesh, Points: two, want: solver.Exact},
		{Input: mesh, Points: two, Settings: scenes.Settings{MaxDistance: 1}, want: solver.Exact},
		{Input: mesh, Points: two, Settings: scenes.Settings{Speed: "2"}, want: solver.Exact},
		{Input: mesh, Points: loop, Loop: true, want: solver.Exact},
		{Input: mesh, Points: ten[:5], Starts: []float64{0, 0.1, 0.2, 0.3, 0.4}, want: solver.Exact},
		{Input: mesh, Points: two, Settings: scenes.Settings{Dx: 0.1}, want: solver.Refined},
		{Input: mesh, Points: two, Settings: scenes.Settings{Method: solver.Heat, Dx: 0.1}, want: solver.Heat},
		{Input: mesh, Points: two, Settings: scenes.Settings{Speed: "2+x"}, want: solver.Refined},
		{Input: mesh, Points: two, Settings: scenes.Settings{Speed: "2+sign(x-0.1)"}, want: solver.Eikonal},
		{Input: mesh, Points: two, Settings: scenes.Settings{Fibres: "1,0,0", SpeedAcross: "0.5"}, want: solver.Eikonal},
		{Input: mesh, Points: ten, Matrix: true, want: solver.Exact},
		{Input: mesh, Points: ten, Matrix: true, Settings: scenes.Settings{Tolerance: 0.01}, want: solver.Graph},
		{Input: "disk", Points: two, want: solver.Refined},
		{Input: "disk", Points: ten, Matrix: true, want: solver.Graph},
		{Input: "disk", Points: two, Matrix: true, Settings: scenes.Settings{Dx: 0.1}, want: solver.Refined},
	}
}

func (c faceCase) scene(t *testing.T) scenes.Scene {
	scene, err := scenes.Open(c.Input)
	if err != nil {
		t.Fatal(err)
	}
	scene.Settings, scene.Signed, scene.Sources = c.Settings, c.Loop, []scenes.Source{{Curve: c.Points}}
	if !c.Loop {
		scene.Sources = nil
		for i := range c.Points {
			scene.Sources = append(scene.Sources, scenes.Source{Point: &c.Points[i]})
		}
	}
	for i, start := range c.Starts {
		scene.Sources[i].Start = start
	}
	return scene
}

func readNumbers(t *testing.T, path string) []float64 {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return numbers(string(text))
}

func (c faceCase) byCommand(t *testing.T) answer {
	in := func(name string) string { return filepath.Join(t.TempDir(), name) }
	scene, points, output, stats := in("scene.json"), in("points.txt"), in("output.txt"), in("stats.json")
	args := []string{"solve", scene, "-o", output, "--stats", stats}
	if c.Matrix {
		args = append(args, "--at", points)
		args[0] = "matrix"
	}
	if err := errors.Join(c.scene(t).Save(scene), export.Points(points, vectors(c.Points))); err != nil || cli.Main(args, nil) != 0 {
		t.Fatalf("cphm %v: %v", args, err)
	}
	var written struct{ Plan answer }
	if text, _ := os.ReadFile(stats); json.Unmarshal(text, &written) != nil {
		t.Fatalf("the stats are %s", text)
	}
	written.Plan.Values = readNumbers(t, output)
	return written.Plan
}

func (c faceCase) byEditor(t *testing.T) answer {
	r, output := newRig(t, c.scene(t)), filepath.Join(t.TempDir(), "output.txt")
	plan, values := r.Plan(), r.Result().Field.Distances(r.Result().Solver.Vertices())
	if c.Matrix {
		r.Run("Measuring", func(ctx context.Context, s Snapshot) error {
			report, err := s.SaveMatrix(ctx, output, vectors(c.Points))
			plan = report.Plan
			return err
		}, func() { values = readNumbers(t, output) })
		r.settle()
	}
	return answer{plan.Method, plan.Reason, plan.Dx, values}
}

const inPython = `
import json, pathlib, sys
sys.path.insert(0, "../../../python/src")
import numpy as np, cphm
cphm._program.EXECUTABLE = pathlib.Path(sys.argv[1])
for i, c in enumerate(json.loads(sys.argv[2])):
    s, points = c["Settings"], np.array(c["Points"], float)
    solver = cphm.Solver(cphm.open(c["Input"]), s.get("method", "auto"), dx=s.get("dx"), tolerance=s.get("tolerance"),
                         speed=s.get("speed"), fibres=s.get("fibres"), speed_across=s.get("speedAcross"))
    if c["Matrix"]:
        values = solver.matrix(points)
    else:
        values = solver.distance(cphm.Curve(points) if c["Loop"] else points, max_distance=s.get("maxDistance"), start_times=c["Starts"], signed=c["Loop"])
    np.savetxt(f"{sys.argv[3]}/{i}.txt", values)
    json.dump(cphm.last_plan()._asdict(), open(f"{sys.argv[3]}/{i}.json", "w"))
`

func TestACommandTheEditorAndPythonAgree(t *testing.T) {
	slowtest.Mark(t)
	cases, folder := faceCases(t), t.TempDir()
	program, _ := os.Executable()
	table, _ := json.Marshal(cases)
	pythontest.Run(t, "-c", inPython, program, string(table), folder)
	for i, c := range cases {
		name := filepath.Join(folder, strconv.Itoa(i))
		python := answer{Values: readNumbers(t, name+".txt")}
		if text, _ := os.ReadFile(name + ".json"); json.Unmarshal(text, &python) != nil || python.Method != c.want {
			t.Errorf("case %d: Python's plan is %s, want %s", i, text, c.want)
		}
		for face, got := range map[string]answer{"the command": c.byCommand(t), "the editor": c.byEditor(t)} {
			if got.Method != python.Method || got.Reason != python.Reason || got.Dx != python.Dx || !floats.EqualApprox(got.Values, python.Values, 1e-8) {
				t.Errorf("case %d: %s gives %.200v, and Python %.200v", i, face, fmt.Sprint(got), fmt.Sprint(python))
			}
		}
	}
}

func vectors(points []scenes.Point) []r3.Vec {
	all := make([]r3.Vec, len(points))
	for i, p := range points {
		all[i] = r3.Vec(p)
	}
	return all
}
