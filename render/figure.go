package render

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/render/internal/page"
)

// Figure is how a picture is laid out for print. The zero Figure is the window's own layout.
type Figure struct {
	Views    [][2]float64 `json:"views,omitempty"` // the yaw and pitch of each of several views, at one scale and under one colour bar
	Crop     bool         `json:"crop,omitempty"`  // fit the surface, and cut away the empty margins
	BarTitle string       `json:"barTitle,omitempty"`
	BarSide  Side         `json:"barSide,omitempty"`  // "" is Right
	FontSize float64      `json:"fontSize,omitempty"` // in printer's points; 0 follows the picture's size
	DPI      float64      `json:"dpi,omitempty"`      // pixels per inch; 0 is 300
}

// Side is an edge of a picture.
type Side string

// The sides.
const (
	Right  Side = "right"
	Left   Side = "left"
	Top    Side = "top"
	Bottom Side = "bottom"
)

// Validate reports the first setting that cannot be drawn.
func (f Figure) Validate() error {
	const maxViews = 16
	switch {
	case len(f.Views) > maxViews:
		return fmt.Errorf("a figure has at most %d views, not %d", maxViews, len(f.Views))
	case slices.ContainsFunc(f.Views, func(v [2]float64) bool { return !vec.Finite(v[0]) || !within(v[1], -90, 90) }):
		return errors.New("each view needs a finite yaw, and a pitch of -90 to 90 degrees")
	case !slices.Contains([]Side{"", Right, Left, Top, Bottom}, f.BarSide):
		return fmt.Errorf("the colour bar cannot be at the %q: use right, left, top or bottom", f.BarSide)
	case f.FontSize != 0 && !within(f.FontSize, 2, 72):
		return fmt.Errorf("the font size is %g: give 2 to 72 points", f.FontSize)
	case f.DPI != 0 && !within(f.DPI, 10, 4800):
		return fmt.Errorf("the resolution is %g: give 10 to 4800 pixels per inch", f.DPI)
	case strings.ContainsFunc(f.BarTitle, unicode.IsControl):
		return errors.New("the colour bar's title must be one line of text")
	}
	return nil
}

// Resolution is the pixels per inch.
func (f Figure) Resolution() float64 { return cmp.Or(f.DPI, 300) }

// pane is a part of a picture that shows one model from one side.
type pane struct {
	Picture
	box image.Rectangle
}

// layout is where the parts of a picture go.
type layout struct {
	size  image.Point
	panes []pane
	bar   image.Rectangle // the strip that is kept for the colour bar; empty if it is drawn over the one pane
}

func (p Picture) layout() layout {
	whole, f := image.Rect(0, 0, p.Width, p.Height), p.Figure
	if len(f.Views) > 0 || f.Crop || f.FontSize != 0 || cmp.Or(f.BarSide, Right) != Right {
		return p.figureLayout()
	}
	p.Camera = p.FixedCamera()
	if p.Model.Beside == nil {
		return layout{size: whole.Max, panes: []pane{{p, whole}}}
	}
	return layout{whole.Max, p.panes([]Camera{p.Camera}, 2, image.Pt(p.paneWidth(), p.Height), image.Point{}), whole}
}

// panes puts each view of each model into a grid of cells. They share one colour range.
func (p Picture) panes(cameras []Camera, columns int, cell, corner image.Point) (panes []pane) {
	models := []Model{p.Model}
	if p.Model.Beside != nil {
		models, p.Look.Range = []Model{*p.Model.Beside, p.Model}, p.Span()
		if f := p.Model.Field; f != nil && p.Model.Colors != nil { // the range is not the field's, so it gives no common spacing
			p.Look.IsolineSpacing = f.Spacing(p.fieldLook())
		}
	}
	for i := range len(cameras) * len(models) {
		own, k := p, i%len(models)
		own.Model, own.Camera, own.Width, own.Height, own.panePoint = models[k], cameras[i/len(models)], cell.X, cell.Y, p.point()
		own.Model.Beside, own.Model.Annotations, own.second = nil, p.Model.Annotations, k < len(models)-1
		own.Look.ColorBar, own.Look.Axes, own.Look.ScaleBar = false, p.Look.Axes && k == 0, p.Look.ScaleBar && i == len(cameras)*len(models)-1
		own.Figure = Figure{FontSize: p.Figure.FontSize, DPI: p.Figure.DPI}
		panes = append(panes, pane{own, image.Rectangle{Max: cell}.Add(corner).Add(image.Pt(i%columns*cell.X, i/columns*cell.Y))})
	}
	return panes
}

// figureLayout keeps a strip for the colour bar, and takes the grid of views that shows the surface largest.
func (p Picture) figureLayout() layout {
	strip, side := p.barStrip(), p.Figure.BarSide
	room := image.Pt(p.Width, p.Height).Sub(strip)
	count := max(len(p.Figure.Views), 1)
	least, most := 1, count
	if p.Model.Beside != nil {
		count, least, most = 2*count, 2, 2
	}
	if p.Model.Geometry != nil && (p.Figure.Crop || len(p.Figure.Views) > 0 || p.Camera.Zoom == 0) {
		p.side = float64(max(p.Width, p.Height))
	}
	var cameras []Camera
	var grid, cell image.Point
	for columns := least; columns <= most; columns++ {
		rows := (count + columns - 1) / columns
		if tried, used := p.viewsIn(image.Pt(max(room.X/columns, 1), max(room.Y/rows, 1))); cameras == nil || tried[0].Zoom > 1.02*cameras[0].Zoom {
			cameras, grid, cell = tried, image.Pt(columns, rows), used
		}
	}
	views := image.Pt(grid.X*cell.X, grid.Y*cell.Y)
	l := layout{size: image.Pt(p.Width, p.Height)}
	if shortestBar := int(260 * p.barPoint()); p.Figure.Crop {
		l.size = image.Pt(min(p.Width, max(views.X+strip.X, min(strip.Y, 1)*shortestBar)), min(p.Height, max(views.Y+strip.Y, min(strip.X, 1)*shortestBar)))
	}
	corner := l.size.Sub(strip).Sub(views).Div(2)
	switch l.bar.Max = l.size; side {
	case Left:
		l.bar.Max.X, corner.X = strip.X, corner.X+strip.X
	case Top:
		l.bar.Max.Y, corner.Y = strip.Y, corner.Y+strip.Y
	case Bottom:
		l.bar.Min.Y = l.size.Y - strip.Y
	default:
		l.bar.Min.X = l.size.X - strip.X
	}
	l.panes = p.panes(cameras, grid.X, cell, corner)
	return l
}

// viewsIn fits each view into a cell, all at one scale. It also returns as much of the cell as cropping leaves.
func (p Picture) viewsIn(cell image.Point) (cameras []Camera, used image.Point) {
	if p.side == 0 { // the camera stays as it is
		return []Camera{p.FixedCamera()}, cell
	}
	views := p.Figure.Views
	if len(views) == 0 {
		views = [][2]float64{{p.Camera.Yaw, p.Camera.Pitch}}
	}
	margin, heading := 32*p.point(), 0.0
	if p.Model.Caption != "" {
		heading = 56 * p.barPoint()
	}
	p.Model.Beside, p.Width, p.Height = nil, cell.X, cell.Y
	zoom := math.Inf(1)
	for _, view := range views {
		p.Camera.Yaw, p.Camera.Pitch = view[0], view[1]
		cameras = append(cameras, p.fit(max(float64(cell.X)-margin, 1), max(float64(cell.Y)-margin-heading, 1)))
		zoom = min(zoom, cameras[len(cameras)-1].Zoom)
	}
	for i := range cameras {
		cameras[i].Zoom = zoom
		l := p.lensOf(cameras[i])
		seen := l.outline(p.hull())
		cameras[i] = cameras[i].lookingAt(l.onFocalPlane(seen.Center().X, seen.Center().Y-heading/2))
		used = image.Pt(max(used.X, int(seen.Size().X+margin)), max(used.Y, int(seen.Size().Y+margin+heading)))
	}
	if !p.Figure.Crop {
		return cameras, cell
	}
	return cameras, image.Pt(min(used.X, cell.X), min(used.Y, cell.Y))
}

// compose draws a whole picture. The caller says how the surface of each pane is drawn.
func (p Picture) compose(on page.Page, l layout, drawSurface func(pane) error) error {
	if !l.bar.Empty() || l.panes[0].box.Size() != l.size {
		on.Rect(image.Rectangle{Max: l.size}, p.Look.Background.fill())
	}
	for _, pane := range l.panes {
		if err := drawSurface(pane); err != nil {
			return err
		}
		if p.lifted.marks { // a vector file adds the rest
			return nil
		}
		on.Within(pane.box, func(in page.Page) {
			pane.drawCaptions(in)
			pane.drawColorBar(in, image.Rectangle{Max: pane.box.Size()})
			pane.drawOverlay(in)
		})
		if box := pane.box; pane.second {
			on.Rect(image.Rect(box.Max.X-max(1, int(p.point())), box.Min.Y+box.Dy()/20, box.Max.X, box.Max.Y-box.Dy()/20), color.NRGBA{128, 128, 128, 70})
		}
	}
	if !l.bar.Empty() {
		p.Look.Range = l.panes[0].Look.Range
		p.drawColorBar(on, l.bar)
	}
	return nil
}
