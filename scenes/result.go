package scenes

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/gridband"
	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// Result is a solved scene. It is safe for concurrent use.
//
// Deprecated: only the cphm program needs this. Use [solver.Field].
type Result struct {
	Scene   Scene
	Surface *surface.Surface
	Solver  *solver.Solver
	Field   *solver.Field // nil if the scene has no sources
	Preview bool          // solved more roughly than the scene asks
	Elapsed time.Duration // for the solve, and the set-up if it was new

	ctx      context.Context // nil: nothing is cancelled
	opened   *openSurface
	attached []*namedData
	problem  runner.Problem
	setUp    runner.SetUp
	made     *made

	reference *Result // that it is drawn with, or nil
}

// made is what a result and its copies work out on demand.
type made struct {
	mutex    sync.Mutex
	fields   map[Layer]*render.Field
	band     *gridband.Band
	speed    *render.Colors
	speedMap colorMap // that those were made with

	polarMutex sync.Mutex
	polar      *solver.Polar

	exactMutex sync.Mutex
	exact      *solver.Field
	accuracy   atomic.Pointer[Accuracy]
}

// NewResult returns the result of a scene that was solved without a [Runner], as on a surface that is in no file.
// The field may be nil. So may the solver, for a result that serves only to describe the surface and lay tapes.
//
// Deprecated: only the cphm program needs this.
func NewResult(scene Scene, surf *surface.Surface, s *solver.Solver, field *solver.Field) *Result {
	r := &Result{Scene: scene, Surface: surf, Solver: s, Field: field, opened: newOpenSurface(surf, scene.Surface, nil), made: new(made)}
	r.problem = runner.Problem{Cache: new(runner.Cache), Surface: r.opened.prepared}
	if s != nil {
		r.setUp.Display = runner.NewDisplay(r.opened.prepared, s)
	}
	return r
}

// WithContext returns the same result, whose methods stop when ctx ends, and return its error.
func (r *Result) WithContext(ctx context.Context) *Result {
	same := *r
	same.ctx = ctx
	return &same
}

// WithLook returns the same result, with another look for its pictures, its data's colours and its exported model.
func (r *Result) WithLook(look render.Look) *Result {
	same := *r
	same.Scene.Look = look
	return &same
}

func (r *Result) context() context.Context {
	if r.ctx == nil {
		return context.Background()
	}
	return r.ctx
}

// Plan returns the method that computed the result, the reason for it, and the settings that held.
func (r *Result) Plan() solver.Plan {
	switch {
	case r.Field != nil:
		return r.Field.Plan()
	case r.Solver != nil:
		return r.Solver.Plan()
	}
	return solver.Plan{}
}

func (r *Result) traits() solver.Traits { return r.Plan().Method.Traits() }

// Report returns the notes and warnings on the surface and the solve. Its first call may take as long as a solve.
// A preview has only the surface's, since the others would be about its own grid.
func (r *Result) Report() ([]solver.Note, error) {
	switch {
	case r.Preview || r.Solver == nil:
		return r.surfaceNotes(), nil
	case r.Field == nil:
		return append(r.surfaceNotes(), r.Solver.Report()...), nil
	}
	notes, err := r.Field.Report(r.context())
	return slices.Concat(r.surfaceNotes(), r.Scene.unusedParameters(), r.oldVertexWarnings(), notes, r.Solver.Locate(r.positions(r.Scene.Paths)...).Report()), err
}

func (r *Result) surfaceNotes() []solver.Note {
	r.opened.mutex.Lock()
	defer r.opened.mutex.Unlock()
	names := append(r.Scene.Surface.Data.List(), r.Scene.Show.Data())
	for _, source := range r.Scene.Sources {
		names = append(names, source.Region)
	}
	var warnings []string
	for _, name := range names {
		for _, d := range append(slices.Clip(r.opened.attached[name]), r.opened.named[name]) {
			if d != nil {
				warnings = append(warnings, d.Warnings...)
			}
		}
	}
	slices.Sort(warnings)
	return slices.Concat(r.opened.prepared.Shape().Origin().Notes, note.Of(note.Input, r.opened.textureNotes, slices.Compact(warnings)))
}

// Notes is the text of each note of [Result.Report] that is not a warning.
func (r *Result) Notes() []string {
	notes, _ := r.Report()
	return note.Remarks(notes)
}

// Warnings is the text of each warning of [Result.Report]. A preview has none.
func (r *Result) Warnings() []string {
	if r.Preview {
		return nil
	}
	notes, _ := r.Report()
	return note.Warnings(notes)
}

// corners are the points that define a source, moved onto the surface.
func (r *Result) corners(source Source) []r3.Vec {
	points := r.positions(source.Curve)
	switch {
	case source.Point != nil:
		points = []r3.Vec{r.Position(*source.Point)}
	case source.Vertex != nil:
		points = []r3.Vec{r.Surface.Vertices()[*source.Vertex]}
	}
	for i, p := range points {
		points[i] = r.Surface.Closest(p)
	}
	return points
}
