package ui

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/numeral"
)

// entry is a text box of the side panel. It shows a value of the scene, and commits what is
// typed on Enter or on leaving it. Text that is refused stays, to be put right.
type entry struct {
	widget.Entry
	window  *Window
	commit  func(text string) error
	value   string // what the scene has
	handled string // the last text that was shown or committed
}

func (w *Window) newEntry(placeholder string, commit func(text string) error) *entry {
	e := &entry{window: w, commit: commit}
	e.ExtendBaseWidget(e)
	e.PlaceHolder, e.Wrapping = placeholder, fyne.TextWrap(fyne.TextTruncateClip)
	e.OnSubmitted = func(string) {
		// The keys go back to the view, and no blinking cursor takes time from the solve.
		if e.submit() {
			w.Canvas().Unfocus()
		}
	}
	return e
}

func (e *entry) show(value string) {
	if value != e.value {
		e.value = value
		e.reset()
	}
}

func (e *entry) reset() {
	e.handled = e.value
	e.SetText(e.value)
}

func (e *entry) setPlaceholder(text string) {
	if e.PlaceHolder != text {
		e.SetPlaceHolder(text)
	}
}

// submit reports whether the text was taken.
func (e *entry) submit() bool {
	if e.handled = e.Text; e.Text == e.value {
		return true
	}
	err := e.commit(strings.TrimSpace(e.Text))
	e.window.showError(err)
	return err == nil
}

func (e *entry) FocusLost() {
	e.Entry.FocusLost()
	if e.Text != e.handled {
		e.submit()
	}
}

func (e *entry) TypedKey(key *fyne.KeyEvent) {
	if key.Name != fyne.KeyEscape {
		e.Entry.TypedKey(key)
		return
	}
	e.reset()
	e.window.Canvas().Unfocus()
}

// parseNumber takes a decimal point or comma.
func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(strings.TrimSpace(text)), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fmt.Errorf("%q is not a number: type one such as 0.05", text)
	}
	return v, nil
}

// parseSetting takes a positive number, or nothing for the default, which is 0.
func parseSetting(text string) (float64, error) {
	if text == "" || strings.EqualFold(text, "auto") {
		return 0, nil
	}
	v, err := parseNumber(text)
	if err == nil && v <= 0 {
		err = fmt.Errorf("%s is not positive: type a positive number, or nothing for the default", text)
	}
	return v, err
}

func parseCount(name, text string, least, most int) (int, error) {
	n, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("the %s must be a whole number from %d to %d", name, least, most)
	}
	return n, nil
}

// parseNumbers takes a list, with or without brackets. Where there are semicolons, commas are decimal.
func parseNumbers(text string) ([]float64, error) {
	separators := ",;()[]"
	if strings.Contains(text, ";") {
		separators = separators[1:]
	}
	var numbers []float64
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(separators, r) }) {
		v, err := parseNumber(word)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, v)
	}
	return numbers, nil
}

func parsePoint(text string) (r3.Vec, error) {
	xyz, err := parseNumbers(text)
	if err != nil || len(xyz) != 3 {
		return r3.Vec{}, errors.New("a point is three numbers, such as 0.5, -1, 0")
	}
	return r3.Vec{X: xyz[0], Y: xyz[1], Z: xyz[2]}, nil
}

func formatNumbers(numbers ...float64) string {
	words := make([]string, len(numbers))
	for i, v := range numbers {
		words[i] = numeral.Short(v, 13)
	}
	return strings.Join(words, ", ")
}

func formatPoint(p r3.Vec) string { return formatNumbers(p.X, p.Y, p.Z) }

// formatSetting leaves the default, 0, blank.
func formatSetting(v float64) string {
	if v == 0 {
		return ""
	}
	return formatNumbers(v)
}

// formatLength writes a length on the open surface, or a travel time. Every length in the window goes through it.
func (w *Window) formatLength(length float64) string {
	result := w.editor.Result()
	switch {
	case math.IsInf(length, 0):
		return "out of reach"
	case math.IsNaN(length) || result == nil:
		return "…"
	case result.Scene.IsTime(): // a time has not the surface's scale
		return numeral.Length(length, 0)
	}
	return w.editor.Ruler().Format(length)
}

// exponential matches a number that %g has written with an exponent, where it stands as a word.
var exponential = regexp.MustCompile(`[ (]-?\d(\.\d+)?e[-+]\d\d+\b`)

// sentence makes an error's text fit to stand alone.
func sentence(text string) string {
	text = exponential.ReplaceAllStringFunc(text, func(word string) string {
		x, _ := strconv.ParseFloat(word[1:], 64)
		return word[:1] + formatNumbers(x)
	})
	if first, _, _ := strings.Cut(text, " "); first != "" && strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == "" && first != "dx" {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}
