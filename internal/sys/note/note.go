// Package note is what a result says about itself. Code tells notes apart by their kind, and never by their words.
package note

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// Kind is what a note is about.
type Kind string

// The kinds of note.
const (
	Input      Kind = "input"       // what was repaired, left out or doubted in the input
	Mask       Kind = "mask"        // the volume is a mask, and was smoothed
	ClosedEnds Kind = "closed-ends" // a mask was closed where it meets the faces of its array
	Ignored    Kind = "ignored"     // a setting had no effect
	Method     Kind = "method"      // which method answered, or what it measured on
	Speed      Kind = "speed"       // the speeds and fibres
	Sources    Kind = "sources"     // where the sources or targets lie
	Unreached  Kind = "unreached"   // some parts of the surface have no source
	Rim        Kind = "rim"         // a loop that was tightened came to rest on the boundary
	Output     Kind = "output"      // what another program may make of a file
	Accuracy   Kind = "accuracy"    // how far the numbers may be off
)

// Note is one sentence for the user.
type Note struct {
	Kind Kind
	Text string
	// IsWarning is set if the user should read it before trusting the result.
	IsWarning bool
	// At is the place on the surface that it is about, or nil.
	At *r3.Vec
	// Setting is the name of the setting that it is about, as the text spells it.
	Setting string
	// TryDx and TryMethod are settings that should each remove a warning, or are zero.
	TryDx     float64
	TryMethod string
}

// New returns a note.
func New(kind Kind, text string) Note { return Note{Kind: kind, Text: text} }

// Newf returns a note with a formatted text.
func Newf(kind Kind, format string, arguments ...any) Note {
	return New(kind, fmt.Sprintf(format, arguments...))
}

// Warningf returns a warning with a formatted text.
func Warningf(kind Kind, format string, arguments ...any) Note {
	return Note{Kind: kind, Text: fmt.Sprintf(format, arguments...), IsWarning: true}
}

// Near returns the same note, about a place.
func (n Note) Near(p r3.Vec) Note {
	n.At = &p
	return n
}

// Spelled returns the same note, with its setting named as a flag or an argument is.
func (n Note) Spelled(spell func(setting string) string) Note {
	if n.Setting != "" {
		n.Text = strings.Replace(n.Text, n.Setting, spell(n.Setting), 1)
	}
	return n
}

// Of returns a note for each of some plain remarks, and then a warning for each of some doubts.
func Of(kind Kind, remarks, doubts []string) (notes []Note) {
	for i, text := range slices.Concat(remarks, doubts) {
		notes = append(notes, Note{Kind: kind, Text: text, IsWarning: i >= len(remarks)})
	}
	return notes
}

// Has reports whether any of the notes is of a kind.
func Has(notes []Note, kind Kind) bool {
	return slices.ContainsFunc(notes, func(n Note) bool { return n.Kind == kind })
}

// Without returns the notes that are of none of some kinds.
func Without(notes []Note, kinds ...Kind) []Note {
	return slices.DeleteFunc(slices.Clone(notes), func(n Note) bool { return slices.Contains(kinds, n.Kind) })
}

// Remarks returns the text of each note that is not a warning.
func Remarks(notes []Note) []string { return texts(notes, false) }

// Warnings returns the text of each warning.
func Warnings(notes []Note) []string { return texts(notes, true) }

func texts(notes []Note, areWarnings bool) (texts []string) {
	for _, n := range notes {
		if n.IsWarning == areWarnings {
			texts = append(texts, n.Text)
		}
	}
	return texts
}
