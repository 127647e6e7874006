package cli

import (
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cphm-go/cphm/internal/pythontest"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/scenes"
)

func TestSciPySolvesTheExportedBandAsWeDo(t *testing.T) {
	slowtest.Mark(t)
	script, _ := filepath.Abs("testdata/solve_band.py")
	enterFolder(t)
	succeed(t, "band sphere --dx 0.25 -o sphere.mat")
	succeed(t, "band hemisphere --dx 0.2 --time-step 2 --grid-seed 3 -o hemisphere.mat")
	succeed(t, "band disk --dx 0.04 --source-width 3 -o disk.mat")
	pythontest.Run(t, script, "sphere.mat", "hemisphere.mat", "disk.mat")
}

func TestTheFittedOrderDoesNotDependOnTheSeed(t *testing.T) {
	slowtest.Long(t)
	var orders [2][2]float64
	for seed := range orders {
		note := succeed(t, fmt.Sprintf("study sphere --dx 0.2,0.14,0.1,0.07,0.05 --shifts 12 --seed %d", seed+1)).stderr
		if _, err := fmt.Sscanf(note, "note: Fitted order: %f for the max error, and %f for", &orders[seed][0], &orders[seed][1]); err != nil {
			t.Fatalf("%q: %v", note, err)
		}
	}
	if orders[0] == orders[1] || floats.Distance(orders[0][:], orders[1][:], math.Inf(1)) > 0.15 || orders[0][1] < 1.8 {
		t.Errorf("the orders are %v", orders)
	}
}

func TestAGirthByAPlane(t *testing.T) {
	enterFolder(t)
	// A prism whose section is an L of three unit squares. A tape cuts across its inner corner.
	var obj strings.Builder
	for i, c := range [][2]int{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}} {
		fmt.Fprintf(&obj, "v %d %d 0\nv %[1]d %[2]d 1\nf %d %d %d %d\n", c[0], c[1], 2*i+1, (2*i+2)%12+1, (2*i+2)%12+2, 2*i+2)
	}
	if err := os.WriteFile("prism.obj", []byte(obj.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]float64{
		"prism.obj --via 1,0,0.5 --plane 0,0,1":           8,
		"prism.obj --via 1,0,1 --plane 0,0,1":             8,
		"prism.obj --via 1,0,0.5 --plane 0,0,2 --tighten": 6 + math.Sqrt2,
		"sphere --via 0.8,0,0.6 --plane 0,0,1":            1.6 * math.Pi,
		"torus --via 1.4,0,0 --plane 0,1,0 --tighten":     0.8 * math.Pi, // only one of the plane's two loops
	} {
		succeed(t, "tape "+line+" --stats stats.json")
		if got := readStats(t).Lengths[0]; math.Abs(got/want-1) > 2e-5 {
			t.Errorf("%s: got %g, want %g", line, got, want)
		}
	}
}

func TestAPictureHoldsItsSceneAndNamesNoFolder(t *testing.T) {
	if enterFolder(t); !canDraw() {
		t.Skip("this build cannot draw")
	}
	folder, _ := os.Getwd()
	succeed(t, "render "+filepath.Join(folder, "plate.obj")+" --source-vertex 1 --bar-title Δ𝑑 --views 0,90:0,-90 --size 40x20mm --dpi 254 --save-scene saved.json -o figure.png")
	picture := read(t, "figure.png")
	saved, _ := scenes.Open("saved.json")
	if opened, err := scenes.Open("figure.png"); err != nil || !opened.Equal(saved) || strings.Contains(picture, filepath.Base(filepath.Dir(folder))) {
		t.Errorf("the picture opens as %+v, %v", opened, err)
	}
	pythontest.Run(t, "-c", `import json, PIL.Image
picture = PIL.Image.open("figure.png")
assert picture.size == (400, 200) and round(picture.info["dpi"][0]) == 254, picture.info
assert json.loads(picture.info["Method"])["method"] == "exact"`)
	if !strings.Contains(read(t, "saved.json"), `"version": 3`) {
		t.Error("an older release would take the scene for one of its own")
	}
}

func TestAVectorFigureHasTextAndOnlyTheIsolinesInView(t *testing.T) {
	if enterFolder(t); !canDraw() {
		t.Skip("this build cannot draw")
	}
	// From above the source, the isolines up to π/2 are circles of radius sin d, and the rest are behind the sphere.
	const figure = "render sphere --source 0,0,1 --dx 0.1 --view 0,90 --orthographic --zoom 1 --size 400x400 --isoline-spacing 0.6 --markers=false --bar-title Δ<d> -o "
	succeed(t, figure+"figure.svg")
	var svg struct {
		Paths []struct {
			D string `xml:"d,attr"`
		} `xml:"svg>path"`
		Texts []string `xml:"svg>text"`
	}
	if err := xml.Unmarshal([]byte(read(t, "figure.svg")), &svg); err != nil || len(svg.Paths) != 2 || !slices.Contains(svg.Texts, "Δ<d>") {
		t.Fatalf("there are %d paths and the texts %q: %v", len(svg.Paths), svg.Texts, err)
	}
	for i, path := range svg.Paths {
		for p := range slices.Chunk(numbers(t, strings.TrimSpace(strings.ReplaceAll(path.D, "M", " ")), " ")[0], 2) {
			if radius := math.Hypot(p[0]-200, p[1]-200) / 200; math.Abs(radius-math.Sin(0.6*float64(i+1))) > 0.01 {
				t.Fatalf("isoline %d has a point at the radius %g", i, radius)
			}
		}
	}
	succeed(t, figure+"figure.pdf")
	text, err := exec.CommandContext(t.Context(), "pdftotext", "figure.pdf", "-").Output()
	if errors.Is(err, exec.ErrNotFound) {
		t.Skip("needs pdftotext, which make test installs")
	}
	if words := strings.Fields(string(text)); !slices.Contains(words, "2.5") || !slices.Contains(words, "Δ<d>") {
		t.Errorf("the PDF's text is %q: %v", text, err)
	}
}
