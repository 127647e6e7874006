package render

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"
)

// Picture is everything that decides an image.
type Picture struct {
	Model         Model
	Camera        Camera
	Look          Look
	Width, Height int // in pixels
	Quality       Quality
	Front         float64 // if not 0, only this fraction of the field's range is coloured
	Figure        Figure
	Metadata      map[string]string // for the file that the image is saved in

	// These are set for one of several panes.
	second    bool    // it has its own meshes in OpenGL, so that neither pane displaces the other's
	panePoint float64 // the whole picture's point
	side      float64 // the pixels that stand for the shorter side in the camera's zoom, if not those of the pane
	lifted    lifted  // what a vector file draws itself, and so is left out of the image
}

// Model is a surface and what is drawn on it. Nothing in it may change once it has been drawn.
type Model struct {
	Geometry *Geometry  // nil: only the background
	Field    *Field     // nil: the bare surface
	Markers  []r3.Vec   // point sources
	Curves   [][]r3.Vec // curve sources
	Paths    [][]r3.Vec // shortest paths, each from its target to its source
	Arrows   []Arrow    // spread evenly, since their length follows from their number
	Fibres   []Arrow    // likewise, and drawn with no heads if the look asks for them
	Rays     [][]r3.Vec // of a polar grid
	Nodes    []r3.Vec   // the grid nodes of the band
	Slice    *Slice     // the band, of which the look may show one plane
	Colors   *Colors    // nil: the field's colour map

	Grid  [][]r3.Vec // fine lines round the sources, whose markers then shrink to dots
	Rings [][]r3.Vec // bolder lines there

	Annotations Annotations

	Caption string // lines of text above the surface
	Beside  *Model // drawn at the left, under the same camera and with the same colours
	Over    *Model // its field, on this geometry, gives a second set of isolines in place of the colour map
}

// Arrow is a unit direction at a point of the surface.
type Arrow struct{ At, Direction r3.Vec }

// Quality trades time for smooth edges.
type Quality int

// The qualities.
const (
	Screen Quality = iota // multisampled
	Draft                 // for motion: no multisampling, and a big model is simplified
	Print                 // supersampled
)

// The limits of a picture's sides, in pixels.
const (
	MinSize = 16
	MaxSize = 8000
)

// CheckSize reports whether a picture of this size can be drawn.
func CheckSize(width, height int) error {
	if min(width, height) < MinSize || max(width, height) > MaxSize {
		return fmt.Errorf("cannot draw %d×%d pixels: give each side %d to %d", width, height, MinSize, MaxSize)
	}
	return nil
}

func (p Picture) validate() error {
	return cmp.Or(CheckSize(p.Width, p.Height), p.Camera.Validate(), p.Look.Validate(), p.Figure.Validate(), p.Model.validate())
}

func (m Model) validate() error {
	if m.Beside != nil {
		if err := m.Beside.validate(); err != nil {
			return err
		}
	}
	if m.Over != nil {
		if m.Field == nil || m.Over.Field == nil || len(m.Over.Field.Values) != len(m.Field.Values) {
			return errors.New("two sets of isolines need two fields on one geometry")
		}
	}
	if m.Geometry != nil && m.Colors != nil {
		if err := m.Colors.validate(m.Geometry.base); err != nil {
			return err
		}
	}
	if m.Geometry == nil || m.Field == nil {
		return nil
	}
	n, f := m.Geometry.inputs, m.Field
	if len(f.Values) != n || f.Labels != nil && len(f.Labels) != n || f.Gradients != nil && len(f.Gradients) != n {
		return errors.New("the field does not have one entry for each vertex of the geometry")
	}
	return nil
}

// point is the size of a point, in pixels.
func (p Picture) point() float64 {
	if p.panePoint != 0 {
		return p.panePoint
	}
	return float64(min(p.Width, p.Height)) / 800
}
