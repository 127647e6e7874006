package surface_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/surface"
)

// inFolder makes a new folder the current one, and fills it with files whose names and contents alternate.
func inFolder(t *testing.T, files ...string) {
	t.Chdir(t.TempDir())
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(file[0], []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func regionOf(t *testing.T, s *surface.Surface, name string) surface.Region {
	t.Helper()
	r, err := s.Region(t.Context(), name)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// mixedCells has a line, a square, a triangle and a strip, whose arrays count in that order.
const mixedCells = "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 7 float\n0 0 0 1 0 0 1 1 0 0 1 0 2 0 0 0 2 0 1 2 0\n" +
	"TRIANGLE_STRIPS 1 5\n4 3 2 5 6\nPOLYGONS 2 9\n4 0 1 2 3\n3 1 4 2\nLINES 1 3\n2 0 6\n" +
	"CELL_DATA 4\nSCALARS tag int\nLOOKUP_TABLE default\n9 10 20 30\nPOINT_DATA 7\nFIELD f 2\ntag 1 7 int\n0 0 1 1 2 2 2\na=b 1 7 float\n0 0.5 0 nan 0 0 0\n"

func TestNotationForRegions(t *testing.T) {
	inFolder(t, "mesh", mixedCells, "x=y.txt", "0\n1\n0\n1\n0\n0\n0\n", "faces.txt", "1\n0\n0\n1\n", "names.txt", "a,b\na\nb\nc\nC\nc\nfar side\n",
		"table.csv", "name,u,v\n"+strings.Repeat("p,0,False\n", 6)+"q,3,True\n", "a.label", "#a comment\n2\n5 0 0 0 0\n0 0 0 0 0\n",
		"fibres.lon", "1\n0 0 0\n0 0 0\n0 1 0\n0 0 0\n", "short.txt", "1\n2\n3\n", "far.label", "#!ascii label\n1\n7 0 0 0 0\n")
	s := openFile(t, "mesh", surface.Options{})
	for name, want := range map[string][]int{
		"tag": {2, 3, 4, 5, 6}, "tag=0": {0, 1}, "TAG=0, 1": {0, 1, 2, 3}, "a=b": {1}, "x=y.txt": {1, 3}, "x=y.txt=1": {1, 3}, "a.label": {0, 5},
		"names.txt=a,b": {0}, "names.txt=b,a": {1, 2}, "names.txt=C": {4}, "names.txt=Far Side": {6}, "names.txt=4": {3, 5},
		"table.csv:u=3": {6}, "table.csv:3": {6}, "mesh:point:tag=1": {2, 3},
	} {
		if got := regionOf(t, s, name); !reflect.DeepEqual(got, surface.Region{Vertices: want}) {
			t.Errorf("%s: got %+v, want %v", name, got, want)
		}
	}
	for name, want := range map[string]r3.Box{
		"cell:tag=10": {Max: r3.Vec{X: 1, Y: 1}}, "cell:tag=20": {Min: r3.Vec{X: 1}, Max: r3.Vec{X: 2, Y: 1}},
		"faces.txt": {Min: r3.Vec{Y: 1}, Max: r3.Vec{X: 1, Y: 2}}, "fibres.lon": {Min: r3.Vec{X: 1}, Max: r3.Vec{X: 2, Y: 1}},
	} {
		if kept, err := s.Keep(regionOf(t, s, name)); err != nil || kept.Bounds() != want {
			t.Errorf("%s: %v, or the wrong triangles", name, err)
		}
	}
	for name, cause := range map[string]string{
		"short.txt": "3 values, but the surface has 7 vertices and 4 faces", "far.label": "to 7, but the surface has 7",
		"absent=1": "arrays are tag, tag, a=b", "tag=5": `no label "5"; the labels are 0, 1, 2`, "a=b=1": "not labels",
		"table.csv": "arrays are name, u, v", "table.csv:w": "arrays are name, u, v", "cell:tag=9": "empty",
	} {
		if _, err := s.Region(t.Context(), name); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", name, err, cause)
		}
	}
	labels, regions, err := dataOf(t, s, "tag").Regions()
	if want := []surface.Region{{Vertices: []int{2, 3}}, {Vertices: []int{4, 5, 6}}}; err != nil || labels[1].Name != "2" || !reflect.DeepEqual(regions, want) {
		t.Errorf("got %v and %v, %v", labels, regions, err)
	}
}

func TestPathsGoRoundWhatIsCutAway(t *testing.T) {
	// A plate of 4 × 4, with a wall along x = 2 from y = 0 to 2. Without the squares that touch it, the gap is from 1 to 3 and up to 3.
	var plate, wall, squares strings.Builder
	for i := range 25 {
		fmt.Fprintln(&plate, "v", i%5, i/5, 0)
		fmt.Fprintln(&wall, i%5 == 2 && i/5 <= 2)
		if i%5 < 4 && i < 20 {
			a, b, c, d := i+1, i+2, i+7, i+6
			if i%5 >= 2 {
				a, b, c, d = b, c, d, a
			}
			fmt.Fprintf(&plate, "f %d %d %d\nf %[1]d %[3]d %[4]d\n", b, c, d, a) // each diagonal ends at the wall's side
			fmt.Fprint(&squares, strings.Repeat(fmt.Sprintln(i%5 == 0 || i%5 == 3 || i >= 15), 2))
		}
	}
	inFolder(t, "plate.obj", plate.String(), "wall", wall.String(), "squares", squares.String())
	s := openFile(t, "plate.obj", surface.Options{})
	excluded, err := s.Exclude(regionOf(t, s, "wall"))
	if err != nil {
		t.Fatal(err)
	}
	kept, err := s.Keep(regionOf(t, s, "squares"))
	if err != nil {
		t.Fatal(err)
	}
	for _, cut := range []*surface.Surface{excluded, kept} {
		expectDistance(t, cut, r3.Vec{}, r3.Vec{X: 4}, 2+2*math.Sqrt(10))
		for i, d := range fromFirstVertex(t, cut) {
			if math.IsInf(d, 1) != slices.Contains([]int{2, 7, 12}, i) {
				t.Errorf("vertex %d is at %g", i, d)
			}
		}
		if got := dataOf(t, cut, "squares").Values; !slices.Equal(got, slices.Repeat([]float64{1}, 20)) || !slices.Equal(cut.Vertices(), s.Vertices()) {
			t.Errorf("the data on the triangles is now %v", got)
		}
	}
	if _, err := s.Keep(regionOf(t, s, "wall")); err == nil || !strings.Contains(err.Error(), "no triangle") {
		t.Errorf("got %v", err)
	}
}

func TestTexturesFollowRepairAndCuts(t *testing.T) {
	var picture bytes.Buffer
	if err := png.Encode(&picture, image.NewGray(image.Rect(0, 0, 3, 2))); err != nil {
		t.Fatal(err)
	}
	// The square's texture coordinates are its x and y. Two triangles meet its edge in a T-junction, which splits it.
	const model = "mtllib my model.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 1 .25 0\nv 2 0 0\nvt 0 1\nvt 1 1\nvt 1 0\nvt 0 0\n" +
		"usemtl photo\nf 1/4 2/3 3/-3 4/1\nusemtl red paint\nf 2 6 5\nusemtl lost\nf 5/1 6/1 3/1\n"
	inFolder(t, "a.obj", model, "a photo.png", picture.String(), "first", "1\n0\n0\n",
		"my model.mtl", "newmtl photo\nKd 0 0 0\nmap_Kd -s 1 1 1 -clamp on C:\\scans\\a photo.png\nnewmtl red paint\nKd 1 0 0\nnewmtl lost\nmap_Kd lost.png\n",
		"a.ply", "ply\nformat ascii 1.0\ncomment TextureFile a photo.png\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"+
			"property uchar red\nproperty uchar green\nproperty uchar blue\nelement face 1\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\n"+
			"end_header\n0 0 0 255 255 255\n1 0 0 255 255 255\n0 1 0 255 255 255\n3 0 1 2 6 0 0 1 0 0 1\n")
	s := openFile(t, "a.obj", surface.Options{})
	if !slices.Equal(s.Files(), []string{"my model.mtl", "a photo.png", "lost.png"}) || !strings.Contains(s.Notes()[0], `"lost.png"`) {
		t.Errorf("it refers to %q, with the notes %q", s.Files(), s.Notes())
	}
	square, err := s.Keep(regionOf(t, s, "first"))
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range []*surface.Surface{s, square, openFile(t, "a.ply", surface.Options{})} {
		vertices, faces := s.Triangles()
		a := s.Appearance()
		if len(a.Textures) != 1 || a.Textures[0].Bounds().Dx() != 3 {
			t.Fatalf("got %+v", a)
		}
		for i, f := range faces {
			centre := r3.Triangle{vertices[f[0]], vertices[f[1]], vertices[f[2]]}.Centroid()
			for k, v := range f {
				p, isRed := vertices[v], a.Colors[i][k] == color.NRGBA{R: 255, A: 255}
				if (a.Texture[i] == 0) != (centre.X < 1) || isRed != (centre.X > 1 && centre.Y < 0.1) || centre.X < 1 && a.UV[i][k] != [2]float32{float32(p.X), float32(1 - p.Y)} {
					t.Errorf("at %v of the triangle round %v: texture %d at %v, times %v", p, centre, a.Texture[i], a.UV[i][k], a.Colors[i][k])
				}
			}
		}
	}
}

func TestCloudKeepsItsColours(t *testing.T) {
	var cloud strings.Builder
	for i := range 400 {
		fmt.Fprintln(&cloud, "v", i%20, i/20, 0, i%20/10, 0, 1)
	}
	s := openFile(t, saveFile(t, "a.obj", cloud.String()), surface.Options{})
	vertices, faces := s.Triangles()
	for i, colors := range s.Appearance().Colors {
		if p := vertices[faces[i][0]]; (colors[0].R == 255) != (p.X > 9.5) || colors[0].B != 255 {
			t.Fatalf("%v at %v", colors[0], p)
		}
	}
}

func TestLabelsOfALayeredSegmentation(t *testing.T) {
	slowtest.Mark(t)
	// Three balls along x: "left" and "right" in one layer, and in the other "middle", which overlaps both.
	var samples []byte
	for n := range 32 * 16 * 16 {
		within := func(x float64, label byte) byte {
			if r3.Norm(r3.Vec{X: float64(n%32) - x, Y: float64(n/32%16) - 8, Z: float64(n/512) - 8}) < 5 {
				return label
			}
			return 0
		}
		samples = append(samples, within(8, 1)+within(22, 2), within(15, 1))
	}
	header := "NRRD0004\ntype: uchar\nsizes: 2 32 16 16\nkinds: list domain domain domain\nspace directions: none (2,0,0) (0,2,0) (0,0,2)\nencoding: raw\n"
	for i, name := range []string{"left", "right", "middle"} {
		header += fmt.Sprintf("Segment%d_Name:=%s\nSegment%[1]d_Layer:=%[3]d\nSegment%[1]d_LabelValue:=%[4]d\n", i, name, i/2, i%2+1)
	}
	path := saveFile(t, "a.seg.nrrd", header+"\n"+string(samples))
	for label, x := range map[string]float64{"left": 16, "2": 44, "Middle": 30, "left,right": 30} {
		s := openFile(t, path, surface.Options{Label: label})
		if off := r3.Norm(r3.Sub(centreOf(s), r3.Vec{X: x, Y: 16, Z: 16})); off > 0.05 || len(s.Info().Labels) != 3 {
			t.Errorf("%s is %g out of place, among %v", label, off, s.Info().Labels)
		}
	}
	for label, cause := range map[string]string{"": "the labels are left, right, middle", "1": `both "left" and "middle"`, "top": `no label "top"`} {
		if _, err := surface.Open(t.Context(), path, surface.Options{Label: label}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	if _, err := surface.Open(t.Context(), filepath.Join(awkwardFiles, "cube.obj"), surface.Options{Label: "1"}); err == nil {
		t.Error("a mesh took a label")
	}
}

func TestNamesOfPoints(t *testing.T) {
	for table, want := range map[string][]string{
		"id,x,y,z,name\n1,0,0,0,\"tip, \"\"left\"\"\"\n2,1,1,1,apex (a)\n": {`tip, "left"`, "apex (a)"},
		"caf\xe9 0 0 0\nL5' 1 1 1\nTotal 1 1 1\n":                          {"café", "L5'"},
		"id;x;y;z\n007;0;0;0\n12;1;1;1\n":                                  {"007", "12"},
		"x,y,z,weight\n0,0,0,5\n1,1,1,6\n":                                 nil,
	} {
		if points, names, err := surface.ReadNamedPoints(saveFile(t, "at", table)); err != nil || len(points) != 2 || !slices.Equal(names, want) {
			t.Errorf("got %q, %v from %q", names, err, table)
		}
	}
	cyrillic := saveFile(t, "at", "\xcb\xe8\xed\xe5 0 0 0\n")
	if _, _, err := surface.ReadNamedPoints(cyrillic); err == nil || !strings.Contains(err.Error(), "UTF-8") {
		t.Errorf("got %v", err)
	}
	if _, err := surface.ReadPoints(cyrillic); err != nil {
		t.Error(err)
	}
}
