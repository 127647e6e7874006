package surface_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

const awkwardFiles = "testdata/inputs"

func openFile(t *testing.T, path string, options surface.Options) *surface.Surface {
	t.Helper()
	s, err := surface.Open(t.Context(), path, options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func saveFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// expectDistance holds a distance to within 1%, on a grid coarser than the default so that it is quick.
func expectDistance(t *testing.T, s *surface.Surface, from, to r3.Vec, want float64) {
	t.Helper()
	prepared, err := solver.New(t.Context(), s, solver.Options{Dx: solver.DxFor(s, solver.Refined, 20_000)})
	if err != nil {
		t.Fatal(err)
	}
	field, err := prepared.Solve(t.Context(), solver.Point(from))
	if err != nil {
		t.Fatal(err)
	}
	got := field.At(to)
	if got != want && !(math.Abs(got/want-1) <= 0.01) {
		t.Errorf("the distance is %g, want %g", got, want)
	}
	if math.IsInf(want, 1) && len(field.Warnings()) == 0 {
		t.Error("no warning says that there is no path")
	}
}

func expectRefusal(t *testing.T, path, cause string) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := surface.Open(t.Context(), path, surface.Options{})
	runtime.ReadMemStats(&after)
	if cause == "" || err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want %q", err, cause)
	}
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 10e6 {
		t.Errorf("refusing it took %d bytes", allocated)
	}
}

func TestAwkwardFiles(t *testing.T) {
	slowtest.Mark(t)
	causes := map[string]string{
		"bad-truncated.stl": "promises 12 triangles, but the file holds only 6", "bad-nan.obj": "line 3:",
		"bad-index.obj": "line 21:", "bad-huge-count.ply": "2000000000 vertices", "bad-empty.obj": "is empty",
	}
	table, err := os.ReadFile(filepath.Join(awkwardFiles, "expected.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(table))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		t.Run(row[0], func(t *testing.T) {
			path := filepath.Join(awkwardFiles, row[0])
			want, err := strconv.ParseFloat(row[3], 64)
			if err != nil {
				expectRefusal(t, path, causes[row[0]])
				return
			}
			ends, err := surface.ReadPoints(saveFile(t, "ends", row[1]+"\n"+row[2]))
			if err != nil {
				t.Fatal(err)
			}
			expectDistance(t, openFile(t, path, surface.Options{}), ends[0], ends[1], want)
		})
	}
}

func TestPathsCrossWhatWasJoined(t *testing.T) {
	const floor = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n"
	for name, c := range map[string]struct {
		second     string
		join, want float64
		to         r3.Vec
	}{
		"fin on the interior": {"v .7 .1 0\nv .7 .9 0\nv .7 .9 1\nv .7 .1 1\n", 0, 1.5, r3.Vec{X: 0.7, Y: 0.5, Z: 1}},
		"crack":               {"v 1.00002 .3 0\nv 2 .3 0\nv 2 1.2 0\nv 1.00003 1.2 0\n", 0, 1.8, r3.Vec{X: 2, Y: 0.5}},
		"overlap":             {"v .9 .3 0\nv 2 .3 0\nv 2 1.2 0\nv .9 1.2 0\n", 0, 1.8, r3.Vec{X: 2, Y: 0.5}},
		"gap":                 {"v 1.1 .3 0\nv 2 .3 0\nv 2 1.2 0\nv 1.1 1.2 0\n", 0.09, math.Inf(1), r3.Vec{X: 2, Y: 0.5}},
		"bridged gap":         {"v 1.1 .3 0\nv 2 .3 0\nv 2 1.2 0\nv 1.1 1.2 0\n", 0.11, 1.8, r3.Vec{X: 2, Y: 0.5}},
	} {
		t.Run(name, func(t *testing.T) {
			s := openFile(t, saveFile(t, "a.obj", floor+c.second+"f 5 6 7 8\n"), surface.Options{Join: c.join})
			expectDistance(t, s, r3.Vec{X: 0.2, Y: 0.5}, c.to, c.want)
		})
	}
	t.Run("bridged cubes", func(t *testing.T) {
		s := openFile(t, filepath.Join(awkwardFiles, "two-parts.obj"), surface.Options{Join: 0.02})
		expectDistance(t, s, r3.Vec{}, r3.Vec{X: 2.01, Y: 1, Z: 1}, math.Hypot(2.01, 2))
	})
}

func TestOpenPlacesVolumesAndClouds(t *testing.T) {
	slowtest.Mark(t)
	// Each holds the sphere of radius 2 about (10, 0, 0).
	var volume, cloud strings.Builder
	volume.WriteString("NRRD0004\ntype: float\ndimension: 3\nsizes: 16 16 16\nencoding: ascii\n" +
		"space directions: (0,0,0.4) (0,0.4,0) (0.4,0,0)\nspace origin: (7,-3,-3)\n\n")
	cloud.WriteString("id x y z\n")
	for n := range 16 * 16 * 16 {
		fmt.Fprintln(&volume, r3.Norm2(r3.Vec{X: 0.4*float64(n/256) - 3, Y: 0.4*float64(n/16%16) - 3, Z: 0.4*float64(n%16) - 3}))
		z, angle := (float64(n)+0.5)/1024-2, 2*math.Pi*math.Phi*float64(n)
		fmt.Fprintln(&cloud, n, 10+math.Sqrt(4-z*z)*math.Cos(angle), math.Sqrt(4-z*z)*math.Sin(angle), z)
	}
	for _, text := range []string{volume.String(), cloud.String()} {
		s := openFile(t, saveFile(t, "a", text), surface.Options{Level: 4})
		expectDistance(t, s, r3.Vec{X: 12}, r3.Vec{X: 10, Z: 2}, math.Pi)
		if s.IsCloud() != slices.Contains(s.Notes(), "ignored the level, which applies only to volumes") {
			t.Errorf("notes: %q", s.Notes())
		}
	}
}

func TestRealMeshesNeedNoRepair(t *testing.T) {
	faceCounts := map[string]int{
		"bunny.ply": 69451, "bumpy_sphere.off": 11444, "pig_loop2.ply": 19328, "hippo.obj": 46202, "demosthenes-low-res.obj": 16719,
		"spot.obj": 23062, "fandisk.obj": 12946, "fish.obj": 21568, "skull_low_resolution.obj": 10312,
	}
	for name, want := range faceCounts {
		path := filepath.Join("../../shared/meshes", name)
		if _, err := os.Stat(path); err != nil {
			t.Skip("needs ../shared/meshes")
		}
		s := openFile(t, path, surface.Options{})
		if _, faces := s.Triangles(); len(faces) != want || strings.Contains(fmt.Sprint(s.Notes()), "repaired") {
			t.Errorf("%s: %d faces, notes %q", name, len(faces), s.Notes())
		}
	}
}

func TestReadPointsRefusesWhatIsAmbiguous(t *testing.T) {
	if _, err := surface.ReadPoints(saveFile(t, "at", "1 0 0 5\n2 0 0 7\n")); err == nil || !strings.Contains(err.Error(), "row number") {
		t.Errorf("got %v", err)
	}
}

func TestMeshChecksAndCopiesItsInput(t *testing.T) {
	vertices, faces := []r3.Vec{{}, {X: 1}, {Y: 1}, {X: 1}}, [][3]int32{{0, 3, 2}, {0, 1, 2}}
	s, err := surface.Mesh(vertices, faces)
	if vertices[0].Z = math.NaN(); err != nil || s.Vertices()[0] != (r3.Vec{}) || s.Area() != 0.5 || faces[0] != [3]int32{0, 3, 2} {
		t.Fatalf("got %v, and the faces are now %v", err, faces)
	}
	for cause, faces := range map[string][][3]int32{"no faces": nil, "face 0": {{0, 1, 3}}, "face 1": {{0, 1, 2}, {-1, 1, 2}}, "no area": {{0, 0, 1}}} {
		if _, err := surface.Mesh(vertices[1:], faces); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	if _, err := surface.Mesh(vertices, faces); err == nil || !strings.Contains(err.Error(), "vertex 0") {
		t.Errorf("got %v", err)
	}
}
