package export

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/cphm-go/cphm/internal/sys/note"
)

// Options suit a field to the program that will read it.
type Options struct {
	Labels    bool     // add the nearest source
	Fill      *float64 // stands for the distance where there is no path; nil keeps +Inf
	Structure string   // the anatomy, for GIFTI, in place of the surface's own
}

// Filled replaces, in place, each distance that has no path.
func (o Options) Filled(distances []float64) []float64 {
	for i, d := range distances {
		if o.Fill != nil && math.IsInf(d, 1) {
			distances[i] = *o.Fill
		}
	}
	return distances
}

// Apply changes a field that is to be written to a path. Its notes say what may trouble the program that reads it.
func (o Options) Apply(path string, d *Data) (notes []note.Note) {
	d.Structure = cmp.Or(o.Structure, d.Structure)
	format := strings.ToLower(filepath.Ext(path))
	isForViewers := slices.Contains([]string{".gii", ".curv", ".mgh", ".mgz", ".vtk", ".vtp", ".ply"}, format)
	if unreached := floats.Count(func(x float64) bool { return math.IsInf(x, 1) }, d.Distances); unreached > 0 && o.Fill == nil && isForViewers {
		notes = append(notes, note.Note{Kind: note.Output, Setting: "fill", Text: fmt.Sprintf(
			"%d points have no path, and are written as inf, which spoils statistics, smoothing and contours in other programs: fill gives them another value", unreached)})
	}
	if d.Distances = o.Filled(d.Distances); format == ".gii" && d.Structure == "" {
		notes = append(notes, note.Note{Kind: note.Output, Setting: "structure", Text: "the anatomy is not known, so Workbench will call it Invalid: structure names it, as in CortexLeft"})
	}
	return notes
}

// ParseFill takes a number or nan. With no text it returns nil.
func ParseFill(text string) (*float64, error) {
	if text == "" {
		return nil, nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return nil, fmt.Errorf("%q is no value to fill with: give a number, such as 0 or -1, or nan", text)
	}
	return &value, nil
}

// Structures lists the names that Workbench knows, those of the cortex first.
func Structures() (names []string) {
	const paired = "Cortex Cerebellum Hippocampus HippocampusDentate Accumbens Amygdala Caudate CerebellarWhiteMatter CerebralWhiteMatter DiencephalonVentral Pallidum Putamen Thalamus"
	for name := range strings.FieldsSeq(paired) {
		names = append(names, name+"Left", name+"Right")
	}
	return append(names, "Cortex", "Cerebellum", "BrainStem", "AllGreyMatter", "AllWhiteMatter", "OtherGreyMatter", "OtherWhiteMatter", "Other")
}

// ParseStructure takes a name as GIFTI or as wb_command spells it, or lh or rh. With no text it returns "".
func ParseStructure(text string) (string, error) {
	word := cmp.Or(map[string]string{"lh": "CortexLeft", "rh": "CortexRight"}[text], strings.ReplaceAll(text, "_", ""))
	if i := slices.IndexFunc(Structures(), func(name string) bool { return strings.EqualFold(name, word) }); i >= 0 {
		return Structures()[i], nil
	} else if text == "" {
		return "", nil
	}
	return "", fmt.Errorf("Workbench knows no structure %q: give one such as CortexLeft, CortexRight, Cerebellum, HippocampusLeft or Other", text) //nolint:staticcheck // a name
}
