package cli

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/cphm-go/cphm/surface"
)

func saveIn(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// plate is a square of side 100, away from the origin, as 3D Slicer saves it.
const plate = "# 3D Slicer output. SPACE=LPS\nv 10 20 30\nv 110 20 30\nv 110 120 30\nv 10 120 30\nf 1 2 3 4\n"

func TestPointsInTheWrongPlaceGetAWarningWithTheCause(t *testing.T) {
	t.Chdir(t.TempDir())
	saveIn(t, "plate.obj", plate)
	for points, want := range map[string]string{
		"20 30 31\n90 40 28\n50 100 33\n":                  "",
		"20 30 40\n90 40 20\n":                             "",
		".02 .03 .031\n.09 .04 .029\n.05 .1 .03\n":         "multiplied by 1000",
		"20000 30000 30000\n90000 40000 30000\n":           "divided by 1000",
		"-20 -30 30\n-90 -40 30\n":                         "RAS",
		"20 30 30\n90 40 30\n50 100 30\n50 60 -70\n":       "the furthest is (50, 60, -70)",
		"0.001 0.002 0.001\n0.002 -0.007 0\n0.003 0 0.1\n": "nearly one place",
	} {
		saveIn(t, "at.txt", points)
		flags := func(flag string) string {
			return " " + flag + " " + strings.NewReplacer(" ", ",", "\n", " "+flag+" ").Replace(strings.TrimSpace(points))
		}
		for _, command := range []string{
			"matrix plate.obj --at at.txt", "solve plate.obj --source-vertex 0 --at at.txt", "solve plate.obj --source-curve at.txt",
			"solve plate.obj" + flags("--source"), "path plate.obj --source-vertex 0" + flags("--to"), "tape plate.obj" + flags("--via"),
		} {
			if got := succeed(t, command).stderr; strings.Contains(got, "warning") != (want != "") || !strings.Contains(got, want) {
				t.Errorf("%s, with %q: got %q, want %q", command, points, got, want)
			}
		}
	}
}

func TestLandmarksAreTakenToTheSurfacesCoordinates(t *testing.T) {
	t.Chdir(t.TempDir())
	saveIn(t, "plate.obj", plate)
	saveIn(t, "ras.fcsv", "# Markups fiducial file version = 4.10\n# CoordinateSystem = 0\n"+
		"# columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID\nn0,-40,-60,30,0,0,0,1,1,1,0,F-0,,\n")
	saveIn(t, "lps.mrk.json", `{"markups": [{"type": "Fiducial", "coordinateSystem": "LPS", "controlPoints": [
		{"label": "later", "position": "", "positionStatus": "undefined"}, {"label": "F-0", "position": [40, 60, 30]}]}]}`)
	saveIn(t, "loop.mrk.json", `{"markups": [{"type": "ClosedCurve", "coordinateSystem": "RAS", "controlPoints": [
		{"position": [-20, -30, 30]}, {"position": [-100, -30, 30]}, {"position": [-100, -110, 30]}, {"position": [-20, -110, 30]}]}]}`)
	for _, name := range []string{"ras.fcsv", "lps.mrk.json"} {
		o := succeed(t, "solve plate.obj --source-vertex 0 --names --at "+name)
		if !strings.Contains(o.stdout, `"F-0",40,60,30,50`) || strings.Contains(o.stderr, "warning") {
			t.Errorf("%s: got %q and %q", name, o.stdout, o.stderr)
		}
		expect(t, numbers(t, succeed(t, "solve plate.obj --signed --source-curve loop.mrk.json --at "+name).stdout, " "), "-20", 1e-4)
	}
}

func TestALoopThatSlidesOntoARimSaysSo(t *testing.T) {
	const loop = " --bounds -2,-2,0,2,2,1 --via 1,0,0.5 --via 0,1,0.5 --via -1,0,0.5 --via 0,-1,0.5 --closed --tighten"
	for formula, slides := range map[string]bool{"x^2+y^2-(1.2-0.4*z)^2": true, "x^2+y^2-1-2*(z-0.5)^2": false} {
		if got := succeed(t, "tape --implicit "+formula+loop).stderr; strings.Contains(got, "warning: the loop slid onto a rim") != slides {
			t.Errorf("%s: got %q", formula, got)
		}
	}
}

func TestTablesOfNamesAndOfFaces(t *testing.T) {
	t.Chdir(t.TempDir())
	saveIn(t, "plate.obj", plate)
	for _, table := range []string{"name,x,y,z\nA,10,20,30\n#1,40,60,30\n# B,0,0,0\n", "#0 10 20 30\n#1 40 60 30\n", "name;x;y;z\n1;10;20;30\n#2;40;60;30\n"} {
		saveIn(t, "at.csv", table)
		expect(t, numbers(t, succeed(t, "solve plate.obj --source-vertex 0 --at at.csv").stdout, " "), "0\n50", 1e-9)
	}
	for _, table := range []string{
		"region,speed\nfront,1\nfront,1\nback,2\nback,2\n", "region\nfront\nfront\nback\nback\n", "side\tregion\nl\tfront\nr\tfront\nr\tback\nl\tback\n",
	} {
		saveIn(t, "labels.csv", table)
		expect(t, numbers(t, succeed(t, "solve plate.obj --source-region labels.csv:region=back").stdout, " "), "100\n100\n0\n0", 1e-4)
	}
	var faces strings.Builder
	for i := range 60 {
		fmt.Fprintf(&faces, "%d %d %d\n%d %d %d\n", i, (i+1)%60, (i+8)%60, i, (i+8)%60, (i+7)%60)
	}
	for _, c := range [][3]string{
		{"heart.txt", "2\nTt 0 1 2 3 1\nTt 1 2 3 4 1\n", "openCARP"}, {"heart.ele", "1 4 0\n1 1 2 3 4\n", "TetGen"}, {"faces.txt", faces.String(), "corners of triangles"},
	} {
		saveIn(t, c[0], c[1])
		if _, err := surface.Open(t.Context(), c[0], surface.Options{}); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v", c[0], err)
		}
	}
}
