package surface_test

import (
	"encoding/csv"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/pythontest"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func dataOf(t *testing.T, s *surface.Surface, name string) surface.Data {
	t.Helper()
	d, err := s.Data(t.Context(), name)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// fromFirstVertex returns the distance to every vertex, on a coarse grid.
func fromFirstVertex(t *testing.T, s *surface.Surface) []float64 {
	t.Helper()
	prepared, err := solver.New(t.Context(), s, solver.Options{Dx: solver.DxFor(s, solver.Refined, 3000)})
	if err != nil {
		t.Fatal(err)
	}
	field, err := prepared.Solve(t.Context(), solver.Point(s.Vertices()[0]))
	if err != nil {
		t.Fatal(err)
	}
	return field.Distances(prepared.Vertices())
}

// woundFaces returns the triangles in an order of their own, each from its lowest corner on.
func woundFaces(s *surface.Surface) (all [][]int32) {
	_, faces := s.Triangles()
	for _, f := range faces {
		k := slices.Index(f[:], slices.Min(f[:]))
		all = append(all, slices.Concat(f[k:], f[:k]))
	}
	slices.SortFunc(all, slices.Compare)
	return all
}

// centreOf returns the centre of a surface's area.
func centreOf(s *surface.Surface) (centre r3.Vec) {
	vertices, faces := s.Triangles()
	for _, f := range faces {
		t := r3.Triangle{vertices[f[0]], vertices[f[1]], vertices[f[2]]}
		centre = r3.Add(centre, r3.Scale(t.Area()/s.Area(), t.Centroid()))
	}
	return centre
}

func TestFilesAsOtherToolsWriteThem(t *testing.T) {
	slowtest.Mark(t)
	dir := t.TempDir()
	pythontest.Run(t, "testdata/write_formats.py", dir)
	each := func(pattern string, count int, check func(t *testing.T, path string)) {
		paths, _ := filepath.Glob(filepath.Join(dir, pattern))
		if len(paths) != count {
			t.Errorf("%s: %d files, want %d", pattern, len(paths), count)
		}
		for _, path := range paths {
			t.Run(path[len(dir)+1:], func(t *testing.T) { check(t, path) })
		}
	}
	reference := openFile(t, filepath.Join(dir, "other/reference.obj"), surface.Options{})
	distances := fromFirstVertex(t, reference)
	each("mesh/*", 62, func(t *testing.T, path string) { expectTorus(t, path, reference, distances) })
	each("data/*", 13, func(t *testing.T, path string) { expectTorusData(t, path, reference) })
	each("solid/*", 16, expectCube)
	each("volume/*", 14, expectBall)
	each("other/*.hdr", 2, expectBall)
	each("cloud/*", 5, func(t *testing.T, path string) {
		points, err := surface.ReadPoints(path)
		if err != nil || !slices.Equal(points, reference.Vertices()) {
			t.Errorf("got %v, %v", points, err)
		}
		for i, class := range dataOf(t, reference, path+":classification").Values {
			if (class == 3) != (points[i].Z < 0) {
				t.Fatalf("point %d is of class %g", i, class)
			}
		}
	})
}

func expectTorus(t *testing.T, path string, reference *surface.Surface, distances []float64) {
	s := openFile(t, path, surface.Options{})
	if !slices.Equal(s.Vertices(), reference.Vertices()) || !slices.EqualFunc(woundFaces(s), woundFaces(reference), slices.Equal) || s.Notes() != nil {
		t.Fatalf("got %v and %v, with the notes %q", s.Vertices(), woundFaces(s), s.Notes())
	}
	// Strips list the triangles in another order, and the grid's result depends a little on that.
	if !strings.Contains(path, "strips") && !slices.Equal(fromFirstVertex(t, s), distances) {
		t.Error("the distances differ from those of the OBJ")
	}
	if strings.Contains(path, "external") != (len(s.Files()) == 1) {
		t.Errorf("it refers to %q", s.Files())
	}
	if !strings.Contains(path, "-arrays") {
		return
	}
	vertices, faces := s.Triangles()
	heights, tags := s.AtCorners(dataOf(t, s, "height")), dataOf(t, s, "tag")
	for i, f := range faces {
		if east := vertices[f[0]].X+vertices[f[1]].X+vertices[f[2]].X > 0; heights[i][1] != vertices[f[1]].Z || (tags.Values[i] == 2) != east {
			t.Fatalf("face %d has the heights %v and the tag %v", i, heights[i], tags.Values[i])
		}
	}
}

func expectTorusData(t *testing.T, path string, torus *surface.Surface) {
	want := func(p r3.Vec) float64 { return p.Z }
	if strings.HasPrefix(filepath.Base(path), "labels") {
		labels := []surface.Label{{Name: "north", Color: color.NRGBA{B: 255, A: 255}}, {Value: 1, Name: "south", Color: color.NRGBA{R: 255, A: 255}}}
		if got := dataOf(t, torus, path).Labels; !slices.Equal(got, labels) {
			t.Errorf("the labels are %v", got)
		}
		path, want = path+"=south", func(p r3.Vec) float64 { return math.Ceil(max(0, -p.Z/2)) }
	}
	for i, x := range dataOf(t, torus, path).Values {
		if x != want(torus.Vertices()[i]) {
			t.Fatalf("%v at %v", x, torus.Vertices()[i])
		}
	}
}

func expectCube(t *testing.T, path string) {
	s := openFile(t, path, surface.Options{})
	area, boundaries := 24.0, 0
	if strings.Contains(path, "-flat") {
		area, boundaries = 4, 1
	}
	if info := s.Info(); math.Abs(s.Area()-area) > 1e-5 || info.Boundaries != boundaries || info.Parts != 1 {
		t.Errorf("the area is %g, with %+v and the notes %q", s.Area(), info, s.Notes())
	}
}

func expectBall(t *testing.T, path string) {
	s := openFile(t, path, surface.Options{Label: "7"})
	centre := r3.Vec{X: 10, Y: -20, Z: 30}
	for _, p := range s.Vertices() {
		if math.Abs(vec.Chord(p, centre)-6) > 0.5 {
			t.Fatalf("%v is half a voxel off the ball", p)
		}
	}
	if off := vec.Chord(centreOf(s), centre); off > 0.02 {
		t.Errorf("the ball is %g out of place", off)
	}
}

const sharedData = "../../shared/data"

// fact is a row of facts.csv: what independent readers find in a real file.
type fact map[string]string

func (f fact) number(column string) float64 {
	x, _ := strconv.ParseFloat(f[column], 64)
	return x
}

func (f fact) box() r3.Box {
	return r3.Box{
		Min: r3.Vec{X: f.number("xmin"), Y: f.number("ymin"), Z: f.number("zmin")},
		Max: r3.Vec{X: f.number("xmax"), Y: f.number("ymax"), Z: f.number("zmax")},
	}
}

func TestRealFiles(t *testing.T) {
	slowtest.Mark(t)
	table, err := os.ReadFile(filepath.Join(sharedData, "facts.csv"))
	if err != nil {
		t.Skip("needs ../shared/data")
	}
	rows, err := csv.NewReader(strings.NewReader(string(table))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		f := fact{}
		for i, column := range rows[0] {
			f[column] = row[i]
		}
		t.Run(f["file"], func(t *testing.T) {
			switch path := filepath.Join(sharedData, f["file"]); {
			case strings.Contains(path, "draco"):
				expectRefusal(t, path, "Draco")
			case strings.HasPrefix(f["file"], "volumes"):
				expectVolumeFacts(t, path, f)
			case f["xmin"] == "":
				expectDataFacts(t, path, f)
			default:
				expectSurfaceFacts(t, path, f)
			}
		})
	}
}

func expectSurfaceFacts(t *testing.T, path string, f fact) {
	s := openFile(t, path, surface.Options{})
	info, want := s.Info(), f.box()
	if strings.Contains(f["note"], "equal positions merged") {
		info.Vertices = info.Positions
	}
	if float64(info.Vertices) != f.number("vertices") || float64(info.Triangles) != f.number("triangles") ||
		max(vec.Chord(info.Bounds.Min, want.Min), vec.Chord(info.Bounds.Max, want.Max)) > 1e-6*r3.Norm(want.Size())+1e-7*r3.Norm(want.Max) {
		t.Errorf("got %+v", info)
	}
	if !s.IsCloud() && math.Abs(s.Area()/f.number("area")-1) > 1e-5 {
		t.Errorf("the area is %g, with the notes %q", s.Area(), s.Notes())
	}
	for _, array := range regexp.MustCompile(`(\w+:\w+)\[(\d)\]`).FindAllStringSubmatch(f["arrays"], -1) {
		if d := dataOf(t, s, array[1]); strconv.Itoa(d.Components) != array[2] || d.OnFaces != strings.HasPrefix(array[1], "cell") {
			t.Errorf("%s has %d components", array[0], d.Components)
		}
	}
	a := s.Appearance()
	if textured := f["arrays"] == "vt;vn" || strings.Contains(f["arrays"], "TEXCOORD"); textured != (a.Textures != nil) || strings.Contains(f["arrays"], "red") && a.Colors == nil {
		t.Errorf("%d textures and %d colours, with the notes %q", len(a.Textures), len(a.Colors), s.Notes())
	}
}

func expectDataFacts(t *testing.T, path string, f fact) {
	on := map[string]string{"32492": "brain/conte69_32k_lh.surf.gii", "4842": "brain/fsLR_5k_lh.surf.gii", "": "heart/right_atrium.vtk"}[f["vertices"]]
	if on == "" {
		on = "brain/lh.pial"
	}
	s := openFile(t, filepath.Join(sharedData, on), surface.Options{})
	d := dataOf(t, s, path)
	region, err := s.Region(t.Context(), path)
	if err != nil || d.OnFaces != (f["triangles"] != "") {
		t.Fatal(err, d.OnFaces)
	}
	for pattern, got := range map[string]float64{
		`; range (\S+) to`: slices.Min(d.Values), `; range \S+ to ([^;]+)`: slices.Max(d.Values), `columns (\d+)`: float64(d.Components),
		`(?:non-zero|; distinct) (\d+)`: float64(len(region.Vertices)), `(\d+) label names`: float64(len(d.Labels)),
		`(\d+) vertices with key 0`: float64(len(d.Values) - len(region.Vertices)), `unknown on (\d+)`: float64(len(d.Values) - len(region.Vertices)),
	} {
		if match := regexp.MustCompile(pattern).FindStringSubmatch(f["arrays"] + f["note"]); match != nil {
			if want, _ := strconv.ParseFloat(match[1], 64); math.Abs(got-want) > 1e-6*math.Abs(want) {
				t.Errorf("got %g for %q", got, match[0])
			}
		}
	}
}

// expectVolumeFacts holds the surface round all labels against the box of their voxels' centres.
func expectVolumeFacts(t *testing.T, path string, f fact) {
	s := openFile(t, path, surface.Options{Level: 0.5})
	var voxel r3.Vec
	spacing := strings.Fields(strings.Split(strings.Split(f["note"], "spacing ")[1], ";")[0])
	for k, step := range []*float64{&voxel.X, &voxel.Y, &voxel.Z} {
		*step, _ = strconv.ParseFloat(spacing[k], 64)
	}
	got, want := s.Bounds(), f.box()
	if strings.Contains(f["note"], "; range ") { // a density, whose level set need not fill the box
		got = vec.Union(got, want)
	}
	for _, off := range []r3.Vec{r3.Sub(got.Min, want.Min), r3.Sub(got.Max, want.Max)} {
		if max(math.Abs(off.X)/voxel.X, math.Abs(off.Y)/voxel.Y, math.Abs(off.Z)/voxel.Z) > 1 {
			t.Errorf("the surface lies in %v, and the voxels in %v", got, want)
		}
	}
	for name := range strings.FieldsFuncSeq(f["arrays"], func(r rune) bool { return r == ';' }) {
		if part := openFile(t, path, surface.Options{Label: name}).Bounds(); vec.Union(vec.Widen(want, voxel.Z), part) != vec.Widen(want, voxel.Z) {
			t.Errorf("%s lies in %v", name, part)
		}
	}
}
