package ui

import (
	"cmp"
	"context"
	"image"
	"math"
	"os"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/clipboard"
	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// figureOptions are what the export dialogs ask for.
type figureOptions struct {
	size              cmdline.Size
	background        render.Background
	colorBar, markers bool
	figure            render.Figure
}

// usualFigure has the size of the last export, or else the proportions of the view.
func (w *Window) usualFigure() figureOptions {
	scene := w.editor.Scene()
	return figureOptions{cmp.Or(w.figureSize, w.sizeOfWidth(2400)), scene.Look.Background, scene.Look.ColorBar, scene.Look.Markers, scene.Figure}
}

func (w *Window) sizeOfWidth(width float64) cmdline.Size {
	view := w.editor.Picture()
	return cmdline.Size{Width: width, Height: math.Round(width * float64(view.Height) / float64(max(view.Width, 1)))}
}

func (o figureOptions) picture(ctx context.Context, s editor.Snapshot) (render.Picture, error) {
	s.Scene.Look.Background, s.Scene.Look.ColorBar, s.Scene.Look.Markers, s.Scene.Figure = o.background, o.colorBar, o.markers, o.figure
	width, height := o.size.Pixels(o.figure)
	return s.Picture(ctx, width, height)
}

func (o figureOptions) save(ctx context.Context, path string, s editor.Snapshot) error {
	picture, err := o.picture(ctx, s)
	if err != nil {
		return err
	}
	return scenes.SaveFigure(ctx, path, s.Draw, picture)
}

// thumbnail is the same picture with fewer pixels.
func (o figureOptions) thumbnail(ctx context.Context, s editor.Snapshot) (*image.RGBA, error) {
	const side = 600 // any smaller, and the text would be drawn larger, to stay legible
	p, err := o.picture(ctx, s)
	if err != nil {
		return nil, err
	}
	scale := min(1, side/float64(min(p.Width, p.Height)))
	p.Width, p.Height, p.Quality = int(scale*float64(p.Width)), int(scale*float64(p.Height)), render.Screen
	p.Figure.DPI = max(scale*p.Figure.Resolution(), 10)
	return s.Draw(ctx, p)
}

// pictureForm is what the dialogs for a figure and for an animation share.
type pictureForm struct {
	width, height     *modalEntry
	unit, background  *widget.Select
	colorBar, markers *widget.Check
	changed           func()
}

const inPixels, inMillimetres = "pixels", "mm"

// newPictureForm keeps the proportions of the view until a height is typed.
func (w *Window) newPictureForm(d *modal, o figureOptions) *pictureForm {
	f := &pictureForm{width: d.newEntry(formatNumbers(o.size.Width)), height: d.newEntry(formatNumbers(o.size.Height)), changed: nothing}
	f.unit = &widget.Select{Options: []string{inPixels, inMillimetres}, Selected: map[bool]string{false: inPixels, true: inMillimetres}[o.size.InMillimetres]}
	f.background = &widget.Select{Options: titles(backgrounds, capitalized), Selected: capitalized(o.background), OnChanged: func(string) { f.changed() }}
	f.colorBar = &widget.Check{Text: "Colour bar", Checked: o.colorBar, OnChanged: func(bool) { f.changed() }}
	f.markers = &widget.Check{Text: "Markers", Checked: o.markers, OnChanged: func(bool) { f.changed() }}
	offered := f.height.Text
	f.width.OnChanged = func(text string) {
		if width, err := parseNumber(text); err == nil && width <= render.MaxSize && f.height.Text == offered {
			offered = formatNumbers(w.sizeOfWidth(width).Height)
			f.height.SetText(offered)
		}
		f.changed()
	}
	f.height.OnChanged = func(string) { f.changed() }
	f.unit.OnChanged = func(unit string) {
		offered = f.height.Text
		f.width.SetText(map[string]string{inPixels: "2400", inMillimetres: "120"}[unit])
	}
	return f
}

func (f *pictureForm) rows() fyne.CanvasObject {
	return container.NewVBox(
		row("Size", container.NewBorder(nil, nil, container.NewHBox(fixedWidth(62, f.width), widget.NewLabel("×"), fixedWidth(62, f.height)), nil, f.unit)),
		row("Backdrop", f.background),
		row("", container.NewHBox(f.colorBar, f.markers)),
	)
}

func (f *pictureForm) read(figure render.Figure) (figureOptions, error) {
	width, widthErr := parseNumber(f.width.Text)
	height, heightErr := parseNumber(f.height.Text)
	size := cmdline.Size{Width: width, Height: height, InMillimetres: f.unit.Selected == inMillimetres}
	options := figureOptions{size, backgrounds[f.background.SelectedIndex()], f.colorBar.Checked, f.markers.Checked, figure}
	return options, cmp.Or(widthErr, heightErr, figure.Validate(), render.CheckSize(size.Pixels(figure)))
}

func (w *Window) copyFigure(options figureOptions) {
	w.editor.Run("Copying the picture", func(ctx context.Context, s editor.Snapshot) error {
		folder, err := os.MkdirTemp("", "cphm")
		if err != nil {
			return err
		}
		defer os.RemoveAll(folder)
		path := filepath.Join(folder, "picture.png")
		if err := options.save(ctx, path, s); err != nil {
			return err
		}
		return clipboard.CopyPNG(ctx, path)
	}, func() { w.status.say("Copied the picture") })
}

func (w *Window) exportAnimation() {
	motions := []scenes.Motion{scenes.Front, scenes.Turntable}
	d := w.newModal("Export an animation", 380)
	usual := w.usualFigure()
	usual.size = w.sizeOfWidth(640)
	form, frames := w.newPictureForm(d, usual), d.newEntry("60")
	motion := &widget.Select{Options: []string{"The advancing front", "A turntable"}}
	motion.Selected = motion.Options[0]
	if len(w.editor.Scene().Sources) == 0 {
		motion.Selected = motion.Options[1]
	}
	d.show(frames, action{"Export…", func() {
		options, sizeErr := form.read(usual.figure)
		count, err := parseCount("number of frames", frames.Text, 2, 9999)
		if err = cmp.Or(err, sizeErr); err != nil {
			d.finish(err)
			return
		}
		d.hide()
		animation := scenes.Animation{Motion: motions[motion.SelectedIndex()], Frames: count}
		w.export("an animation", "-"+string(animation.Motion), []string{".gif", ".png"}, func(ctx context.Context, path string, s editor.Snapshot) error {
			picture, err := options.picture(ctx, s)
			if err != nil {
				return err
			}
			animation.Progress = s.Progress
			return animation.Save(ctx, path, s.Draw, picture)
		})
	}}, row("Motion", motion), row("Frames", frames), form.rows(), newCaption("A .gif is one file. A .png gives a numbered file for each frame."))
}
