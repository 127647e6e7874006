package cmdline

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// replay has a real shell split the command, and builds the scene from its words.
func replay(t *testing.T, command string) scenes.Scene {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no POSIX shell")
	}
	words, err := exec.CommandContext(t.Context(), "sh", "-c", `printf '%s\n' `+command).Output()
	if err != nil {
		t.Fatal(err)
	}
	var flags Flags
	var size Size
	set := pflag.NewFlagSet("render", pflag.ContinueOnError)
	for _, group := range Groups() {
		set.AddFlagSet(flags.Group(group))
	}
	set.Var(flags.Targets(), "to", "")
	set.Var(&size, "size", "")
	set.StringP("output", "o", "", "")
	if err := set.Parse(strings.Split(strings.TrimSpace(string(words)), "\n")[2:]); err != nil || size != (Size{Width: 640, Height: 480}) {
		t.Fatalf("%s: %v, %v", command, size, err)
	}
	scene := scenes.New(scenes.Surface{})
	if set.NArg() > 0 {
		scene = open(t, set.Arg(0))
	}
	if err := flags.Apply(&scene); err != nil {
		t.Fatal(err)
	}
	return scene
}

func open(t *testing.T, input string) scenes.Scene {
	t.Helper()
	scene, err := scenes.Open(input)
	if err != nil {
		t.Fatal(err)
	}
	return scene
}

func TestCommandMakesTheSceneAgain(t *testing.T) {
	quoted := scenes.New(scenes.Surface{Implicit: `-x * y = "it's" $HOME`})
	quoted.Tapes = []scenes.Tape{{Via: []scenes.Point{{X: -1}, {Y: 1e-9}}}, {Name: "a=b: it's", Via: []scenes.Point{{}, {Z: 2}, {X: 1}}, Closed: true, Tighten: true}}
	quoted.Units, quoted.Look.ScaleBar = scenes.Units{File: "µm", Scale: 2.5e-7, Shown: "Å"}, true
	quoted.Tapes = append(quoted.Tapes, scenes.Tape{Via: []scenes.Point{{X: 1}}, Plane: &scenes.Point{Z: -1}, Tighten: true})
	quoted.Figure = render.Figure{Views: [][2]float64{{-90, 0}, {90, 10}}, Crop: true, BarTitle: "d (mm)", BarSide: render.Top, FontSize: 8, DPI: 600}
	quoted.Look.Slice, quoted.Settings.GridSeed = true, 7
	all := []scenes.Scene{
		open(t, "../../../scenes/testdata/version1.json"), open(t, "../../../scenes/testdata/version1-implicit.json"),
		open(t, "../../../scenes/testdata/version2.json"), open(t, "../../../scenes/testdata/version2-travel.json"),
		scenes.New(scenes.Surface{Builtin: "torus"}), quoted,
	}
	for _, reference := range []scenes.Settings{{}, {Method: "heat", Dx: 0.1}, {Method: "graph", Tolerance: 0.01}, {Speed: "max(1, x)", SourceWidth: 3}} {
		compared := open(t, "sphere")
		compared.Settings, compared.Look.Range = scenes.Settings{Method: "heat", Dx: 0.1}, [2]float64{-0.5, 1}
		compared.Compare = scenes.Comparison{View: scenes.Difference, Reference: reference}
		all = append(all, compared)
	}
	for _, builtin := range scenes.Builtins() {
		all = append(all, builtin.Scene)
	}
	for _, scene := range all {
		command := Render(scene, 640, 480)
		if got := replay(t, command); !got.Equal(scene) {
			t.Errorf("%s\n got %+v\nwant %+v", command, got, scene)
		}
	}
}

func TestCommandLeavesOutDefaults(t *testing.T) {
	scene := open(t, "sphere")
	scene.Look.Bands = true
	if got, want := Render(scene, 640, 480), "cphm render sphere --bands --size 640x480 -o figure.png"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
