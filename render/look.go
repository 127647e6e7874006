package render

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Look is how a model is painted.
type Look struct {
	ColorMap       string     `json:"colorMap"`
	Reversed       bool       `json:"reversed"`
	Bands          bool       `json:"bands"` // one colour between isolines, not a gradient
	Isolines       bool       `json:"isolines"`
	IsolineSpacing float64    `json:"isolineSpacing"` // 0: a round value that suits the field
	IsolineWidth   float64    `json:"isolineWidth"`   // in points
	Wireframe      bool       `json:"wireframe"`
	ColorBar       bool       `json:"colorBar"`
	Markers        bool       `json:"markers"`
	Background     Background `json:"background"`
	Cut            Cut        `json:"cut"`
	Range          [2]float64 `json:"range,omitzero"`    // the values at the ends of the colour map; zeros for the field's own
	Numbers        bool       `json:"numbers,omitempty"` // beside the markers
	Axes           bool       `json:"axes,omitempty"`
	Fibres         bool       `json:"fibres,omitempty"`
	ScaleBar       bool       `json:"scaleBar,omitempty"`
	Slice          bool       `json:"slice,omitempty"` // draw the grid's nodes in the plane of the cut
}

// Background is what lies behind the surface.
type Background string

// The backgrounds.
const (
	White       Background = "white"
	Dark        Background = "dark"
	Transparent Background = "transparent"
)

// Axis is a coordinate axis.
type Axis string

// The axes.
const (
	X Axis = "x"
	Y Axis = "y"
	Z Axis = "z"
)

// Cut is a plane across an axis, which hides the part of the surface above it.
type Cut struct {
	Axis Axis    `json:"axis"` // "": no cut
	At   float64 `json:"at"`   // from 0 to 1 across the bounds
	Flip bool    `json:"flip"` // hide the part below instead
}

// MaxIsolineWidth is the widest isoline, in points.
const MaxIsolineWidth = 10

// DefaultLook is the look of a new scene.
func DefaultLook() Look {
	return Look{
		ColorMap: ColorMaps()[0], Isolines: true, IsolineWidth: 1.2,
		ColorBar: true, Markers: true, Background: White, Cut: Cut{At: 0.5},
	}
}

// Validate reports the first setting that cannot be drawn.
func (l Look) Validate() error {
	switch {
	case !slices.Contains(ColorMaps(), l.ColorMap):
		return fmt.Errorf("unknown colour map %q: use one of %s", l.ColorMap, strings.Join(ColorMaps(), ", "))
	case !within(l.IsolineSpacing, 0, math.MaxFloat64):
		return fmt.Errorf("the isoline spacing is %g: give a positive number, or 0 for automatic", l.IsolineSpacing)
	case !within(l.IsolineWidth, 0, MaxIsolineWidth):
		return fmt.Errorf("the isoline width is %g: give 0 to %d", l.IsolineWidth, MaxIsolineWidth)
	case l.Background != White && l.Background != Dark && l.Background != Transparent:
		return fmt.Errorf("unknown background %q: use white, dark or transparent", l.Background)
	case l.Cut.Axis != "" && !l.Cut.Axis.valid():
		return fmt.Errorf("unknown cutting axis %q: use x, y or z", l.Cut.Axis)
	case l.Range != [2]float64{} && !isRange(l.Range[0], l.Range[1]):
		return fmt.Errorf("the colour range is from %g to %g: give a lower number, then a higher", l.Range[0], l.Range[1])
	case !within(l.Cut.At, 0, 1):
		return fmt.Errorf("the cutting plane is at %g: give 0 to 1", l.Cut.At)
	}
	return nil
}

// isRange reports whether there is room for ticks between two values.
func isRange(lo, hi float64) bool {
	const leastRelativeRange, extreme = 1e-9, 1e100
	return within(hi-lo, max(leastRelativeRange*math.Abs(hi), 1/extreme), extreme)
}

// within is false for NaN.
func within(v, lo, hi float64) bool { return v >= lo && v <= hi }

func (a Axis) valid() bool { return a == X || a == Y || a == Z }

func (a Axis) unit() r3.Vec {
	switch a {
	case X:
		return r3.Vec{X: 1}
	case Y:
		return r3.Vec{Y: 1}
	default:
		return r3.Vec{Z: 1}
	}
}

// halfSpace holds the points p with normal·p + offset ≥ 0.
type halfSpace struct {
	normal r3.Vec
	offset float64
}

func (h halfSpace) holds(p r3.Vec) bool { return r3.Dot(h.normal, p)+h.offset >= 0 }

// kept is what the cut leaves of a surface with these bounds.
func (c Cut) kept(bounds r3.Box) halfSpace {
	if c.Axis == "" {
		return halfSpace{offset: 1}
	}
	const slack = 1e-4 // so that a face that lies in the plane is kept whole
	axis := c.Axis.unit()
	at := r3.Dot(axis, vec.Lerp(bounds.Min, bounds.Max, c.At))
	if c.Flip {
		return halfSpace{axis, slack - at}
	}
	return halfSpace{r3.Scale(-1, axis), slack + at}
}
