// Package runner does the jobs that the commands, the window and Python share: a field, a matrix and samples.
// Each job asks package solver for a plan, and takes the set-up for that plan from a [Cache].
package runner

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// Surface is a surface, with the geometry that all its pictures share.
type Surface struct {
	*surface.Surface
	Geometry func() *render.Geometry

	isForgotten bool // by its cache, whose mutex guards this
}

// NewSurface prepares nothing until it is needed.
func NewSurface(s *surface.Surface) *Surface {
	return &Surface{Surface: s, Geometry: sync.OnceValue(func() *render.Geometry { return geometryOf(s) })}
}

// Shape returns the surface as the methods see it.
func (s *Surface) Shape() *shape.Shape { return (*shape.Shape)(s.Surface) }

// IsMesh reports whether the triangles are the surface itself, as a cloud's are taken to be.
func (s *Surface) IsMesh() bool { return s.IsCloud() || !s.Shape().Base().IsSmooth() }

// Problem is a surface with some options, on which any job can be run.
type Problem struct {
	Cache   *Cache
	Surface *Surface
	Options solver.Options
	// Formulas tells the options' functions from others in the cache, since functions cannot be compared.
	Formulas string
	// IsRough asks for fields by [solver.Solver.Rough].
	IsRough bool
}

// By returns the problem at unit speed, under a method with its default settings.
func (p Problem) By(method solver.Method) Problem {
	return Problem{Cache: p.Cache, Surface: p.Surface, Options: solver.Options{Method: method}}
}

// Report is what a job says about itself.
type Report struct {
	Plan   solver.Plan // that really ran
	Solver *solver.Solver
	Notes  []solver.Note
}

func reportOf(s *solver.Solver) Report { return Report{s.Plan(), s, s.Report()} }

// FieldJob asks for the distance from some sources.
type FieldJob struct {
	Sources []solver.Source
	Starts  []float64 // the start time of each source, or nil
	Signed  bool
	Stages  bool // the stages of the heat method will be read
}

// Job returns what the choice of method depends on.
func (j FieldJob) Job() solver.Job {
	return solver.Job{Solves: len(slices.Compact(slices.Sorted(slices.Values(j.Starts)))), Stages: j.Stages}
}

// Field solves for one field, which is nil if there are no sources.
func (p Problem) Field(ctx context.Context, job FieldJob) (ready SetUp, field *solver.Field, err error) {
	if job.Starts != nil && len(job.Starts) != len(job.Sources) {
		return ready, nil, fmt.Errorf("there are %d start times for %d sources: give one for each", len(job.Starts), len(job.Sources))
	}
	sources := slices.Clone(job.Sources)
	for i, time := range job.Starts {
		sources[i] = sources[i].After(time)
	}
	if ready, err = p.SetUp(ctx, job.Job()); err != nil || len(sources) == 0 {
		return ready, nil, err
	}
	s := ready.Solver
	if p.IsRough {
		s = s.Rough()
	}
	if job.Signed {
		field, err = s.Signed(ctx, sources...)
	} else {
		field, err = s.Solve(ctx, sources...)
	}
	return ready, field, err
}

// Samples are points that are spread evenly.
type Samples struct {
	Points   []r3.Vec
	Vertices []int // their numbers, if they were chosen among the vertices
	Report
}

// Samples returns n points, each as far as can be from the start and from the points before it.
func (p Problem) Samples(ctx context.Context, n int, start []solver.Source, amongVertices bool) (samples Samples, err error) {
	limit := p.Options.MaxDistance
	p.Options.MaxDistance = 0
	ready, err := p.SetUp(ctx, solver.Job{Samples: n})
	if err != nil {
		return samples, err
	}
	if samples.Report = reportOf(ready.Solver); limit != 0 {
		samples.Notes = append(samples.Notes, solver.Note{Kind: note.Ignored, Setting: "max-distance", Text: "ignored max-distance, which does not apply to samples"})
	}
	if amongVertices {
		samples.Vertices, err = ready.Solver.FarthestVertices(ctx, n, start...)
		samples.Points = ready.Solver.Vertices().Select(samples.Vertices...).Positions()
	} else {
		samples.Points, err = ready.Solver.FarthestPoints(ctx, n, start...)
	}
	return samples, err
}
