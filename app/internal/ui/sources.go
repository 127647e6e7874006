package ui

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/scenes"
)

const (
	maxSamples  = 10000
	listsHeight = 80
)

// sourcesPanel holds the tools, and lists the sources and the pinned paths.
type sourcesPanel struct {
	window                  *Window
	content                 *fyne.Container
	tools                   [4]*widget.Button // by editor.Tool
	toolRow, lists, box     *fyne.Container
	byName                  *widget.Hyperlink
	empty                   *widget.Label
	listed                  [3]bool // which of the sources, the paths and the sign are in the box
	sources, paths          *list
	typed                   *entry
	boundary, sample, clear *widget.Button
	signed                  *widget.Check
	samples                 int // last asked for
}

func newSourcesPanel(w *Window) *sourcesPanel {
	ed := w.editor
	p := &sourcesPanel{window: w, samples: 20}
	for tool, name := range []string{editor.PointTool: "Point", editor.CurveTool: "Curve", editor.MeasureTool: "Path", editor.RegionTool: "Region"} {
		p.tools[tool] = widget.NewButton(name, func() { ed.SetTool(editor.Tool(tool)) })
	}
	p.sources, p.paths = newList(w, p.retype, ed.RemoveSource), newList(w, nil, ed.RemovePath)
	p.sources.kind, p.paths.kind = editor.SourceItem, editor.PathItem
	p.typed = w.newEntry("Add x, y, z or a vertex number", func(text string) error {
		source, err := parseSource(text)
		if err == nil {
			p.typed.reset()
			ed.AddSources(source)
		}
		return err
	})
	p.boundary = widget.NewButton("Boundary", func() { ed.AddSources(scenes.BoundarySource()) })
	p.sample = widget.NewButton("Sample…", p.showSample)
	p.clear = widget.NewButtonWithIcon("Clear", theme.DeleteIcon(), w.clearSources)
	p.signed = w.newCheck("Signed: negative inside", func(s *scenes.Scene) *bool { return &s.Signed })
	p.toolRow = container.NewGridWithRows(1, p.tools[0], p.tools[1], p.tools[2], p.tools[3]) // a hidden one takes no room
	p.byName = &widget.Hyperlink{Text: "Choose a region by name…", OnTapped: w.listRegions}
	p.empty = newCaption("The sources and paths are listed here.")
	p.sources.fillsRoom, p.paths.fillsRoom = true, true
	// The box does not grow with its lists, so that the controls below stay where they are.
	p.lists = container.NewBorder(nil, p.signed, nil, nil, container.NewGridWithColumns(1, p.empty, p.sources.content, p.paths.content))
	p.box = container.New(fixedHeight(listsHeight), p.lists)
	p.content = container.NewVBox(p.toolRow, p.box, p.typed, columns(p.boundary, p.sample, p.clear), p.byName)
	return p
}

func (w *Window) clearSources() {
	w.editor.Edit(func(scene *scenes.Scene) { scene.Sources, scene.Paths, scene.Signed = nil, nil, false })
}

func (p *sourcesPanel) refresh() {
	ed := p.window.editor
	scene, result := ed.Scene(), ed.Result()
	for tool, button := range p.tools {
		importance := widget.MediumImportance
		if editor.Tool(tool) == ed.Tool() {
			importance = widget.HighImportance
		}
		if button.Importance != importance {
			button.Importance = importance
			button.Refresh()
		}
	}
	if region := p.tools[editor.RegionTool]; region.Visible() != ed.HasRegions() {
		setVisible(region, ed.HasRegions())
		p.toolRow.Refresh()
	}
	p.sources.show(titles(scene.Sources, p.formatSource))
	p.paths.show(titles(scene.Paths, func(target scenes.Point) string { return "Path: " + p.window.formatLength(ed.PathLength(target)) }))
	p.sources.light(ed.Highlighted())
	p.paths.light(ed.Highlighted())
	hasPoint := slices.ContainsFunc(scene.Sources, func(source scenes.Source) bool { return source.Point != nil || source.Vertex != nil })
	setVisible(p.signed, scene.Signed || len(scene.Sources) > 0 && !hasPoint)
	if listed := [3]bool{len(scene.Sources) > 0, len(scene.Paths) > 0, p.signed.Visible()}; listed != p.listed {
		p.listed = listed
		setVisible(p.empty, !listed[0] && !listed[1])
		if p.box.Layout = fixedHeight(listsHeight); listed[0] && listed[1] {
			p.box.Layout = fixedHeight(listsHeight * 3 / 2)
		}
		p.content.Refresh()
	}
	setVisible(p.byName, ed.HasRegions())
	hasBoundary := slices.ContainsFunc(scene.Sources, func(source scenes.Source) bool { return source.Boundary })
	setEnabled(p.boundary, result != nil && result.Surface.HasBoundary() && !hasBoundary)
	setEnabled(p.clear, len(scene.Sources)+len(scene.Paths) > 0)
}

func (p *sourcesPanel) formatSource(source scenes.Source) string {
	switch {
	case source.Point != nil && len(source.Point.Coordinates()) == 2:
		if result := p.window.editor.Result(); result != nil && result.Surface.IsParametric() {
			return formatUV(source.Point.X, source.Point.Y)
		}
		return formatNumbers(source.Point.Coordinates()...)
	case source.Point != nil:
		return formatPoint(p.window.editor.Rounded(r3.Vec(*source.Point)))
	case source.Vertex != nil:
		return "vertex " + strconv.Itoa(*source.Vertex)
	case source.Boundary:
		return "the boundary"
	case source.Region != "":
		return regionTitle(source.Region)
	}
	return fmt.Sprintf("a curve of %d points", len(source.Curve))
}

func parseSource(text string) (scenes.Source, error) {
	if index, err := strconv.Atoi(strings.TrimSpace(strings.TrimPrefix(strings.ToLower(text), "vertex"))); err == nil {
		return scenes.VertexSource(index), nil
	}
	point, err := parsePoint(text)
	if err != nil {
		return scenes.Source{}, errors.New("a source is three coordinates, such as 0.5, -1, 0, or the number of a vertex, counted from 0")
	}
	return scenes.PointSource(point), nil
}

func (p *sourcesPanel) retype(i int, text string) error {
	source, err := parseSource(text)
	if err == nil && i < len(p.window.editor.Scene().Sources) {
		p.window.editor.Edit(func(scene *scenes.Scene) { scene.Sources[i] = source.After(scene.Sources[i].Start) })
	}
	return err
}

func (p *sourcesPanel) showSample() {
	d := p.window.newModal("Farthest-point samples", 380)
	count := d.newEntry(strconv.Itoa(p.samples))
	d.show(count, action{"Add", func() {
		n, err := parseCount("number", count.Text, 1, maxSamples)
		if d.finish(err); err == nil {
			p.samples = n
			p.window.editor.Sample(n)
		}
	}}, row("How many", count), newCaption("Each new source goes as far as it can from all before it, which spreads them evenly."))
}
