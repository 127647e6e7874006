package cli

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestTapePrintsItsPointsAndNotesItsLength(t *testing.T) {
	enterFolder(t)
	o := succeed(t, "tape plate.obj --via 0,0,5 --via 2,0,0 --via 2,1,0 --closed --unit 2in --show-unit cm")
	points, sum := numbers(t, o.stdout, " "), 0.0
	for i, p := range points[1:] {
		sum += math.Hypot(p[0]-points[i][0], p[1]-points[i][1])
	}
	if math.Abs(sum-3-math.Sqrt(5)) > 1e-7 || !slices.Equal(points[0], points[len(points)-1]) || !strings.Contains(o.stderr, "the length is 26.599 cm") {
		t.Errorf("the points are %g long: %s%s", sum, o.stdout, o.stderr)
	}
}

func TestTapesOfASceneMakeATable(t *testing.T) {
	enterFolder(t)
	succeed(t, "tape plate.obj --tape =1+1=0,0,0:2,0,0:2,1,0:tighten --via 0,0,0 --via 0,1,0 --unit metres --save-scene tapes.json")
	if text, _ := os.ReadFile("tapes.json"); !strings.Contains(string(text), `"version": 2`) {
		t.Errorf("the scene is %s", text)
	}
	rows, err := csv.NewReader(strings.NewReader(succeed(t, "tape tapes.json --lengths --show-unit mm").stdout)).ReadAll()
	if err != nil || len(rows) != 3 || rows[1][0] != "'=1+1" {
		t.Fatalf("the table is %q: %v", rows, err)
	}
	for i, want := range []float64{1000 * math.Sqrt(5), 1000} {
		if got, _ := strconv.ParseFloat(rows[i+1][1], 64); math.Abs(got-want) > 1e-4 || rows[i+1][2] != "mm" {
			t.Errorf("the row is %q, and its length should be %g mm", rows[i+1], want)
		}
	}
}

func TestTapesThatCannotBeMeasured(t *testing.T) {
	enterFolder(t)
	const two = "plate.obj --via 0,0,0 --via 1,1,0 "
	for line, want := range map[string]struct {
		code int
		says string
	}{
		two + "--via 2,0,0 --closed --tighten": {1, "shrinks to nothing"},
		two + "--via 4,0,0":                    {1, "separate part"},
		two + "--show-unit mm":                 {1, "name it with --unit"},
		two + "--unit furlong":                 {2, `no unit "furlong"`},
		two + "--unit -3mm":                    {2, "above 0"},
		two + "--lengths -o a.obj":             {2, ".csv"},
		"plate.obj --via 0,0,0":                {2, "two or more"},
		"plate.obj --tape 0,0,0":               {2, "at least two"},
		"plate.json":                           {1, "no tape"},
	} {
		if o := try(t.Context(), "tape "+line); o.code != want.code || !strings.Contains(o.stderr, want.says) || o.stdout != "" {
			t.Errorf("cphm tape %s: exit %d: %s", line, o.code, o.stderr)
		}
	}
}
