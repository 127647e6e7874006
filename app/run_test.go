//go:build cgo && linux

package app

import (
	"bytes"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/cphm-go/cphm/internal/sys/version"
)

const cubeOBJ = `v 0 0 0
v 1 0 0
v 1 1 0
v 0 1 0
v 0 0 1
v 1 0 1
v 1 1 1
v 0 1 1
f 1 4 3 2
f 5 6 7 8
f 1 2 6 5
f 2 3 7 6
f 3 4 8 7
f 4 1 5 8
`

// colourful is the fraction of an area's pixels that are far from grey.
func colourful(img image.Image, area image.Rectangle) float64 {
	n := 0
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if r, g, b, _ := img.At(x, y).RGBA(); max(r, g, b)-min(r, g, b) > 0x3000 {
				n++
			}
		}
	}
	return float64(n) / float64(area.Dx()*area.Dy())
}

func TestTheMainJob(t *testing.T) {
	d := newDesktop(t)
	mesh, figure := filepath.Join(d.folder, "cube.obj"), filepath.Join(d.folder, "figure.png")
	if err := os.WriteFile(mesh, []byte(cubeOBJ), 0o600); err != nil {
		t.Fatal(err)
	}
	p := d.start("")
	p.await("the opening scene is solved", func(s state) bool { return s.Solved && s.Sources > 0 })
	view := p.focus().View
	p.awaitScreen("it is on the screen", func(screen image.Image) bool { return colourful(screen, view) > 0.1 })

	p.dialog("ctrl+o", mesh)
	p.await("the mesh is open", func(s state) bool { return s.Solved && s.Title == "cube.obj – CPHM" })
	p.awaitScreen("the bare mesh is on the screen", func(screen image.Image) bool { return colourful(screen, view) < 0.01 })

	p.click(view)
	p.await("the click is solved", func(s state) bool { return s.Solved && s.Sources == 1 })
	p.awaitScreen("the field is on the screen", func(screen image.Image) bool { return colourful(screen, view) > 0.2 })

	p.click(p.state().DxBox)
	p.await("the box has the focus", func(s state) bool { return s.Typing })
	p.xdotool("key", "ctrl+a")
	p.enter("0.04")
	p.await("Δx has changed", func(s state) bool { return s.Solved && s.Dx == 0.04 })

	p.dialog("ctrl+e", "500", figure)
	p.await("the picture is written", func(s state) bool {
		_, err := os.Stat(figure)
		return err == nil && s.Solved
	})
	file, _ := os.ReadFile(figure)
	if img, err := png.Decode(bytes.NewReader(file)); err != nil || img.Bounds().Dx() != 500 || colourful(img, img.Bounds()) < 0.2 {
		t.Errorf("the exported picture is not the field: %v", err)
	}

	p.dialog("ctrl+q", filepath.Join(d.folder, "scene.json"))
	p.wantCleanExit()
	if saved, err := os.ReadFile(filepath.Join(d.folder, "scene.json")); err != nil || !bytes.Contains(saved, []byte(`"dx": 0.04`)) {
		t.Errorf("the scene saved on quitting is %s, %v", saved, err)
	}
	if text, _ := os.ReadFile(filepath.Join(d.folder, "cphm", "preferences.json")); !bytes.Contains(text, []byte("cube.obj")) || !bytes.Contains(text, []byte("width")) {
		t.Errorf("the preferences are %s", text)
	}
}

func TestASignalClosesTheWindowCleanly(t *testing.T) {
	d := newDesktop(t)
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGINT} {
		p := d.start("sphere")
		p.await("a frame is being drawn", func(s state) bool { return s.Dx != 0 })
		if err := p.command.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		p.wantCleanExit()
	}
}

func TestWithoutOpenGL33TheWindowSaysSo(t *testing.T) {
	p := newDesktop(t).start("disk", "MESA_GL_VERSION_OVERRIDE=2.1")
	p.await("there is a message", func(s state) bool { return strings.Contains(s.Dialog, "needs OpenGL 3.3") })
}

func TestWithoutADisplayItSaysSo(t *testing.T) {
	for _, display := range []string{"", "nonsense"} {
		p := (&desktop{t: t, folder: t.TempDir(), display: display}).start("")
		if err := p.wait(); err == nil || !strings.Contains(p.output.String(), "no display") || strings.Count(p.output.String(), "\n") != 1 {
			t.Errorf("DISPLAY=%s: %v: %s", display, err, &p.output)
		}
	}
}

func TestMetadataAgreesWithFyneApp(t *testing.T) {
	text, err := os.ReadFile("../FyneApp.toml")
	for _, value := range []string{metadata().Name, version.Number} {
		if !bytes.Contains(text, []byte(`"`+value+`"`)) {
			t.Errorf("FyneApp.toml lacks %q: %v", value, err)
		}
	}
}
