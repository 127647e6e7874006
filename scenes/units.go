package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/numeral"
)

// Unit is a unit of length, by its symbol.
type Unit string

type unitSize struct {
	unit        Unit
	millimetres float64
	names       []string // others that it goes by
}

var unitSizes = []unitSize{
	{"Å", 1e-7, []string{"a", "angstrom"}},
	{"nm", 1e-6, []string{"nanometre"}},
	{"µm", 1e-3, []string{"um", "micron", "micrometre"}},
	{"mm", 1, []string{"millimetre"}},
	{"cm", 10, []string{"centimetre"}},
	{"m", 1e3, []string{"metre"}},
	{"km", 1e6, []string{"kilometre"}},
	{"in", 25.4, []string{"inch", "inches"}},
	{"ft", 304.8, []string{"foot", "feet"}},
}

// KnownUnits lists the units.
func KnownUnits() (all []Unit) {
	for _, size := range unitSizes {
		all = append(all, size.unit)
	}
	return all
}

// ParseUnit takes a unit's symbol or its name.
func ParseUnit(text string) (Unit, error) {
	name := strings.ReplaceAll(strings.ToLower(strings.TrimSpace(text)), "meter", "metre")
	for _, size := range unitSizes {
		if strings.EqualFold(name, string(size.unit)) || slices.Contains(size.names, name) || len(name) > 2 && slices.Contains(size.names, strings.TrimSuffix(name, "s")) {
			return size.unit, nil
		}
	}
	return "", unknownUnit(text)
}

func unknownUnit(text string) error {
	return fmt.Errorf("there is no unit %q: choose one of %s", text, strings.Trim(fmt.Sprint(KnownUnits()), "[]"))
}

// millimetres is 0 for what is no unit.
func (u Unit) millimetres() float64 {
	for _, size := range unitSizes {
		if size.unit == u {
			return size.millimetres
		}
	}
	return 0
}

// Units say how lengths are shown. The coordinates, the settings and the solver's results stay in the surface's own.
type Units struct {
	File  Unit    `json:"file,omitempty"`  // of the surface; "" for the one that its file states, if any
	Scale float64 `json:"scale,omitempty"` // one of the surface's is so many of File; 0 means 1
	Shown Unit    `json:"shown,omitempty"` // "" for File
}

func (u Units) validate() error {
	const extreme = 1e100
	for _, unit := range []Unit{u.File, u.Shown} {
		if unit != "" && unit.millimetres() == 0 {
			return unknownUnit(string(unit))
		}
	}
	switch {
	case u.Scale != 0 && !(u.Scale > 1/extreme && u.Scale < extreme):
		return fmt.Errorf("the scale of the units is %g: give a positive number, between %g and %g", u.Scale, 1/extreme, extreme)
	case u.Scale != 0 && u.File == "":
		return errors.New("the scale of the units needs the unit that it counts")
	}
	return nil
}

// Ruler turns lengths on a surface into the unit that is shown.
type Ruler struct {
	Unit  Unit    // "" if the surface's is not known: lengths then stay as they are
	Scale float64 // how many of it make one of the surface's
	size  float64
}

// Ruler returns the ruler for some units on this result's surface.
func (r *Result) Ruler(u Units) Ruler {
	ruler := Ruler{Scale: 1, size: r3.Norm(r.Surface.Bounds().Size())}
	stated, _ := ParseUnit(r.opened.prepared.Shape().Origin().File.Units) // a file need state none
	if file := cmp.Or(u.File, stated); file != "" {
		ruler.Unit = cmp.Or(u.Shown, file)
		ruler.Scale = cmp.Or(u.Scale, 1) * (file.millimetres() / ruler.Unit.millimetres())
	}
	return ruler
}

// Format writes a length in the surface's units for people to read.
func (r Ruler) Format(length float64) string {
	return strings.TrimSpace(numeral.Length(length*r.Scale, r.size*r.Scale) + " " + string(r.Unit))
}
