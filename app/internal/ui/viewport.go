package ui

import (
	"image"
	"image/color"
	"math"
	"runtime"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/render"
)

const notchZoom = 1.18

// scrollNotch is what Fyne reports for one notch of the wheel.
func scrollNotch() float64 {
	if runtime.GOOS == "darwin" {
		return 10
	}
	return 25
}

// viewport shows the editor's frames, and hands it the pointer in pixels.
type viewport struct {
	widget.BaseWidget
	editor   *editor.Editor
	scale    func() float32 // pixels to one of Fyne's units
	raster   *canvas.Raster // canvas.Image would rescale each frame on the CPU
	checkers *canvas.Raster
	frame    *image.RGBA
	pixels   image.Point
	pointer  fyne.Position
}

func newViewport(ed *editor.Editor, scale func() float32) *viewport {
	v := &viewport{editor: ed, scale: scale, frame: image.NewRGBA(image.Rect(0, 0, 1, 1)), checkers: newCheckers()}
	v.ExtendBaseWidget(v)
	// Only the generator is told the true size. It runs while Fyne paints, which is no time for a refresh.
	v.raster = canvas.NewRaster(func(width, height int) image.Image {
		if size := image.Pt(width, height); size != v.pixels {
			v.pixels = size
			ed.Post(func() { ed.Resize(width, height) })
		}
		return v.frame
	})
	v.raster.SetMinSize(fyne.NewSize(320, 200))
	return v
}

// newCheckers is the usual sign of a transparent background.
func newCheckers() *canvas.Raster {
	const square = 12
	checkers := canvas.NewRaster(func(width, height int) image.Image {
		img := image.NewGray(image.Rect(0, 0, width/square+1, height/square+1))
		for y := range img.Rect.Dy() {
			for x := range img.Rect.Dx() {
				img.SetGray(x, y, color.Gray{Y: uint8(255 - 16*((x+y)%2))})
			}
		}
		return img
	})
	checkers.ScaleMode = canvas.ImageScalePixels
	return checkers
}

func (v *viewport) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(v.checkers, v.raster))
}

// Resize keeps to whole pixels. Otherwise Fyne may draw a frame one pixel off its size, with a seam across it.
func (v *viewport) Resize(size fyne.Size) {
	whole := func(side float32) float32 { return float32(math.Ceil(float64(side*v.scale()))) / v.scale() }
	v.BaseWidget.Resize(fyne.NewSize(whole(size.Width), whole(size.Height)))
}

func (v *viewport) show(frame *image.RGBA) {
	v.frame, v.raster.ScaleMode = frame, canvas.ImageScaleSmooth
	if frame.Rect.Size() == v.pixels {
		v.raster.ScaleMode = canvas.ImageScalePixels // sharp, and quicker under software OpenGL
	}
	v.raster.Refresh()
}

func (v *viewport) refresh() {
	setVisible(v.checkers, v.editor.Scene().Look.Background == render.Transparent)
}

func (v *viewport) pixel(at fyne.Position) r2.Vec {
	size, picture := v.Size(), v.editor.Picture()
	return r2.Vec{X: float64(at.X/size.Width) * float64(picture.Width), Y: float64(at.Y/size.Height) * float64(picture.Height)}
}

func (v *viewport) centre() r2.Vec { return v.pixel(fyne.NewPos(v.Size().Width/2, v.Size().Height/2)) }

func (v *viewport) move(to fyne.Position) {
	v.pointer = to
	v.editor.Move(v.pixel(to))
}

func (v *viewport) MouseDown(e *desktop.MouseEvent) {
	button := editor.Primary
	switch {
	case e.Button == desktop.MouseButtonSecondary:
		button = editor.Secondary
	case e.Button == desktop.MouseButtonTertiary, e.Modifier&fyne.KeyModifierShift != 0:
		button = editor.Middle
	}
	v.pointer = e.Position
	v.editor.Press(v.pixel(e.Position), button)
}

func (v *viewport) MouseUp(*desktop.MouseEvent) { v.editor.Release() }

// Dragged comes for the primary and middle buttons, and MouseMoved for the secondary one.
func (v *viewport) Dragged(e *fyne.DragEvent)        { v.move(e.Position) }
func (v *viewport) DragEnd()                         { v.editor.Release() }
func (v *viewport) MouseIn(e *desktop.MouseEvent)    { v.move(e.Position) }
func (v *viewport) MouseMoved(e *desktop.MouseEvent) { v.move(e.Position) }
func (v *viewport) MouseOut()                        { v.editor.Leave() }

func (v *viewport) Scrolled(e *fyne.ScrollEvent) {
	notches := min(max(float64(e.Scrolled.DY)/scrollNotch(), -4), 4)
	v.editor.Zoom(math.Pow(notchZoom, notches), v.pixel(e.Position))
}

func (v *viewport) Cursor() desktop.Cursor {
	switch reading := v.editor.Reading(); {
	case reading.OnMarker, v.editor.OnHandle():
		return desktop.PointerCursor
	case reading.OnSurface:
		return desktop.CrosshairCursor
	}
	return desktop.DefaultCursor
}
