package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/scenes"
)

// files are in the working directory of every test.
var files = map[string]string{
	// A 2×1 plate, an unused vertex, and a triangle apart.
	"plate.obj":  "v 0 0 0\nv 2 0 0\nv 9 9 9\nv 2 1 0\nv 0 1 0\nv 3 0 0\nv 4 0 0\nv 3 1 0\nf 1 2 4 5\nf 6 7 8\n",
	"broken.obj": "v 0 0 0\nf 1 2 3\n",
	"poles.txt":  "0 0 3\n-1 0 0\n0 0 -1\n",
	"cloud.csv":  "0,0,0\n1,0,0\n0,1,0\n",
	"parts.txt":  "1\n2\n",
	"edge.txt":   "0 0 0\n0 1 0\n",
	"plate.json": `{"version": 1, "surface": {"file": "plate.obj"}, "sources": [{"vertex": 1}], "settings": {"dx": 0.05}}`,
	"moved.json": `{"version": 1, "surface": {"file": "gone.obj"}, "sources": [{"vertex": 1}], "settings": {"dx": 0.05}}`,
	"newer.json": `{"version": 7, "surface": {"file": "plate.obj"}, "sources": [{"vertex": 1}], "settings": {"dx": 0.05, "magic": 1}}`,
}

func enterFolder(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

type outcome struct {
	code           int
	stdout, stderr string
	opened         *scenes.Scene // in the window
}

func try(ctx context.Context, line string) (o outcome) {
	var stdout, stderr strings.Builder
	o.code = run(ctx, strings.Fields(line), &stdout, &stderr, func(input string, adjust func(*scenes.Scene)) error {
		scene, err := scenes.Open(input)
		adjust(&scene)
		o.opened = &scene
		return err
	})
	o.stdout, o.stderr = stdout.String(), stderr.String()
	return o
}

func succeed(t *testing.T, line string) outcome {
	t.Helper()
	o := try(t.Context(), line)
	if o.code != 0 {
		t.Fatalf("cphm %s: exit %d: %s", line, o.code, o.stderr)
	}
	return o
}

// numbers splits text into rows of numbers.
func numbers(t *testing.T, text, separator string) (rows [][]float64) {
	t.Helper()
	for line := range strings.Lines(text) {
		var row []float64
		for field := range strings.SplitSeq(strings.TrimSuffix(line, "\n"), separator) {
			x, err := strconv.ParseFloat(field, 64)
			if err != nil {
				t.Fatalf("in %q: %v", line, err)
			}
			row = append(row, x)
		}
		rows = append(rows, row)
	}
	return rows
}

// expect compares rows of numbers with those of a text in which | ends a line.
func expect(t *testing.T, got [][]float64, text string, tolerance float64) {
	t.Helper()
	want := numbers(t, strings.ReplaceAll(text, "|", "\n"), " ")
	same := len(got) == len(want)
	for i := 0; same && i < len(got); i++ {
		same = len(got[i]) == len(want[i])
		for k := 0; same && k < len(got[i]); k++ {
			same = got[i][k] == want[i][k] || math.Abs(got[i][k]-want[i][k]) <= tolerance
		}
	}
	if !same {
		t.Errorf("got %.6g, want %v", got, want)
	}
}

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func readStats(t *testing.T) (s stats) {
	t.Helper()
	if err := json.Unmarshal([]byte(read(t, "stats.json")), &s); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestFailuresAreOneLine(t *testing.T) {
	slowtest.Mark(t)
	enterFolder(t)
	for code, cases := range map[int]map[string]string{
		exitBadUsage: {
			"slove sphere":                                      `did you mean "solve"`,
			"frobnicate":                                        "not a command",
			"sphere torus":                                      "one INPUT",
			"help slove":                                        "no command",
			"completion tcsh":                                   "bash",
			"solve sphere --stats -":                            "file's name",
			"solve":                                             "no INPUT",
			"solve plate.obj":                                   "no source",
			"solve sphere --sauce 1":                            "--sauce",
			"solve sphere --source 1":                           "3 numbers",
			"solve sphere --source 1,2,nan":                     "finite",
			"solve sphere --source 1,2,3 4":                     "unexpected argument",
			"solve sphere --source-vertex -1":                   "from 0",
			"solve sphere --dx 0":                               "above 0",
			"solve sphere --source-width 51":                    "0.1 to 50",
			"solve sphere --time-step 0.09":                     "0.1 to 100",
			"sphere --time-step 101":                            "0.1 to 100",
			"study sphere --source-width 2,60":                  "0.1 to 50",
			"solve sphere --dx":                                 "needs an argument",
			"solve sphere --method fast":                        "refined, heat, paper",
			"solve sphere --implicit x":                         "in place of INPUT",
			"solve sphere --bounds 0,0,0,1,1,1":                 "only with --implicit",
			"solve sphere --level 1":                            "only with a surface file",
			"solve --implicit x --bounds 1,0,0,0,1,1":           "lower corner",
			"solve sphere -o a.doc":                             ".csv",
			"solve sphere --save-scene a.txt":                   ".json",
			"render sphere":                                     "-o",
			"render sphere -o a.gif":                            "--animate",
			"render sphere -o a.png --size 9000x100":            "8000",
			"render sphere -o a.png --view 0,100":               "pitch",
			"render sphere -o a.gif --animate front --frames 1": "frames",
			"path sphere":                                       "--to",
			"matrix sphere":                                     "--at",
			"matrix plate.obj --vertices --at edge.txt":         "only one",
			"matrix plate.obj --vertices --rows 3:3":            "0:1000",
			"matrix plate.obj --vertices --by mean":             "--regions",
			"matrix plate.obj --vertices -o a.npz":              "--max-distance",
			"solve plate.json --names":                          "--at",
			"solve sphere --tolerance 0.5":                      "0.0001 to 0.1",
			"solve sphere --keep edge.txt":                      "only with a surface file",
			"render plate.json --show thickness -o a.png":       "data:thickness",
			"sample sphere":                                     "-n",
			"study cube":                                        "five-sources",
			"study neumann --method heat":                       "--method",
			"study sphere -o a.txt":                             ".svg",
			"study sphere --dx 0.1,0.2 --source-width 1,2":      "at most one",
		},
		exitBadInput: {
			"gone.obj":                                                    "no such file",
			"solve gone.obj":                                              "no such file",
			"matrix plate.obj --vertices --rows 8:":                       "no row 8",
			"matrix plate.obj --at edge.txt --names":                      "no column of names",
			"matrix plate.obj --regions parts.txt -o parts.txt":           "is an input",
			"solve plate.json --keep parts.txt=1 -o parts.txt":            "is an input",
			"solve plate.json --source-region parts.txt=3":                "the labels are 1, 2",
			"solve plate.json --data poles.txt":                           "3 values, but the surface has 8 vertices",
			"study plate.json --method exact":                             "no grid",
			"solve spere":                                                 "sphere",
			"solve . --source 0,0,0":                                      "folder",
			"solve broken.obj --source 0,0,0":                             "line 2",
			"solve plate.json --source-vertex 8":                          "8",
			"solve plate.json --at gone.txt":                              "gone.txt",
			"solve plate.json --source-curve gone.txt":                    "gone.txt",
			"solve plate.json --speed x-1":                                "speed",
			"solve plate.json --speed 1+":                                 "speed",
			"solve plate.json --dx 1e-7":                                  "finest that fits",
			"solve sphere --dx 0.2 --source-boundary":                     "boundary",
			"solve broken.obj --source 0,0,0 -o no/a.csv":                 "no/a.csv",
			"solve --implicit x^2+1 --source 0,0,0":                       "zero",
			"solve moved.json":                                            "--surface",
			"solve newer.json":                                            "--read-newer",
			"path plate.json --to 3.1,0.1,0":                              "no path",
			"isolines plate.json --levels 50":                             "lower levels",
			"isolines plate.json --spacing 1e-9":                          "too many",
			"isolines plate.json --levels 1 -o plate.obj":                 "is an input",
			"solve plate.json --at edge.txt -o ./edge.txt":                "is an input",
			"solve plate.json --source-curve edge.txt --stats edge.txt":   "is an input",
			"solve plate.json --stats plate.json":                         "is an input",
			"solve plate.json --stats plate.json --save-scene plate.json": "is an input",
			"solve newer.json --read-newer --save-scene newer.json":       "is an input",
			"study cloud.csv --source 0,0,0 -o cloud.csv":                 "is an input",
			"solve plate.json --stats a.json --save-scene ./a.json":       "two outputs",
		},
	} {
		for line, want := range cases {
			o := try(t.Context(), line)
			if o.code != code || o.stdout != "" || strings.Count(o.stderr, "\n") != 1 || !strings.Contains(o.stderr, want) {
				t.Errorf("cphm %s: exit %d with %q and %.40q, want exit %d with %q", line, o.code, o.stderr, o.stdout, code, want)
			}
		}
	}
}

func TestInterruptLeavesNoOutput(t *testing.T) {
	enterFolder(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	o := try(ctx, "solve sphere -o a.csv")
	if entries, _ := os.ReadDir("."); o.code != exitInterrupted || len(entries) != len(files) {
		t.Errorf("exit %d, leaving %v", o.code, entries)
	}
}

func TestWindowGetsTheFlags(t *testing.T) {
	enterFolder(t)
	if scene := succeed(t, "plate.json --method heat").opened; scene.Settings != (scenes.Settings{Method: "heat", Dx: 0.05}) {
		t.Errorf("got %+v", scene)
	}
	if scene := succeed(t, "--implicit x*y=z").opened; !scene.Equal(scenes.New(scenes.Surface{Implicit: "x*y=z"})) {
		t.Errorf("got %+v", scene)
	}
	if scene := succeed(t, "").opened; len(scene.Sources) == 0 {
		t.Errorf("got %+v", scene)
	}
}

func TestHelpAndCompletion(t *testing.T) {
	enterFolder(t)
	cases := map[string]string{
		"--version":                          "cphm 1.",
		"--help":                             "five-sources",
		"help path":                          "--to",
		"completion bash":                    "__complete",
		"__complete solve hem":               "hemisphere",
		"__complete study n":                 "neumann",
		"__complete solve sphere --method p": "paper",
		"__complete render sphere --sh":      "--show",
	}
	for _, cmd := range newRoot(nil).Commands() {
		if !cmd.Hidden {
			cases[cmd.Name()+" --help"] = fmt.Sprintf("Examples:\n  cphm %s ", cmd.Name())
		}
	}
	for line, want := range cases {
		if o := succeed(t, line); !strings.Contains(o.stdout, want) {
			t.Errorf("cphm %s lacks %q:\n%s", line, want, o.stdout)
		}
	}
}
