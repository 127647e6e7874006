package scenes

import (
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// Result is a solved scene. It is safe for concurrent use.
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
	sources  []solver.Source
	traits   solver.Traits // of the method that solved it
	settings Settings      // that it was solved with
	medium   mediumData
	display  display
	made     *made

	reference *Result // that it is drawn with, or nil
}

// made is what a result and its copies work out on demand.
type made struct {
	mutex    sync.Mutex
	fields   map[Layer]*render.Field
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
func NewResult(scene Scene, surf *surface.Surface, s *solver.Solver, field *solver.Field) *Result {
	r := &Result{Scene: scene, Surface: surf, Solver: s, Field: field, opened: newOpenSurface(surf, scene.Surface, nil), settings: scene.Settings, made: new(made)}
	if s != nil {
		r.traits, r.display = s.Method().Traits(), newDisplay(r.opened, s)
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

// warningPrefix marks those of a surface's notes that are warnings.
const warningPrefix = "warning: "

// Notes says what was repaired, ignored or corrected on the way to the result, one sentence each.
// A preview has only the surface's.
func (r *Result) Notes() []string {
	notes := slices.DeleteFunc(slices.Clone(r.Surface.Notes()), func(note string) bool { return strings.HasPrefix(note, warningPrefix) })
	r.opened.mutex.Lock()
	notes = append(notes, r.opened.textureNotes...)
	r.opened.mutex.Unlock()
	if r.Preview || r.Solver == nil {
		return notes
	}
	if notes = append(notes, r.Solver.Notes()...); r.Field != nil {
		notes = append(notes, r.Field.Notes()...)
	}
	return notes
}

// Warnings are the doubts about the surface and the result. A preview has none, since they would be about its grid.
func (r *Result) Warnings() (warnings []string) {
	if r.Preview {
		return nil
	}
	for _, note := range r.Surface.Notes() {
		if warning, ok := strings.CutPrefix(note, warningPrefix); ok {
			warnings = append(warnings, warning)
		}
	}
	if r.Field != nil {
		warnings = append(warnings, r.Field.Warnings()...)
	}
	return warnings
}

// corners are the points that define a source, moved onto the surface.
func (r *Result) corners(source Source) []r3.Vec {
	points := vectors(source.Curve)
	switch {
	case source.Point != nil:
		points = []r3.Vec{r3.Vec(*source.Point)}
	case source.Vertex != nil:
		points = []r3.Vec{r.Surface.Vertices()[*source.Vertex]}
	}
	for i, p := range points {
		points[i] = r.Surface.Closest(p)
	}
	return points
}
