//go:build cgo && linux

package ui

import (
	"image/png"
	"math"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/scenes"
)

func TestATapeIsCalibratedAndExported(t *testing.T) {
	r := newRig(t, "disk")
	r.tap("Measure")
	for _, tape := range [][2]r3.Vec{{{X: -0.8}, {X: 0.8}}, {{X: -0.4, Y: 0.5}, {X: 0.4, Y: 0.5}}} {
		r.click(tape[0])
		r.click(tape[1])
		r.key(fyne.KeyReturn)
	}
	r.tap("Calibrate…")
	r.answer("-2")
	r.wantText("true length")
	r.answer("4 inches")
	r.wantText("4 in\n")
	r.editor.Edit(func(scene *scenes.Scene) { scene.Units.Shown, scene.Tapes[1].Name = "mm", "=chord" })
	r.settle()
	r.wantText("50.8 mm")

	r.tap("Export the lengths…")
	r.answer(r.file("lengths.csv"))
	if table := r.read("lengths.csv"); !strings.Contains(table, `"'=chord",50.`) || !strings.Contains(table, ",mm,2,false,false,") {
		t.Errorf("the table is %s", table)
	}

	// Seen from straight above, the scale bar is to the first tape as their lengths are.
	r.tap("Scale bar")
	r.key(fyne.KeyO)
	r.editor.Edit(func(scene *scenes.Scene) { scene.Look.Background, scene.Look.ColorBar = "white", false })
	r.tap("Export picture…")
	r.answer("800", r.file("figure.png"))
	img, err := png.Decode(strings.NewReader(r.read("figure.png")))
	if err != nil {
		t.Fatal(err)
	}
	longest := func(is func(r, g, b uint32) bool) (most float64) {
		for y := range img.Bounds().Dy() {
			for x, run := 0, 0.0; x < img.Bounds().Dx(); x++ {
				if r, g, b, _ := img.At(x, y).RGBA(); is(r>>8, g>>8, b>>8) {
					run++
				} else {
					run = 0
				}
				most = max(most, run)
			}
		}
		return most
	}
	tape := longest(func(r, g, b uint32) bool { return r > 245 && g > 190 && g < 210 && b < 50 })
	bar := longest(func(r, g, b uint32) bool { return max(r, g, b) < 70 && b-r != 0x26-0x17 }) // and not the tape's dark edge
	if want := 20 / 101.6; math.Abs(bar/tape/want-1) > 0.04 {
		t.Errorf("a bar of 20 mm has %g pixels, and a tape of 101.6 mm %g", bar, tape)
	}

	if r.tap("Distance"); r.editor.Tool() != editor.PointTool {
		t.Error("the tape tool is still in hand")
	}
	if r.key(fyne.KeyT); r.panel.page != measurePage {
		t.Error("the tape tool did not turn the page")
	}
}
