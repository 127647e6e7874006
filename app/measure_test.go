//go:build cgo && linux

package app

import (
	"bytes"
	"encoding/csv"
	"image"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/ui"
	"github.com/cphm-go/cphm/app/internal/uitest"
	"github.com/cphm-go/cphm/scenes"
)

// neck is some points round the bunny's, in order.
var neck = [4]r3.Vec{{X: -0.464, Y: -0.021, Z: 0.486}, {X: -0.868, Y: -0.142, Z: 0.143}, {X: -0.517, Y: 0.029, Z: -0.164}, {X: -0.228, Y: 0.21, Z: 0.081}}

// neckGirth is the loop that geometry-central's edge flips make of those points.
const neckGirth = 1.83861

// measureState is what a user would see of the tapes.
type measureState struct {
	Neck     [4]image.Point // in the view; zero where hidden
	Yaw      float64
	Taping   int
	Tapes    []scenes.Tape
	Labels   []string                   // in the view
	Controls map[string]image.Rectangle // by their text
}

func observeMeasuring(w *ui.Window) measureState {
	ed, picture := w.Editor(), w.Editor().Picture()
	s := measureState{Yaw: picture.Camera.Yaw, Taping: ed.Taping(), Tapes: ed.Scene().Tapes, Controls: map[string]image.Rectangle{}}
	for i, p := range neck {
		if x, y, seen := picture.Project(p); seen {
			s.Neck[i] = image.Pt(int(x), int(y))
		}
	}
	for _, tape := range picture.Model.Annotations.Tapes {
		s.Labels = append(s.Labels, tape.Text)
	}
	for _, object := range uitest.Objects(w.Content()) {
		if text, ok := object.(*canvas.Text); ok && fyne.CurrentApp().Driver().CanvasForObject(text) != nil { // it has been drawn
			s.Controls[text.Text] = area(object)
		}
	}
	return s
}

func (p *program) clickText(text string) {
	p.t.Helper()
	p.await("there is "+text, func(s state) bool { return s.Solved && !s.Measuring.Controls[text].Empty() })
	box := p.state().Measuring.Controls[text]
	p.click(image.Rectangle{box.Min, image.Pt(box.Min.X+12, box.Max.Y)})
}

// clickNeck first turns the view to face the point.
func (p *program) clickNeck(i int, key string, yaw float64) {
	p.t.Helper()
	p.xdotool("key", key)
	p.await("the point is in view", func(s state) bool { return s.Solved && s.Measuring.Yaw == yaw && s.Measuring.Neck[i] != image.Point{} })
	s := p.state()
	p.click(image.Rectangle{s.Measuring.Neck[i], s.Measuring.Neck[i]}.Add(s.View.Min))
}

func TestMeasuringRoundTheBunnysNeck(t *testing.T) {
	bunny, err := filepath.Abs("../../shared/meshes/bunny.ply")
	if _, missing := os.Stat(bunny); err != nil || missing != nil {
		t.Skip("needs ../shared/meshes")
	}
	d := newDesktop(t)
	d.startWindowManager()
	p := d.start(bunny)
	p.await("the bunny is open", func(s state) bool { return s.Solved && s.Title == "bunny.ply – CPHM" })
	p.focus()
	p.clickText("Measure")
	for i, view := range []struct {
		key string
		yaw float64
	}{{"1", 0}, {"3", -90}, {"2", 180}, {"0", 25}} {
		p.clickNeck(i, view.key, view.yaw)
		p.await("the point is added", func(s state) bool { return s.Measuring.Taping == i+1 })
	}
	p.clickNeck(0, "1", 0)
	p.await("the loop is closed", func(s state) bool { return s.Measuring.Tapes[0].Closed })
	p.clickText("Tight")
	p.await("it is tight", func(s state) bool { return s.Measuring.Tapes[0].Tighten })

	p.clickText("1") // the box for the size of the file's unit
	p.await("the box has the focus", func(s state) bool { return s.Typing })
	p.enter("83")
	p.await("the view gives millimetres", func(s state) bool {
		return s.Solved && strings.HasPrefix(s.Measuring.Labels[0], "Tape 1: 152.") && strings.HasSuffix(s.Measuring.Labels[0], " mm")
	})

	table := filepath.Join(d.folder, "lengths.csv")
	p.clickText("Export the lengths…")
	p.await("a dialog opens", func(s state) bool { return s.Dialog != "" && s.Typing })
	p.enter(table)
	var text []byte
	p.await("the table is written", func(state) bool {
		text, err = os.ReadFile(table)
		return err == nil
	})
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || len(rows) != 2 {
		t.Fatalf("the table is %s: %v", text, err)
	}
	if girth, _ := strconv.ParseFloat(rows[1][1], 64); math.Abs(girth/(83*neckGirth)-1) > 0.002 || rows[1][2] != "mm" {
		t.Errorf("the girth is %s %s, want %g mm", rows[1][1], rows[1][2], 83*neckGirth)
	}
	t.Logf("%s", text)
}
