package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

const panelWidth = 312

// page is one job's choice of sections, by the name on its tab.
type page string

const (
	distancePage page = "Distance" // the first screen
	measurePage  page = "Measure"
	comparePage  page = "Compare"
	speedPage    page = "Speed"
)

// panel is the column of controls beside the view. Tabs choose which of its sections are shown.
type panel struct {
	content  *fyne.Container
	tabs     *fyne.Container
	sections *fyne.Container
	scroll   *container.Scroll
	pagesOf  [][]page // by section
	page     page
	opened   func(page) // is told of each turn
	turned   func()     // the page has changed
}

// pages are in the order of their tabs.
var pages = []page{distancePage, measurePage, comparePage, speedPage}

func newPanel(turned func()) *panel {
	p := &panel{tabs: container.NewGridWithRows(1), sections: container.NewVBox(), page: distancePage, turned: turned}
	for _, to := range pages {
		tab := newTab(string(to), func() { p.open(to) })
		tab.Hide()
		p.tabs.Add(tab)
	}
	p.scroll = container.NewVScroll(inset(p.sections, 2, 8))
	top := container.New(flush{}, inset(p.tabs, 0, 8), widget.NewSeparator())
	p.content = container.NewBorder(nil, nil, nil, widget.NewSeparator(), fixedWidth(panelWidth, container.NewBorder(top, nil, nil, nil, p.scroll)))
	return p
}

// add puts a section below the others, on some pages. A page has a tab once it is the first named for a section.
func (p *panel) add(title string, content fyne.CanvasObject, on ...page) {
	p.sections.Add(newSection(title, content))
	p.pagesOf = append(p.pagesOf, on)
	p.tabs.Objects[slices.Index(pages, on[0])].Show()
	p.arrange()
}

// open turns to a page.
func (p *panel) open(to page) {
	if to != p.page {
		p.page = to
		p.arrange()
		p.scroll.ScrollToOffset(fyne.Position{})
		p.opened(to)
		p.turned()
	}
}

func (p *panel) arrange() {
	for i, object := range p.tabs.Objects {
		object.(*tab).mark(pages[i] == p.page)
	}
	for i, section := range p.sections.Objects {
		setVisible(section, slices.Contains(p.pagesOf[i], p.page))
	}
	p.tabs.Refresh()
	p.restack()
}

// refresh makes room for a section that has grown or shrunk. Fyne alone can leave them overlapping.
func (p *panel) refresh() {
	if slices.ContainsFunc(p.sections.Objects, func(section fyne.CanvasObject) bool {
		return section.Visible() && section.MinSize().Height != section.Size().Height
	}) {
		p.restack()
	}
}

func (p *panel) restack() {
	p.sections.Layout.Layout(p.sections.Objects, p.sections.Size())
	p.scroll.Refresh()
}

// reveal scrolls to a control, if it is one of the sections'.
func (p *panel) reveal(control fyne.CanvasObject) {
	const margin = 24 // shows that there is more
	driver := fyne.CurrentApp().Driver()
	at := driver.AbsolutePositionForObject(control).Subtract(driver.AbsolutePositionForObject(p.scroll.Content))
	if at.X >= panelWidth || slices.ContainsFunc(p.tabs.Objects, func(t fyne.CanvasObject) bool { return t.(*tab).button == control }) {
		return
	}
	lowest := at.Y + control.Size().Height + margin - p.scroll.Size().Height
	p.scroll.ScrollToOffset(fyne.NewPos(0, max(min(p.scroll.Offset.Y, at.Y-margin), lowest)))
}

// tab is a button that is underlined while its page is open.
type tab struct {
	widget.BaseWidget
	button *widget.Button
	line   canvas.Rectangle
}

func newTab(title string, tapped func()) *tab {
	t := &tab{button: &widget.Button{Text: title, Importance: widget.LowImportance, OnTapped: tapped}}
	t.ExtendBaseWidget(t)
	t.line.SetMinSize(fyne.NewSquareSize(2))
	return t
}

func (t *tab) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(inset(t.button, 2, 0), container.NewBorder(nil, &t.line, nil, nil)))
}

func (t *tab) mark(open bool) {
	t.line.Hidden = !open
	t.Refresh()
}

func (t *tab) Refresh() {
	t.line.FillColor = theme.Color(theme.ColorNamePrimary)
	t.BaseWidget.Refresh()
}

// newSection is a titled part of the panel, which folds away.
func newSection(title string, content fyne.CanvasObject) fyne.CanvasObject {
	header := &widget.Button{Text: title, Importance: widget.LowImportance, Alignment: widget.ButtonAlignLeading}
	header.IconPlacement = widget.ButtonIconTrailingText
	header.OnTapped = func() {
		setVisible(content, !content.Visible())
		header.SetIcon(map[bool]fyne.Resource{false: theme.MoreHorizontalIcon()}[content.Visible()])
	}
	return container.NewVBox(header, content, inset(widget.NewSeparator(), 1, 0))
}
