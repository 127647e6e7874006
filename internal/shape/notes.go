package shape

import "slices"

// WithNotes returns the same surface, with more notes before its own.
func (s *Shape) WithNotes(notes []string) *Shape {
	noted := *s
	noted.origin.Notes = slices.Concat(notes, s.origin.Notes)
	return &noted
}
