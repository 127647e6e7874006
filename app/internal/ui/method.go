package ui

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// methodName is a method's name in the window. The default on a grid is the one that the program is named after.
func methodName(m solver.Method) string {
	switch {
	case m == "":
		return "Automatic"
	case m == solver.Refined:
		return "CPHM"
	case m.Traits().HasGrid():
		return "CPHM, " + string(m)
	}
	return capitalized(m)
}

func methodTitle(m solver.Method) string {
	if m == "" {
		return methodName(m)
	}
	return fmt.Sprintf("%s (%s)", methodName(m), m.Traits().Summary)
}

// planTitle names the method that ran, and its Δx.
func planTitle(plan solver.Plan) string {
	if plan.Dx == 0 {
		return methodName(plan.Method)
	}
	return fmt.Sprintf("%s  ·  Δx = %s", methodName(plan.Method), numeral.Short(plan.Dx, 3))
}

// methodList is a drop-down list with headings, which Fyne's own cannot have.
type methodList struct {
	widget.Select
	window *Window
}

func newMethodList(w *Window) *methodList {
	l := &methodList{window: w}
	methods := append(solver.Methods(), "")
	l.Options = titles(methods, methodTitle)
	l.OnChanged = func(string) { w.setMethod(methods[l.SelectedIndex()]) }
	l.ExtendBaseWidget(l)
	return l
}

func (l *methodList) show(m solver.Method) { setSelected(&l.Select, methodTitle(m)) }

// Tapped opens the list.
func (l *methodList) Tapped(*fyne.PointEvent) {
	item := func(m solver.Method) *fyne.MenuItem {
		return &fyne.MenuItem{Label: methodTitle(m), Checked: methodTitle(m) == l.Selected, Action: func() { l.SetSelected(methodTitle(m)) }}
	}
	groups := map[bool][]*fyne.MenuItem{true: {{Label: "On a grid", Disabled: true}}, false: {{Label: "On the mesh", Disabled: true}}}
	for _, m := range solver.Methods() {
		groups[m.Traits().HasGrid()] = append(groups[m.Traits().HasGrid()], item(m))
	}
	separator := []*fyne.MenuItem{fyne.NewMenuItemSeparator()}
	items := slices.Concat(groups[true], separator, groups[false], separator, []*fyne.MenuItem{item("")})
	widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items...), l.window.Canvas(), fyne.NewPos(0, l.Size().Height), l)
}

// setMethod asks before it drops a speed that the method cannot take.
func (w *Window) setMethod(method solver.Method) {
	w.Canvas().Unfocus()
	w.editor.SetMethod(method, func() {
		w.solver.refresh() // the list shows the present method until there is an answer
		w.ask("Remove the speed?", fmt.Sprintf("%s cannot take this speed. Undo brings it back.", methodName(method)), "Remove", func() {
			w.editor.Edit(func(scene *scenes.Scene) {
				scene.Settings = scene.Settings.WithMedium(scenes.Settings{})
				scene.Settings.Method = method
			})
		})
	})
}
