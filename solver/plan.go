package solver

import (
	"context"
	"fmt"
	"math"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/solver/internal/eikonal"
	"github.com/cphm-go/cphm/solver/internal/method"
	"github.com/cphm-go/cphm/surface"
)

// Job is the work that a solver is wanted for. It lets [Auto] choose well, and limits nothing.
// The zero Job is one field.
type Job struct {
	// Solves is the number of separate solves: the rows of a matrix, or the different start times of some sources.
	Solves int
	// Samples is the number of farthest-point samples.
	Samples int
	// Stages is set if the heat method's stages, or its band, will be read.
	Stages bool
}

// Plan is a method, with the reason for it and the settings that hold for it.
// Defaults are filled in, and a setting that the method has no use for is zero.
type Plan struct {
	Method      Method  `json:"method"`
	Reason      string  `json:"reason"` // a clause that can follow "because"
	Dx          float64 `json:"dx,omitempty"`
	SourceWidth float64 `json:"sourceWidth,omitempty"`
	TimeStep    float64 `json:"timeStep,omitempty"`
	GridSeed    int     `json:"gridSeed,omitempty"`
	Tolerance   float64 `json:"tolerance,omitempty"`
	MaxDistance float64 `json:"maxDistance,omitempty"`

	isUnexpected bool // the user may expect another method, and so gets a note
	mayRescue    bool // the exact method takes over if the grid misses detail
	speedJumps   bool
}

// Plan returns what [New] would set up. It solves nothing, but samples the speed if there is one.
func (o Options) Plan(ctx context.Context, s *surface.Surface) (_ Plan, err error) {
	defer panics.Recover(&err)
	if s == nil || s.Area() == 0 {
		return Plan{}, errNoSurface
	}
	return o.plan(ctx, shapeOf(s))
}

func (o Options) plan(ctx context.Context, s *shape.Shape) (Plan, error) {
	if err := o.Validate(); err != nil {
		return Plan{}, err
	}
	speed, err := o.surveySpeed(ctx, s)
	if err != nil {
		return Plan{}, err
	}
	p := o.numbers()
	p.Method, p.Reason, p.isUnexpected = o.choose(s, speed)
	traits := p.Method.Traits()
	switch {
	case speed.HasObstacles && !traits.HasMedium:
		return Plan{}, cannotTake(p.Method, "a speed of 0, which is an obstacle")
	case speed.Varies && !traits.HasMedium && !traits.HasGrid():
		return Plan{}, fmt.Errorf("the %s method cannot take a speed that varies, because its paths are straight; use the %s method or the %s method", p.Method, Refined, Eikonal)
	}
	// Samples have no way to say that another method took over.
	p.mayRescue = p.Method == Refined && o.leavesGridOpen() && o.Speed == nil && o.Job.Samples == 0
	p.speedJumps = speed.HasJumps
	return p.completed(s), nil
}

// choose is the one rule for which method answers, and why. The first case that fits decides.
func (o Options) choose(s *shape.Shape, speed eikonal.Findings) (_ Method, reason string, isUnexpected bool) {
	isUnnamed := o.Method == "" || o.Method == Auto
	switch {
	case isUnnamed && o.hasFibres():
		return Eikonal, "there are fibres", false
	case isUnnamed && o.SpeedData != nil:
		return Eikonal, "the speed comes from data", false
	case isUnnamed && speed.HasObstacles:
		return Eikonal, "there are obstacles", false
	case (isUnnamed || o.Method == Refined) && o.leavesGridOpen() && speed.HasJumps:
		return Eikonal, "the speed jumps, which the grid would blur", true
	case o.Method == Polished && o.Speed != nil:
		return Refined, "the polish needs unit speed", true
	case o.Method == Polished && (!s.Base().IsSmooth() || s.Origin().Cloud):
		return Exact, "the polish needs a smooth surface", true
	case !isUnnamed:
		return o.Method, "it was asked for", false
	case o.Method == "":
		return Refined, "it is the library's default", false
	case o.Dx != 0 || o.SourceWidth != 0 || o.TimeStep != 0 || o.GridSeed != 0:
		return Refined, "a setting of the grid was given", false
	case o.Job.Stages:
		return Refined, "a stage of the grid was asked for", false
	case speed.Varies:
		return Refined, "the speed varies smoothly", false
	case o.hasManySources(s):
		return Graph, "there are many sources", true
	case s.Origin().Cloud:
		return Exact, "the surface is a point cloud", false
	case !s.Base().IsSmooth():
		return Exact, "the surface is a mesh", false
	}
	return Refined, "the surface is smooth", false
}

// leavesGridOpen reports whether the user needs no particular grid, so that a better answer may replace the grid's.
func (o Options) leavesGridOpen() bool { return o.Dx == 0 && !o.Job.Stages }

// hasManySources reports whether the time that a graph saves is worth its small error.
func (o Options) hasManySources(s *shape.Shape) bool {
	const (
		exactSolve, graphSetUp = 1.5e-6, 4e-6 // seconds for each face
		exactWait              = 2            // seconds that are worth waiting, to have no error
		manySolves             = 5000         // even within a short limit, where each is quick, the graph is many times quicker
		gridSolves             = 8            // about as many as fit in that wait
	)
	if o.Job.Solves > 1 && o.Tolerance != 0 || o.Job.Solves > manySolves {
		return true
	}
	if s.Base().IsSmooth() && !s.Origin().Cloud {
		return max(o.Job.Solves, o.Job.Samples) > gridSolves
	}
	// Samples do not count here: the exact method stops at the widest gap between them, which shrinks quickly.
	faces, reached := float64(len(s.Base().Mesh.Faces)), min(1, math.Pi*o.radius()*o.radius()/s.Area())
	return float64(o.Job.Solves)*reached*faces*exactSolve >= max(exactWait, faces*graphSetUp)
}

// surveySpeed samples a speed that is given as a function, unless the eikonal method must take it in any case.
func (o Options) surveySpeed(ctx context.Context, s *shape.Shape) (eikonal.Findings, error) {
	if o.Speed == nil || o.hasFibres() || o.Method.Traits().HasMedium {
		return eikonal.Findings{}, nil
	}
	return eikonal.Survey(ctx, s.Base().Mesh, func(p trimesh.SurfacePoint) method.Speeds {
		speed := o.Speed(p.At)
		return method.Speeds{Along: speed, Across: speed}
	})
}

// String names the method, and its Δx or its tolerance.
func (p Plan) String() string {
	switch {
	case p.Dx != 0:
		return fmt.Sprintf("%s, Δx = %.3g", p.Method, p.Dx)
	case p.Tolerance != 0:
		return fmt.Sprintf("%s, tolerance %g", p.Method, p.Tolerance)
	}
	return string(p.Method)
}

// rescued is the plan of a field whose grid missed detail.
func (p Plan) rescued(reason string) Plan {
	return Plan{Method: Exact, Reason: reason, MaxDistance: p.MaxDistance, isUnexpected: true}
}

// notes says which method answers, if the user may expect another.
func (p Plan) notes() []Note {
	if !p.isUnexpected {
		return nil
	}
	return []Note{note.Newf(note.Method, "%s, so the %s method took over", p.Reason, p.Method)}
}
