// Package scenes holds the document that the window and the commands share, and runs it.
//
// A [Scene] says what to solve and how to show it. A [Runner] turns it into a
// [Result], and a result into the model that package render draws.
//
// It is a part of the cphm program. The library is packages solver and surface.
package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/cphm-go/cphm/render"
)

// Scene is a surface with its sources, the solver's settings and a view.
type Scene struct {
	Surface  Surface       `json:"surface"`
	Sources  []Source      `json:"sources,omitempty"`
	Signed   bool          `json:"signed,omitempty"` // the distance is negative inside the sources
	Polar    *Point        `json:"polar,omitempty"`  // the direction of u; with it, exported fields have polar coordinates
	Settings Settings      `json:"settings,omitzero"`
	Show     Layer         `json:"show"`
	Look     render.Look   `json:"look"`
	Camera   render.Camera `json:"camera"`
	Paths    []Point       `json:"paths,omitempty"` // the targets of pinned shortest paths
	Tapes    []Tape        `json:"tapes,omitempty"`
	Units    Units         `json:"units,omitzero"`
	Compare  Comparison    `json:"compare,omitzero"`
	Figure   render.Figure `json:"figure,omitzero"` // the layout of exported pictures
}

// New returns a scene of the surface, with no sources and the default settings and look.
func New(surface Surface) Scene {
	camera := render.DefaultCamera()
	camera.Up = surface.usualUp()
	return Scene{Surface: surface, Show: Distance, Look: render.DefaultLook(), Camera: camera}
}

// Clone returns a copy that shares no memory with s.
func (s Scene) Clone() Scene {
	s.Sources = cloneList(s.Sources)
	for i, source := range s.Sources {
		s.Sources[i] = source.clone()
	}
	s.Polar, s.Figure.Views = clonePointer(s.Polar), cloneList(s.Figure.Views)
	s.Paths, s.Tapes = cloneList(s.Paths), cloneTapes(s.Tapes)
	return s
}

// IsTime reports whether the scene gives a travel time, and not a distance.
func (s Scene) IsTime() bool { return s.Settings.IsTime() || s.hasStartTimes() }

func (s Scene) hasStartTimes() bool {
	return slices.ContainsFunc(s.Sources, func(source Source) bool { return source.Start != 0 })
}

// Equal reports whether two scenes would be saved alike.
func (s Scene) Equal(other Scene) bool {
	return reflect.DeepEqual(s.Clone(), other.Clone())
}

// Validate reports the first thing wrong with the scene that can be seen without opening its surface.
func (s Scene) Validate() error {
	if err := s.Surface.validate(); err != nil {
		return err
	}
	for i, source := range s.Sources {
		if err := source.validate(); err != nil {
			return fmt.Errorf("source %d: %w", i, err)
		}
	}
	if err := s.Settings.Validate(); err != nil {
		return err
	}
	if s.Polar != nil && (!allFinite(*s.Polar) || *s.Polar == Point{}) {
		return errors.New("the direction for polar coordinates must be finite, and not zero")
	}
	if !slices.Contains(NamedLayers(), s.Show) && !s.Show.isPaint() {
		return fmt.Errorf("cannot show %q: choose one of %v", s.Show, append(NamedLayers(), DataLayer("NAME")))
	}
	if !allFinite(s.Paths...) {
		return errors.New("a path's target must have finite coordinates")
	}
	return cmp.Or(validateTapes(s.Tapes), s.Units.validate(), s.Compare.validate(), s.Look.Validate(), s.Figure.Validate(), s.Camera.Validate())
}

// cloneList copies a list, and makes an empty one nil so that all empty lists are equal.
func cloneList[T any](list []T) []T { return append([]T(nil), list...) }

func clonePointer[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}

// count is the number of conditions that hold.
func count(conditions ...bool) int {
	n := 0
	for _, holds := range conditions {
		if holds {
			n++
		}
	}
	return n
}

// firstStart is when the earliest source starts, or 0 if there is none.
func (s Scene) firstStart() (first float64) {
	for i, source := range s.Sources {
		if i == 0 || source.Start < first {
			first = source.Start
		}
	}
	return first
}
