package cli

import (
	"strings"
	"testing"

	"github.com/cphm-go/cphm/internal/slowtest"
)

func TestTravelTimeWithFibresDataAndStartTimes(t *testing.T) {
	enterFolder(t)
	writeGrid(t, 3, 2)
	write(t, "fibres.txt", strings.Repeat("0 -2 1\n", 6))
	write(t, "faces.txt", "1\n4\n")
	write(t, "scar.txt", "1\n0\n")
	write(t, "both.txt", strings.Repeat("2 0.5\n", 6))
	for flags, want := range map[string]string{
		"--fibres 0,max(1,x),0 --speed 2 --speed-across 0.5":   "0|2|4|0.5|2.0616|4.0311",
		"--fibres-from fibres.txt --speed-from both.txt":       "0|2|4|0.5|2.0616|4.0311",
		"--speed-from scar.txt --labels":                       "0 0|1 0|inf -1|1 0|1.4142 0|inf -1",
		"--source-vertex 5 --start-times 0.5,0.25 --labels":    "0.5 0|1.5 0|1.25 1|1.5 0|1.25 1|0.25 1",
		"--speed-from faces.txt --at pair.txt --start-times 3": "3|4.25",
	} {
		write(t, "pair.txt", "0 0 0\n2 0 0\n")
		expect(t, numbers(t, succeed(t, "solve grid.obj --source-vertex 0 "+flags).stdout, " "), want, 0.004)
	}

	succeed(t, "solve grid.obj --source-vertex 0 --start-times 1 --speed-from faces.txt --dx 0.1 --save-scene timed.json --stats stats.json")
	if s := readStats(t); s.Method != "eikonal" || len(s.Notes) != 1 || !strings.Contains(s.Notes[0], "ignored --dx") {
		t.Errorf("the stats are %+v", s)
	}
	expect(t, numbers(t, succeed(t, "solve timed.json --at pair.txt").stdout, " "), "1|2.25", 0.004)
	expect(t, numbers(t, succeed(t, "solve timed.json --at pair.txt --speed 2 --start-times 0").stdout, " "), "0|1", 0.004)
	expect(t, numbers(t, succeed(t, "matrix grid.obj --at pair.txt --speed-from faces.txt").stdout, ","), "0 1.25|1.25 0", 0.004)
}

func TestSignedDistanceAndItsOffsets(t *testing.T) {
	enterFolder(t)
	writeGrid(t, 5, 2)
	const across = " grid.obj --source-polyline 1.5,0,0:1.5,1,0 --signed"
	expect(t, numbers(t, succeed(t, "solve"+across).stdout, " ")[:5], "-1.5|-0.5|0.5|1.5|2.5", 1e-6)
	expect(t, numbers(t, succeed(t, "solve grid.obj --source-region bands.txt=left --signed").stdout, " ")[:5], "-1|0|1|2|3", 1e-6)
	for i, line := range strings.Split(succeed(t, "isolines"+across+" --levels -0.75,0.75").stdout, "\n\n") {
		expect(t, [][]float64{numbers(t, line, " ")[0][:1]}, []string{"0.75", "2.25"}[i], 1e-6)
	}
}

func TestPolarCoordinates(t *testing.T) {
	enterFolder(t)
	writeGrid(t, 2, 2)
	const polar = "solve grid.obj --source-vertex 0 --polar 0,1,0"
	expect(t, numbers(t, succeed(t, polar).stdout, " "), "0 0 0|1 0 -1|1 1 0|1.41421356 1 -1", 1e-6)
	succeed(t, polar+" -o uv.obj")
	if text := read(t, "uv.obj"); strings.Count(text, "vt ") != 4 || !strings.Contains(text, "f 1/1 2/2 ") {
		t.Errorf("the OBJ is %q", text)
	}
	succeed(t, polar+" --save-scene uv.json")
	if o := succeed(t, "solve uv.json --source-vertex 0 --source-vertex 1"); !strings.Contains(o.stderr, "left out the scene's u and v") {
		t.Errorf("two columns went with no word: %q", o.stderr)
	}
}

func TestBadSpeedsSignsAndDirectionsAreExplained(t *testing.T) {
	enterFolder(t)
	writeGrid(t, 3, 2)
	write(t, "negative.txt", "1\n1\n1\n1\n-3\n1\n")
	write(t, "three.txt", "1\n1\n1\n")
	write(t, "fine.txt", "1\n1\n")
	for flags, want := range map[string]string{
		"--speed-from negative.txt":               "-3 at vertex 4",
		"--speed-from three.txt":                  "it has 3 values, but the surface has 6 vertices and 2 faces",
		"--speed-from fine.txt -o fine.txt":       "is an input",
		"--speed-from fine.txt --speed 2":         "give one",
		"--speed-from fine.txt --method graph":    "use the eikonal method",
		"--fibres 1,0 --speed-across 1":           "give 3 formulas",
		"--fibres 1,0,w --speed-across 1":         "its z component",
		"--fibres 1,0,0":                          "speed across",
		"--fibres-from fine.txt --speed-across 1": "a fibre has 3",
		"--start-times 1,2":                       "which makes 1, but has 2",
		"--speed sqrt(x-0.5)*max(0,x)":            "the speed is NaN",
		"--signed":                                "has no inside",
		"--polar 0,0,1":                           "along the surface's normal",
		"--polar 0,0,0":                           "not zero",
		"--polar 1,0,0 --source-vertex 1":         "exactly one source",
		"--polar 1,0,0 --speed 2":                 "take no speed",
		"--polar 1,0,0 -o a.curv":                 "no room for u and v",
		"-o a.obj":                                "give --polar",
	} {
		if o := try(t.Context(), "solve grid.obj --source-vertex 0 "+flags); o.code == 0 || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: exit %d, with %q; want %q", flags, o.code, o.stderr, want)
		}
	}
}

func TestAStudyWithStartTimesListsEachStageOnce(t *testing.T) {
	slowtest.Mark(t)
	o := try(t.Context(), "study disk --source 0,0,0 --source 0.5,0,0 --start-times 0,0.2 --dx 0.2,0.1")
	if header, _, _ := strings.Cut(o.stdout, "\n"); o.code != 0 || strings.Count(header, "poisson") != 1 {
		t.Errorf("exit %d, with the header %q and %q", o.code, header, o.stderr)
	}
}

func TestIsolinesBeginAtTheFirstStart(t *testing.T) {
	enterFolder(t)
	writeGrid(t, 2, 2)
	const isolines = "isolines grid.obj --source-vertex 0 --method exact"
	if late, usual := succeed(t, isolines+" --start-times 1000").stdout, succeed(t, isolines).stdout; strings.Count(late, "\n\n") != strings.Count(usual, "\n\n") {
		t.Errorf("there are %d gaps between isolines, and with no delay %d", strings.Count(late, "\n\n"), strings.Count(usual, "\n\n"))
	}
}

func TestAStudyOfAnObstacleSaysThatThereIsNoGrid(t *testing.T) {
	if o := try(t.Context(), "study disk --speed max(0,sign(0.5-x)) --dx 0.2,0.1"); o.code == 0 || !strings.Contains(o.stderr, "has no grid") {
		t.Errorf("exit %d, with %q", o.code, o.stderr)
	}
}
