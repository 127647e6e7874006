package surface_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func ok[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// grid lists the heights of 12 × 9 points, 10 apart, from the north-west. The south-western one is over (500005, 4100005).
func grid(point func(x, y float64, i, j int) string) string {
	var text strings.Builder
	for j := 8; j >= 0; j-- {
		for i := range 12 {
			text.WriteString(point(500005+10*float64(i), 4100005+10*float64(j), i, j))
		}
	}
	return text.String()
}

const esriHeader = "ncols 12\nnrows 9\nxllcorner 500000\nyllcorner 4100000\ncellsize 10\nNODATA_value -1\n"

func openText(t *testing.T, name, text string) (*surface.Surface, error) {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return surface.Open(t.Context(), path, surface.Options{})
}

func TestTerrain(t *testing.T) {
	for _, c := range []struct {
		name   string
		height func(i, j int) float64 // −1 for none
		want   float64                // from (1, 2) to (10, 2)
	}{
		{"cliff", func(i, _ int) float64 { return 800 + 30*float64(i/6) }, 80 + math.Hypot(10, 30)},
		{"wall", func(i, _ int) float64 { return map[int]float64{5: 25}[i] }, 70 + 2*math.Hypot(10, 25)},
		{"gap", func(i, j int) float64 { return map[bool]float64{true: -1, false: 800}[i == 5 && j < 6] }, math.Hypot(40, 40) + math.Hypot(50, 40)},
	} {
		for name, text := range map[string]string{
			"grid.asc": esriHeader + grid(func(_, _ float64, i, j int) string { return fmt.Sprintln(c.height(i, j)) }),
			"table.xyz": grid(func(x, y float64, i, j int) string {
				if c.height(i, j) < 0 {
					return ""
				}
				return fmt.Sprintf("%.1f %.1f %v\n", x, y, c.height(i, j))
			}),
		} {
			t.Run(c.name+" "+name, func(t *testing.T) {
				terrain := ok(openText(t, name, text))
				from, to := ok(terrain.PointAt(r2.Vec{X: 500015, Y: 4100025})), ok(terrain.PointAt(r2.Vec{X: 500105, Y: 4100025}))
				field := ok(ok(solver.New(t.Context(), terrain, solver.Options{Method: solver.Exact})).Solve(t.Context(), solver.Point(from)))
				if got := field.At(to); math.Abs(got-c.want) > 1e-6 || math.Abs(to.Z-c.height(10, 2)) > 1e-6 {
					t.Errorf("the distance to %v is %v, want %v", to, got, c.want)
				}
			})
		}
	}
}

func TestDoubtfulTerrainIsExplained(t *testing.T) {
	heights := grid(func(_, _ float64, i, j int) string { return fmt.Sprintln(i * j) })
	for text, want := range map[string]string{
		esriHeader + heights[:100]:                  "108, but the file holds",
		esriHeader + strings.Repeat("-1 ", 108):     "too few values",
		"II*\x00\x08\x00\x00\x00" + heights:         "gdal_translate",
		"ncols 12\nnrows 9\ncellsize 0\n" + heights: "cellsize",
	} {
		if _, err := openText(t, "grid.asc", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	degrees := ok(openText(t, "grid.asc", "ncols 12\nnrows 9\nxllcorner 7\nyllcorner 46\ncellsize 0.000833\n"+heights))
	if notes := fmt.Sprint(degrees.Notes()); !strings.Contains(notes, "degrees") {
		t.Errorf("the notes are %s", notes)
	}
}
