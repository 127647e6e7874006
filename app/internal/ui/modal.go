package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"
)

// modal is a dialog in which Enter takes the main action and Esc leaves. It reports a
// mistake in its own place, so that what was typed is not lost.
type modal struct {
	window  *Window
	title   string
	width   float32
	dismiss string   // the label of the button that leaves; "" for none
	others  []action // buttons beside the main one
	main    action
	hidden  func() // is called once it has closed; may be nil
	problem *widget.Label
	popUp   *widget.PopUp
}

type action struct {
	label string
	do    func()
}

func (w *Window) newModal(title string, width float32) *modal {
	problem := &widget.Label{Wrapping: fyne.TextWrapWord, Importance: widget.DangerImportance}
	problem.Hide()
	return &modal{window: w, title: title, width: width, dismiss: "Cancel", problem: problem}
}

// show opens the dialog, with the keys in focus if that is not nil.
func (d *modal) show(focus *modalEntry, main action, rows ...fyne.CanvasObject) {
	d.main = main
	buttons := container.NewHBox(layout.NewSpacer())
	if d.dismiss != "" {
		d.others = append(d.others, action{d.dismiss, d.hide})
	}
	for _, other := range d.others {
		buttons.Add(fixedWidth(84, widget.NewButton(other.label, other.do)))
	}
	buttons.Add(fixedWidth(84, &widget.Button{Text: main.label, Importance: widget.HighImportance, OnTapped: main.do}))
	title := &widget.Label{Text: d.title, TextStyle: fyne.TextStyle{Bold: true}, Truncation: fyne.TextTruncateEllipsis}
	body := container.NewVBox(title, inset(container.NewVBox(rows...), 4, 0), d.problem, buttons)

	canvas := d.window.Canvas()
	d.popUp = widget.NewModalPopUp(inset(fixedWidth(min(d.width, canvas.Size().Width-60), body), 8, 10), canvas)
	d.window.dialogs = append(d.window.dialogs, d)
	d.popUp.Show()
	d.fit()
	if focus != nil {
		canvas.Focus(focus)
		focus.TypedShortcut(&fyne.ShortcutSelectAll{})
	}
}

// fit sizes the dialog twice, since wrapped text knows its height only once it has a width.
func (d *modal) fit() {
	for range 2 {
		d.popUp.Resize(d.popUp.MinSize())
		d.popUp.Refresh()
	}
}

func (d *modal) open() bool { return slices.Contains(d.window.dialogs, d) }

// hide closes the dialog and, as Fyne does, any that lie over it.
func (d *modal) hide() {
	if i := slices.Index(d.window.dialogs, d); i >= 0 {
		for _, closing := range d.window.dialogs[i:] {
			if closing.hidden != nil {
				closing.hidden()
			}
		}
		d.window.dialogs = slices.Delete(d.window.dialogs, i, len(d.window.dialogs))
		d.popUp.Hide()
	}
}

// then is an action that first closes the dialog.
func (d *modal) then(label string, do func()) action {
	return action{label, func() {
		d.hide()
		do()
	}}
}

// finish closes the dialog, or keeps it open to show an error.
func (d *modal) finish(err error) {
	switch {
	case err == nil:
		d.hide()
	case d.open():
		d.problem.SetText(sentence(err.Error()))
		d.problem.Show()
		d.fit()
	}
}

// typedKey reports whether the key was the dialog's.
func (d *modal) typedKey(key fyne.KeyName) bool {
	switch key {
	case fyne.KeyEscape:
		d.hide()
	case fyne.KeyReturn, fyne.KeyEnter:
		d.main.do()
	default:
		return false
	}
	return true
}

// modalEntry is a text box that leaves Enter and Esc to its dialog.
type modalEntry struct {
	widget.Entry
	dialog     *modal
	completion func(text string) string // for Tab; may be nil
}

func (d *modal) newEntry(text string) *modalEntry {
	e := &modalEntry{dialog: d}
	e.ExtendBaseWidget(e)
	e.Text, e.Wrapping = text, fyne.TextWrap(fyne.TextTruncateClip)
	return e
}

// AcceptsTab lets Tab move on, once there is nothing more to complete.
func (e *modalEntry) AcceptsTab() bool {
	return e.completion != nil && len(e.completion(e.Text)) > len(e.Text)
}

func (e *modalEntry) TypedKey(key *fyne.KeyEvent) {
	if key.Name == fyne.KeyTab && e.AcceptsTab() {
		e.SetText(e.completion(e.Text))
		key = &fyne.KeyEvent{Name: fyne.KeyEnd}
	}
	if !e.dialog.typedKey(key.Name) {
		e.Entry.TypedKey(key)
	}
}

// framed gives a list of choices a border, and what height the window can spare.
func (d *modal) framed(choices *widget.List) fyne.CanvasObject {
	choices.HideSeparators = true
	frame := newCard(inset(choices, 2, 2))
	frame.Show()
	return atLeast(0, min(300, d.window.Canvas().Size().Height-280), frame)
}

// pick puts a choice from a list in a box. A second click on it takes the main action.
func (d *modal) pick(box *modalEntry, choice string) {
	d.window.Canvas().Focus(box)
	if box.Text == choice {
		d.main.do()
	} else {
		box.SetText(choice)
	}
}

func paragraph(text string) *widget.Label {
	return &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
}

// ask puts a question whose answer is an action, or to leave things as they are.
func (w *Window) ask(title, question, label string, do func()) {
	d := w.newModal(title, 440)
	d.show(nil, d.then(label, do), paragraph(question))
}

func (w *Window) tell(title string, width float32, rows ...fyne.CanvasObject) {
	d := w.newModal(title, width)
	d.dismiss = ""
	d.show(nil, action{"Close", d.hide}, rows...)
}

// showError does nothing for nil.
func (w *Window) showError(err error) {
	if err != nil {
		w.tell("That did not work", 460, paragraph(sentence(err.Error())))
	}
}
