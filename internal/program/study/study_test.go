package study

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

func sweep(t *testing.T, s Sweep) []Row {
	t.Helper()
	reported := 0
	table, err := s.Run(t.Context(), func(Row) { reported++ })
	if err != nil || len(table.Rows) != len(s.Values) || reported != len(s.Values) {
		t.Fatalf("%d rows, %d reported: %v", len(table.Rows), reported, err)
	}
	return table.Rows
}

// The figures are those of an independent implementation, with assembled matrices and a sparse LU.
func TestPapersCases(t *testing.T) {
	for name, want := range map[string]Row{
		"paper-sphere":       {Dx: 0.1, MaxError: 0.0178},
		"paper-five-sources": {Dx: 0.1, MaxError: 0.0674},
		"paper-hemisphere":   {Dx: 0.1, MaxError: 0.0685},
		"paper-disk":         {Dx: 0.04, MaxError: 0.0337},
	} {
		scene, _ := scenes.FindBuiltin(name)
		got := sweep(t, Sweep{Scene: scene, Values: []float64{want.Dx}})[0]
		if !(math.Abs(got.MaxError/want.MaxError-1) <= 0.15) {
			t.Errorf("%s: the max error is %g, not %g", name, got.MaxError, want.MaxError)
		}
	}
}

func TestFinerSolveStandsInForTheExactDistance(t *testing.T) {
	known, _ := scenes.FindBuiltin("sphere")
	known.Settings.Method = solver.Heat
	unknown := known
	unknown.Settings.Speed = "1"
	want, got := sweep(t, Sweep{Scene: known, Values: []float64{0.15}})[0], sweep(t, Sweep{Scene: unknown, Values: []float64{0.15}})[0]
	if !(math.Abs(got.MeanError/want.MeanError-1) < 0.1) {
		t.Errorf("the mean error is %g against a finer solve, and %g against the truth", got.MeanError, want.MeanError)
	}
}

func TestWidthSweepKeepsTheGrid(t *testing.T) {
	scene, _ := scenes.FindBuiltin("paper-sphere")
	scene.Settings.Dx = 0.15
	rows := sweep(t, Sweep{Scene: scene, Vary: SourceWidth, Values: []float64{2, 4}})
	if a, b := rows[0], rows[1]; a.Unknowns != b.Unknowns || b.SourceWidth != 4 || a.MaxError == b.MaxError || !math.IsNaN(b.Order) {
		t.Errorf("got %+v", rows)
	}
}

func secondOrder() Table {
	table := Table{Title: "Δx²"}
	table.add(Row{Dx: 0.1, Unknowns: 10, MaxError: 0.04, MeanError: 0.01, Elapsed: time.Second}, nil)
	table.add(Row{Dx: 0.05, Unknowns: 40, MaxError: 0.01, Elapsed: 2 * time.Second}, nil)
	return table
}

func TestSave(t *testing.T) {
	for name, want := range map[string]string{
		"a.csv": "dx,unknowns,max_error,mean_error,order,seconds\n0.1,10,0.04,0.01,,1\n0.05,40,0.01,0,2,2\n",
		"a.PNG": "\x89PNG", "a.svg": "<?xml", "a.pdf": "%PDF",
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := secondOrder().Save(path); err != nil {
			t.Fatal(err)
		}
		if got, err := os.ReadFile(path); err != nil || !bytes.HasPrefix(got, []byte(want)) {
			t.Errorf("%s starts with %.100q: %v", name, got, err)
		}
	}
}

func TestImageOfAnyTableAtAnySize(t *testing.T) {
	for rows := range 3 {
		for _, size := range []int{1, 200, 700} {
			table := secondOrder()
			table.Rows = table.Rows[:rows]
			img, _ := Plot{Table: table}.Image(size+50, size, 1.25, true)
			if r, _, _, a := img.At(0, 0).RGBA(); img.Bounds().Dx() != size+50 || img.Bounds().Dy() != size || r > 0x4000 || a != 0xffff {
				t.Errorf("%d rows at %d: %v, with a corner of %v", rows, size, img.Bounds(), img.At(0, 0))
			}
		}
	}
}

func TestAPlotOfSeveralMethods(t *testing.T) {
	scene, _ := scenes.FindBuiltin("sphere")
	table, err := Sweep{Scene: scene, Values: []float64{0.2, 0.1}, Methods: []solver.Method{solver.Refined, solver.Heat}}.Run(t.Context(), nil)
	if err != nil || len(table.Rows) != 4 || !math.IsNaN(table.Rows[2].Order) || !(table.Rows[1].MeanError < table.Rows[3].MeanError) {
		t.Fatalf("%+v: %v", table, err)
	}
	if slopes := (Plot{Table: table}).Slopes(); !slices.Equal(slopes, []int{1, 2}) {
		t.Errorf("the guide lines have slopes %v", slopes)
	}
	for _, plot := range []Plot{{Table: table}, {Table: table, ByTime: true}} {
		img, marks := plot.Image(900, 600, 2, false)
		for i := 0; i < 8; i += 2 { // a max error is a filled dot, in its method's colour
			if got, want := img.At(marks[i].At.X, marks[i].At.Y), lightPalette.series[i/4]; got != want {
				t.Errorf("by time %v: the mark of %+v is at a pixel of %v", plot.ByTime, marks[i].Row, got)
			}
		}
	}
}
