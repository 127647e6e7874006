package solver

import (
	"context"
	"slices"

	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/solver/internal/method"
	"github.com/cphm-go/cphm/solver/internal/polish"
)

// Note is one thing that a user should know about a result. It has a Kind, such as "method" or "accuracy", and a Text.
// IsWarning marks a doubt. At is the place that it is about, or nil. TryDx and TryMethod, unless zero, should each remove the doubt.
type Note = note.Note

// Report returns the notes on the set-up: an unexpected method, settings that were ignored, and the rest of [Solver.Notes].
func (s *Solver) Report() []Note {
	return slices.Concat(s.plan.notes(), s.options.ignoredBy(s.plan.Method), s.notes())
}

// Notes says what a user should know of the set-up, one sentence each.
func (s *Solver) Notes() []string { return note.Remarks(s.notes()) }

func (s *Solver) notes() []Note {
	if s.traits().HasGrid() || !s.shape.Base().IsSmooth() && !s.shape.Origin().Cloud {
		return s.medium.notes
	}
	return append(slices.Clip(s.medium.notes), note.Newf(note.Method,
		"the %s method measures on the mesh of %d triangles that stands for this surface, and not on the surface itself", s.plan.Method, len(s.proxy.Mesh.Faces)))
}

// Plan returns the method that computed the field, the reason for it, and the settings that held.
func (f *Field) Plan() Plan { return f.plan }

// Notes says what was done to make the field right, one sentence each.
func (f *Field) Notes() []string {
	return note.Remarks(slices.Concat(f.plan.notes(), f.notes, f.polishNotes()))
}

// polishNotes counts the distances and paths, of those read so far, that could not be polished.
func (f *Field) polishNotes() []Note {
	if polished, ok := f.field.(*polish.Field); ok {
		return polished.Notes()
	}
	return nil
}

// Warnings is the text of each warning of [Field.Report].
func (f *Field) Warnings() []string {
	notes, _ := f.Report(context.Background()) // it fails only when cancelled
	return note.Warnings(notes)
}

// Report returns all the notes and warnings on the field and its set-up.
// Its first call may check the grid against the mesh, which can take as long as a solve.
func (f *Field) Report(ctx context.Context) ([]Note, error) {
	notes := f.solver.Report()
	if f.plan.Method != f.solver.plan.Method {
		notes = append(notes, f.plan.notes()...)
	}
	doubts := f.doubts(ctx)
	return slices.Concat(notes, f.notes, f.polishNotes(), f.sources.warnings(), doubts), ctx.Err()
}

func (p *placement) warnings() (warnings []Note) {
	warnings = p.shape.CheckPlaces("source", p.given, p.moved)
	cut := 0
	for _, reached := range p.reached {
		if !reached {
			cut++
		}
	}
	if cut > 0 {
		warnings = append(warnings, note.Warningf(note.Unreached,
			"the surface is in %d separate parts, %d of them with no source: there is no path to those, and the distance is inf", len(p.reached), cut))
	}
	if p.leaps > 0 {
		warnings = append(warnings, note.Warningf(note.Sources,
			"a source curve leaps a gap or passes through the solid, and is left out there: give it more points, close to the surface"))
	}
	return warnings
}

// doubts are the warnings about the solve itself.
func (f *Field) doubts(ctx context.Context) (warnings []Note) {
	if waves, ok := f.field.(earliest); ok {
		return waves.doubts(ctx)
	}
	if refiner, ok := f.solver.method.(method.Refiner); ok {
		return refiner.Warnings()
	}
	grid, ok := f.gridSolver.method.(method.Grid)
	if !ok || f.isChecked {
		return nil
	}
	if f.plan.speedJumps {
		jumps := note.Warningf(note.Speed, "the speed jumps, and the grid blurs the jump over a few cells: use the %s method", Eikonal)
		jumps.TryMethod = string(Eikonal)
		warnings = append(warnings, jumps)
	}
	return slices.Concat(grid.Warnings(), f.stages.Failures(), warnings, f.meshDoubts(ctx))
}
