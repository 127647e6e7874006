package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/assets"
	"github.com/cphm-go/cphm/internal/sys/version"
)

var controls = [][2]string{
	{"Click", "Add a source or a tape's point, or pin a path"},
	{"Drag, or the arrow keys", "Orbit"},
	{"Right, middle or Shift drag", "Pan"},
	{"Scroll, or + and −", "Zoom"},
	{"Drag a marker", "Move its source or its tape's point"},
	{"Right-click a marker", "Remove it"},
	{"P, C, M, R, T", "The Point, Curve, Path, Region and Tape tools"},
	{"N, B, G", "The next and the previous stage, and the slice through the grid"},
	{"F", "Fit the surface in the view"},
	{"0 to 6", "Standard views"},
	{"O", "Orthographic or perspective"},
	{"Esc", "Drop the curve, or stop the work under way"},
}

func (w *Window) showKeys() {
	table := container.New(layout.NewFormLayout())
	for _, control := range controls {
		table.Add(snug(&widget.Label{Text: control[0], Importance: widget.LowImportance}))
		table.Add(snug(widget.NewLabel(control[1])))
	}
	w.tell("Mouse and keys", 480, table)
}

func (w *Window) showAbout() {
	icon := canvas.NewImageFromResource(fyne.NewStaticResource("icon.png", assets.Icon))
	icon.SetMinSize(fyne.NewSquareSize(88))
	w.tell("CPHM "+version.Number, 480, container.NewBorder(nil, nil, container.NewCenter(icon), nil, paragraph(
		"Geodesic distance on meshes, point clouds and implicit surfaces.\n\n"+
			"It follows Wong, Leung and Lee, “The Closest Point Heat Method for Solving Eikonal Equations on Implicit Surfaces”. "+
			"It is free software, under the MIT licence.")))
}
