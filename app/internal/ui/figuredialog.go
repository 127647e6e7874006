package ui

import (
	"cmp"
	"fmt"
	"image"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// viewSets are the usual sets of views, as the flag --views takes them.
var viewSets = [][2]string{
	{"As on the screen", ""}, {"Front and back", "0,0:180,0"}, {"Left and right", "-90,0:90,0"}, {"Above and below", "0,90:0,-90"},
	{"Four sides", "0,0:90,0:180,0:-90,0"},
}

var barSides = []render.Side{render.Right, render.Left, render.Top, render.Bottom}

// figureDialog asks how a picture is to be laid out, and shows it.
type figureDialog struct {
	*modal
	form                        *pictureForm
	views, title, fontSize, dpi *modalEntry
	side                        *widget.Select
	crop                        *widget.Check
	preview                     *canvas.Image
	caption                     *widget.Label
}

func (w *Window) exportFigure() {
	usual := w.usualFigure()
	d := &figureDialog{modal: w.newModal("Export a picture", 820), caption: newCaption(""), preview: &canvas.Image{FillMode: canvas.ImageFillContain}}
	d.form = w.newPictureForm(d.modal, usual)
	d.form.changed = d.redraw
	controls := container.NewVBox(d.form.rows(), d.layoutRows(usual.figure))
	frame := newCard(inset(d.preview, 6, 6))
	frame.Show()
	d.others = []action{d.using("Copy", w.copyFigure)}
	d.show(d.form.width, d.using("Export…", func(options figureOptions) { w.export("a picture", "", []string{".png", ".pdf", ".svg"}, options.save) }),
		container.NewBorder(nil, nil, nil, fixedWidth(340, controls), container.NewBorder(nil, d.caption, nil, nil, atLeast(300, 300, frame))))
	d.redraw()
}

func (d *figureDialog) layoutRows(f render.Figure) fyne.CanvasObject {
	box := func(text, placeholder string) *modalEntry {
		e := d.newEntry(text)
		e.PlaceHolder, e.OnChanged = placeholder, func(string) { d.redraw() }
		return e
	}
	d.views, d.title = box("", "or yaw,pitch:yaw,pitch"), box(f.BarTitle, "automatic")
	d.fontSize, d.dpi = box(formatSetting(f.FontSize), "auto"), box(formatSetting(f.DPI), formatNumbers(render.Figure{}.Resolution()))
	sets := &widget.Select{Options: titles(viewSets, func(set [2]string) string { return set[0] }), PlaceHolder: "As typed"}
	if f.Views != nil {
		d.views.Text = cmdline.Views(&f.Views).String()
	} else {
		sets.Selected = sets.Options[0]
	}
	sets.OnChanged = func(string) { d.views.SetText(viewSets[sets.SelectedIndex()][1]) }
	d.side = &widget.Select{Options: titles(barSides, capitalized), Selected: capitalized(cmp.Or(f.BarSide, render.Right)), OnChanged: func(string) { d.redraw() }}
	d.crop = &widget.Check{Text: "Crop to the surface", Checked: f.Crop, OnChanged: func(bool) { d.redraw() }}
	return container.NewVBox(
		row("", d.crop), row("Views", sets), row("", d.views), row("Bar title", d.title), row("Bar side", d.side),
		row("Font size", trailed(d.fontSize, fixedWidth(96, widget.NewLabel("points")))), row("Resolution", trailed(d.dpi, fixedWidth(96, widget.NewLabel("pixels per inch")))),
	)
}

func (d *figureDialog) read() (figureOptions, error) {
	f := render.Figure{Crop: d.crop.Checked, BarTitle: strings.TrimSpace(d.title.Text)}
	if i := d.side.SelectedIndex(); i > 0 { // a scene leaves the default unsaid
		f.BarSide = barSides[i]
	}
	var sizeErr, dpiErr error
	f.FontSize, sizeErr = parseSetting(d.fontSize.Text)
	f.DPI, dpiErr = parseSetting(d.dpi.Text)
	viewsErr := cmdline.Views(&f.Views).Set(cmp.Or(strings.ReplaceAll(d.views.Text, " ", ""), "none"))
	options, err := d.form.read(f)
	return options, cmp.Or(sizeErr, dpiErr, viewsErr, err)
}

func (d *figureDialog) redraw() {
	options, err := d.read()
	if err != nil {
		setText(d.caption, sentence(err.Error()))
		return
	}
	width, height := options.size.Pixels(options.figure)
	millimetres := func(pixels int) float64 { return 25.4 * float64(pixels) / options.figure.Resolution() }
	setText(d.caption, fmt.Sprintf("%s%d × %d pixels, which print as %.0f × %.0f mm.", map[bool]string{true: "At most "}[options.figure.Crop],
		width, height, millimetres(width), millimetres(height)))
	d.window.editor.Thumbnail(options.thumbnail, func(img *image.RGBA, err error) {
		if err != nil {
			setText(d.caption, sentence(err.Error()))
			return
		}
		d.preview.Image = img
		d.preview.Refresh()
	})
}

// using is an action that closes the dialog, and keeps its layout in the scene.
func (d *figureDialog) using(label string, use func(figureOptions)) action {
	return action{label, func() {
		options, err := d.read()
		if d.finish(err); err == nil {
			d.window.figureSize = options.size
			d.window.editor.Edit(func(scene *scenes.Scene) { scene.Figure = options.figure })
			use(options)
		}
	}}
}
