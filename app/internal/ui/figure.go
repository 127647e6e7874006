package ui

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// pictureForm is what the dialogs for a figure and for an animation share.
type pictureForm struct {
	width, height     *modalEntry
	background        *widget.Select
	colorBar, markers *widget.Check
}

// newPictureForm offers a size in the proportions of the view, which it keeps until a height is typed.
func (w *Window) newPictureForm(d *modal, size image.Point, usualWidth int) *pictureForm {
	view := w.editor.Picture()
	heightFor := func(width int) string {
		return strconv.Itoa(int(math.Round(float64(width*view.Height) / float64(max(view.Width, 1)))))
	}
	f := &pictureForm{
		width: d.newEntry(strconv.Itoa(usualWidth)), height: d.newEntry(heightFor(usualWidth)),
		background: &widget.Select{Options: titles(backgrounds, capitalized), Selected: capitalized(view.Look.Background)},
		colorBar:   &widget.Check{Text: "Colour bar", Checked: view.Look.ColorBar},
		markers:    &widget.Check{Text: "Markers", Checked: view.Look.Markers},
	}
	if size != (image.Point{}) {
		f.width.Text, f.height.Text = strconv.Itoa(size.X), strconv.Itoa(size.Y)
	}
	offered := f.height.Text
	f.width.OnChanged = func(text string) {
		if width, err := strconv.Atoi(text); err == nil && width <= render.MaxSize && f.height.Text == offered {
			offered = heightFor(width)
			f.height.SetText(offered)
		}
	}
	return f
}

func (f *pictureForm) rows() fyne.CanvasObject {
	return container.NewVBox(
		row("Pixels", container.NewHBox(fixedWidth(80, f.width), widget.NewLabel("×"), fixedWidth(80, f.height))),
		row("Backdrop", f.background),
		row("", container.NewHBox(f.colorBar, f.markers)),
	)
}

// pictureOptions are the form's answers.
type pictureOptions struct {
	size              image.Point
	background        render.Background
	colorBar, markers bool
}

func (f *pictureForm) read() (pictureOptions, error) {
	width, widthErr := parseCount("width", f.width.Text, render.MinSize, render.MaxSize)
	height, heightErr := parseCount("height", f.height.Text, render.MinSize, render.MaxSize)
	background := backgrounds[slices.Index(f.background.Options, f.background.Selected)]
	return pictureOptions{image.Pt(width, height), background, f.colorBar.Checked, f.markers.Checked}, cmp.Or(widthErr, heightErr)
}

func (o pictureOptions) picture(ctx context.Context, s editor.Snapshot) (render.Picture, error) {
	picture, err := s.Picture(ctx, o.size.X, o.size.Y)
	picture.Look.Background, picture.Look.ColorBar, picture.Look.Markers = o.background, o.colorBar, o.markers
	return picture, err
}

func (w *Window) exportFigure() {
	d := w.newModal("Export a picture", 380)
	form := w.newPictureForm(d, w.figureSize, 2400)
	d.show(form.width, action{"Export…", func() {
		options, err := form.read()
		if d.finish(err); err != nil {
			return
		}
		w.figureSize = options.size
		w.export("a picture", "", []string{".png"}, func(ctx context.Context, path string, s editor.Snapshot) error {
			picture, err := options.picture(ctx, s)
			if err != nil {
				return err
			}
			return scenes.SaveFigure(ctx, path, s.Draw, picture)
		})
	}}, form.rows())
}

func (w *Window) exportAnimation() {
	motions := []scenes.Motion{scenes.Front, scenes.Turntable}
	d := w.newModal("Export an animation", 380)
	form, frames := w.newPictureForm(d, image.Point{}, 640), d.newEntry("60")
	motion := &widget.Select{Options: []string{"The advancing front", "A turntable"}}
	motion.Selected = motion.Options[0]
	if len(w.editor.Scene().Sources) == 0 {
		motion.Selected = motion.Options[1]
	}
	d.show(frames, action{"Export…", func() {
		options, sizeErr := form.read()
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
