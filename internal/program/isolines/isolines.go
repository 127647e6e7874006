// Package isolines chooses the levels of the isolines that a user asks for, and traces them.
package isolines

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/scenes"
)

// Trace returns the isolines at some levels; or with none, at the multiples of a spacing; or if that is 0, those that a picture has.
func Trace(result *scenes.Result, levels []float64, spacing float64) (lines []export.Polyline, warnings []string, err error) {
	chosen := levels
	if len(levels) == 0 {
		if chosen, err = multiples(result, spacing); err != nil {
			return nil, nil, err
		}
	}
	if lines, err = result.Isolines(chosen); err != nil {
		return nil, nil, err
	}
	if len(lines) == 0 {
		return nil, nil, errors.New("there is no isoline, for no point is that far from the sources: choose lower levels")
	}
	for _, level := range levels {
		if !slices.ContainsFunc(lines, func(line export.Polyline) bool { return line.Level == level }) {
			warnings = append(warnings, fmt.Sprintf("there is no isoline at %g", level))
		}
	}
	return lines, warnings, nil
}

func multiples(result *scenes.Result, spacing float64) ([]float64, error) {
	model, err := result.Model(scenes.Distance, nil)
	if err != nil {
		return nil, err
	}
	look := result.Scene.Look
	if spacing > 0 {
		look.IsolineSpacing = spacing
		if finest := model.Field.Spacing(look); finest > spacing {
			return nil, fmt.Errorf("a spacing of %g gives too many isolines: give more than %.3g", spacing, finest)
		}
	}
	return model.Field.Levels(look), nil
}
