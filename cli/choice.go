package cli

import (
	"fmt"

	"github.com/cphm-go/cphm/internal/program/workload"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// prefer takes a method, if the choice is left to us.
func (j *job) prefer(method solver.Method) {
	if workload.IsLeftToUs(j.surface, j.settings) {
		j.settings.Method = method
	}
}

// unusedSettings has a note for each setting that the method has no use for.
func unusedSettings(s scenes.Settings, method solver.Method) (notes []string) {
	traits := method.Traits()
	for _, setting := range []struct {
		flag   string
		unused bool
	}{
		{"dx", s.Dx != 0 && !traits.HasGrid()},
		{"source-width", s.SourceWidth != 0 && !traits.HasGrid()},
		{"time-step", s.TimeStep != 0 && !traits.HasGrid()},
		{"tolerance", s.Tolerance != 0 && !traits.HasTolerance},
	} {
		if setting.unused {
			notes = append(notes, fmt.Sprintf("ignored --%s, which the %s method has no use for", setting.flag, method))
		}
	}
	return notes
}
