package cli

import (
	"image/png"
	"math"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/render"
)

func TestSolve(t *testing.T) {
	slowtest.Mark(t)
	enterFolder(t)
	const fromVertex1 = "2|0|inf|1|2.236|inf|inf|inf"
	for line, want := range map[string]string{
		"plate.json":                                           fromVertex1,
		"moved.json --surface plate.obj":                       fromVertex1,
		"newer.json --read-newer":                              fromVertex1,
		"plate.json --source -1,-1,0":                          "0|2|inf|2.236|1|inf|inf|inf",
		"plate.json --source-curve edge.txt":                   "0|2|inf|2|0|inf|inf|inf",
		"plate.json --source-polyline 0,0,0:2,0,0 --speed 4":   "0|0|inf|0.25|0.25|inf|inf|inf",
		"plate.json --source-vertex 5 --source 0,0,0 --labels": "0 1|2 1|inf -1|2.236 1|1 1|0 0|1 0|1 0",
		"sphere --dx 0.1 --source 0,0,-2 --at poles.txt":       "3.1416|1.5708|0",
		"disk --dx 0.03 --source-boundary --at edge.txt":       "1|0",
		"--implicit x^2+y^2+z^2=4 --bounds -3,-3,-3,3,3,3 --dx 0.15 --source 0,0,2 --at poles.txt": "0|3.1416|6.2832",
	} {
		t.Run(line, func(t *testing.T) { expect(t, numbers(t, succeed(t, "solve "+line).stdout, " "), want, 0.03) })
	}
}

func TestSolveIsSilentWhenAllIsWell(t *testing.T) {
	enterFolder(t)
	o := succeed(t, "solve sphere --method paper --dx 0.1 -o a.csv --stats stats.json")
	s := readStats(t)
	if o.stdout+o.stderr != "" || s.Dx != 0.1 || s.Unknowns != 10906 || s.Warnings == nil || len(s.Seconds) < 4 {
		t.Errorf("%+v, with %+v", o, s)
	}
}

func TestUnreachedPartsAreWarnedOf(t *testing.T) {
	enterFolder(t)
	o := succeed(t, "solve plate.json --stats stats.json")
	if s := readStats(t); len(s.Warnings) == 0 || !strings.Contains(o.stderr, "warning: "+s.Warnings[0]) || !strings.Contains(o.stdout, "\ninf\n") {
		t.Errorf("%+v, with %+v", o, s)
	}
}

func TestSavedSceneSolvesAlike(t *testing.T) {
	enterFolder(t)
	first := succeed(t, "solve plate.obj --source-curve edge.txt --dx 0.07 --method heat --time-step 2 --source-width 3 --save-scene a.json")
	saved := read(t, "a.json")
	if again := succeed(t, "solve a.json --save-scene a.json"); again.stdout != first.stdout {
		t.Errorf("%s became %s", first.stdout, again.stdout)
	}
	if again := read(t, "a.json"); again != saved {
		t.Errorf("%s became %s", saved, again)
	}
}

func TestPath(t *testing.T) {
	enterFolder(t)
	points := numbers(t, succeed(t, "path plate.json --to -1,1,0 --stats stats.json").stdout, " ")
	expect(t, [][]float64{points[0], points[len(points)-1], readStats(t).Lengths}, "0 1 0|2 0 0|2.236", 0.01)
	succeed(t, "path plate.json --to 0,1,0 --to 2,1,0 -o paths.obj")
	if n := strings.Count(read(t, "paths.obj"), "\nl "); n < 2 {
		t.Errorf("%d lines in the OBJ", n)
	}
}

func TestIsolines(t *testing.T) {
	enterFolder(t)
	rings := strings.Split(succeed(t, "isolines sphere --dx 0.1 --source 0,0,1 --spacing 1.2").stdout, "\n\n")
	if len(rings) != 2 {
		t.Fatalf("%d rings", len(rings))
	}
	for i, ring := range rings {
		for _, p := range numbers(t, ring, " ") {
			if want := math.Cos(1.2 * float64(i+1)); math.Abs(p[2]-want) > 0.005 {
				t.Fatalf("ring %d passes %v, not at z = %g", i, p, want)
			}
		}
	}
}

func TestMatrix(t *testing.T) {
	enterFolder(t)
	got := numbers(t, succeed(t, "matrix sphere --dx 0.1 --at poles.txt").stdout, ",")
	expect(t, got, "0 1.5708 3.1416|1.5708 0 1.5708|3.1416 1.5708 0", 0.03)
}

func TestSample(t *testing.T) {
	enterFolder(t)
	pair := numbers(t, succeed(t, "sample sphere --dx 0.1 -n 2").stdout, " ")
	a, b := pair[0], pair[1]
	expect(t, [][]float64{{float64(len(pair)), a[0] + b[0], a[1] + b[1], a[2] + b[2]}}, "2 0 0 0", 0.15)
	expect(t, numbers(t, succeed(t, "sample disk --dx 0.03 -n 1 --source-boundary").stdout, " "), "0 0 0", 0.05)
}

func TestStudy(t *testing.T) {
	slowtest.Mark(t)
	enterFolder(t)
	o := succeed(t, "study neumann --dx 0.1,0.05 -o a.csv -o a.svg")
	lines := strings.Split(read(t, "a.csv"), "\n")
	if lines[0] != "dx,unknowns,max_error,mean_error,order,seconds" || numbers(t, lines[2], ",")[0][4] < 1.85 || !strings.Contains(o.stdout, "order") {
		t.Errorf("%q, and\n%s", lines, o.stdout)
	}
	if !strings.Contains(read(t, "a.svg"), "slope 2") {
		t.Error("the plot has no reference slope")
	}
	o = succeed(t, "study disk --method paper --source-width 1.5,2,3")
	if strings.Count(o.stdout, " 33745 ") != 3 {
		t.Errorf("H was not swept on the grid of the paper's figure:\n%s", o.stdout)
	}
}

// The bounds are the max errors of a direct solve of the paper's scheme, plus 15%.
func TestStudyReproducesThePaper(t *testing.T) {
	slowtest.Mark(t)
	enterFolder(t)
	for _, c := range []struct {
		name, spacings, title string
		maxErrors             [2]float64
		order                 float64
	}{
		{"sphere", "0.1,0.05", "sphere, paper", [2]float64{0.0178, 0.0117}, 0.5},
		{"five-sources", "0.1,0.05", "with 5 sources", [2]float64{0.0674, 0.0386}, 0.5},
		{"hemisphere", "0.1,0.05", "hemisphere", [2]float64{0.0685, 0.0337}, 0.85},
		{"disk", "0.04,0.02", "disk", [2]float64{0.0337, 0.0170}, 0.85},
	} {
		o := succeed(t, "study "+c.name+" --method paper -o a.csv --dx "+c.spacings)
		_, table, _ := strings.Cut(strings.ReplaceAll(read(t, "a.csv"), ",,", ",0,"), "\n")
		rows := numbers(t, table, ",")
		if rows[0][2] > 1.15*c.maxErrors[0] || rows[1][2] > 1.15*c.maxErrors[1] || rows[1][4] < c.order || !strings.Contains(o.stdout, c.title) {
			t.Errorf("%s:\n%s", c.name, o.stdout)
		}
	}
}

// TestExamplesRun runs each example of the help, on a coarse grid and with small files in place of those it names.
func TestExamplesRun(t *testing.T) {
	slowtest.Mark(t)
	enterFolder(t)
	coarse := strings.NewReplacer(
		"bunny.ply", "plate.obj", "part.stl", "plate.obj", "plate.stl", "plate.obj", "skull.obj", "plate.obj", "scene.json", "plate.json",
		"landmarks.txt", "edge.txt", "points.txt", "edge.txt", "'x^4 + y^4 + z^4 = 1'", "x^4+y^4+z^4=1", "'", "",
		"tape scene.json", "tape plate.json --via 0,0,0 --via 1,1,0", "atrium.vtk", "plate.obj", "--fibres-from fiber", "--fibres 1,0,0", "scan.ply", "plate.obj",
		"--source-curve outline.txt", "--source-polyline 1,0,0:1,1,0", "--levels -2,2", "--levels -0.2,0.2",
		"--levels 2,5", "--levels 0.2", "-n 100", "-n 5", "--shifts 12", "--shifts 2", "--dx 0.1,0.05,0.025", "")
	root := newRoot(nil)
	for _, cmd := range append(root.Commands(), root) {
		for example := range strings.Lines(cmd.Example) {
			line, _, _ := strings.Cut(strings.TrimPrefix(coarse.Replace(strings.TrimSpace(example)), "cphm "), ">")
			if strings.HasPrefix(line, "render") {
				if !canDraw() {
					continue
				}
				line += " --size 32x24"
			}
			if strings.Contains(line, "--animate") || strings.Contains(line, "--sweep") {
				line += " --frames 2"
			}
			if cmd.Name() != "info" && cmd.Name() != "tape" {
				line += " --dx 0.15"
			}
			succeed(t, line)
		}
	}
}

func canDraw() bool {
	renderer, err := render.NewHeadless()
	if err == nil {
		renderer.Close()
	}
	return err == nil
}

func TestRender(t *testing.T) {
	slowtest.Mark(t)
	if !canDraw() {
		t.Skip("there is no OpenGL to draw with")
	}
	enterFolder(t)
	succeed(t, "render sphere --dx 0.1 --size 160x120 --background transparent --view -30,10 --save-scene a.json -o a.png")
	img, err := png.Decode(strings.NewReader(read(t, "a.png")))
	if err != nil {
		t.Fatal(err)
	}
	_, _, _, corner := img.At(0, 0).RGBA()
	if _, _, _, middle := img.At(80, 60).RGBA(); img.Bounds().Dx() != 160 || img.Bounds().Dy() != 120 || corner != 0 || middle != 0xffff {
		t.Errorf("%v, with alphas %d and %d", img.Bounds(), corner, middle)
	}
	succeed(t, "render a.json --size 160x120 -o b.png")
	if read(t, "a.png") != read(t, "b.png") {
		t.Error("the saved scene gives another picture")
	}
	succeed(t, "render a.json --size 64x48 --animate front --frames 2 -o c.png")
	if read(t, "c-0001.png") == read(t, "c-0002.png") {
		t.Error("the front stands still")
	}
}

func TestManualHasEveryFlag(t *testing.T) {
	manual := read(t, "../docs/commands.md")
	for _, cmd := range newRoot(nil).Commands() {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !strings.Contains(manual, "`--"+flag.Name) {
				t.Errorf("cphm %s --%s is not in the manual", cmd.Name(), flag.Name)
			}
		})
	}
}
