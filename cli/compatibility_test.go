package cli

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/cphm-go/cphm/scenes"
)

// The file has a line for each command of the first release, with the flags that its completion offered.
func TestReleasedFlagsRemain(t *testing.T) {
	for line := range strings.Lines(read(t, "testdata/flags-first-release.txt")) {
		words := strings.Fields(line)
		command := strings.TrimPrefix(words[0], "cphm")
		var offered []string
		for completion := range strings.Lines(succeed(t, "__complete "+command+" -").stdout) {
			offered = append(offered, strings.Fields(completion)[0])
		}
		for _, flag := range words[1:] {
			if !slices.Contains(offered, flag) {
				t.Errorf("%s has lost %s", words[0], flag)
			}
		}
	}
}

func TestReleasedStatsRemain(t *testing.T) {
	enterFolder(t)
	const always, setUp = "method dx unknowns notes warnings seconds", "surface band multigrid total"
	const solve = setUp + " sources heat poisson refine"
	for line, want := range map[string][2]string{
		"solve plate.json": {always, solve},
		"solve plate.obj --source-vertex 0 --max-distance 1": {always, solve},
		"path plate.json --to 0,1,0":                         {always + " lengths", solve},
		"isolines plate.json":                                {always, solve},
		"matrix plate.obj --at edge.txt":                     {always, setUp},
		"sample plate.obj -n 2":                              {always, setUp},
	} {
		succeed(t, line+" --stats stats.json")
		var keys map[string]json.RawMessage
		if err := json.Unmarshal([]byte(read(t, "stats.json")), &keys); err != nil {
			t.Fatal(err)
		}
		for i, got := range [][]string{slices.Collect(maps.Keys(keys)), slices.Collect(maps.Keys(readStats(t).Seconds))} {
			for key := range strings.FieldsSeq(want[i]) {
				if !slices.Contains(got, key) {
					t.Errorf("cphm %s: the stats have lost %s", line, key)
				}
			}
		}
	}
}

// A program outside the module cannot name the type of a line, but it can use these fields.
func TestReleasedFieldsOfIsolinesRemain(t *testing.T) {
	scene, _ := scenes.FindBuiltin("sphere")
	scene.Settings.Dx = 0.2
	result, err := scenes.NewRunner(nil).Solve(t.Context(), scene)
	if err != nil {
		t.Fatal(err)
	}
	lines, err := result.Isolines([]float64{1})
	if err != nil || len(lines) != 1 || lines[0].Level != 1 {
		t.Fatalf("got %v, %v", lines, err)
	}
	expect(t, [][]float64{{result.Field.At(lines[0].Points[0])}}, "1", 0.01)
}
