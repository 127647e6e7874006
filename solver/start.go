package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// After returns the same source, starting at a time, which may be negative. At unit speed, that is a distance.
// A field then holds the first arrival, and its labels the source that arrives first.
//
// [Eikonal] takes all start times in one solve. The other methods take a solve for each different one, and keep no stages.
func (s Source) After(time float64) Source {
	s.start = time
	return s
}

// startsOf returns when each source starts, or nil if all do at 0.
func startsOf(sources []Source) (starts []float64, err error) {
	for i, source := range sources {
		if !vec.Finite(source.start) {
			return nil, fmt.Errorf("the start time of source %d is %g, but must be finite", i, source.start)
		}
		starts = append(starts, source.start)
	}
	if !slices.ContainsFunc(starts, func(start float64) bool { return start != 0 }) {
		return nil, nil
	}
	return starts, nil
}

// solveDelayed solves with every start put off until none is negative, as the methods need. The field is then read by the earlier clock.
func (s *Solver) solveDelayed(ctx context.Context, sources []Source, delay float64, clock *method.Stopwatch) (*Field, error) {
	delayed, limit := slices.Clone(sources), s.options.MaxDistance
	for i := range delayed {
		delayed[i].start += delay
	}
	if limit != 0 {
		s, _ = s.Within(limit + delay) // which is positive
	}
	f, err := s.solve(ctx, delayed, clock)
	if err == nil {
		f.delay, f.plan.MaxDistance = delay, limit
	}
	return f, err
}

// solveInTurn solves once for each start time, under a method that takes none.
func (s *Solver) solveInTurn(ctx context.Context, sources []Source, all *placement, clock *method.Stopwatch) (*Field, error) {
	f := &Field{solver: s, gridSolver: s, sources: all, plan: s.plan}
	var waves earliest
	for _, start := range slices.Compact(slices.Sorted(slices.Values(all.starts))) {
		w := wave{start: start}
		var own []Source
		for i, source := range sources {
			if source.start == start {
				own, w.labels = append(own, source.After(0)), append(w.labels, int32(i))
			}
		}
		var err error
		if w.Field, err = s.solve(ctx, own, &method.Stopwatch{Progress: clock.Progress}); err != nil {
			return nil, err
		}
		waves = append(waves, w)
		for _, timing := range w.timings {
			if i := slices.IndexFunc(f.timings, func(t Timing) bool { return t.Stage == timing.Stage }); i >= 0 {
				f.timings[i].Duration += timing.Duration
			} else {
				f.timings = append(f.timings, timing)
			}
		}
	}
	f.field = waves
	switch rescued := slices.DeleteFunc(slices.Clone(waves), func(w wave) bool { return w.plan.Method == s.plan.Method }); len(rescued) {
	case 0:
	case len(waves):
		f.plan = rescued[0].plan
	default:
		f.notes = []Note{note.Newf(note.Method, "%s, for %d of the %d start times", rescued[0].Notes()[0], len(rescued), len(waves))}
	}
	return f, nil
}

// wave is the field of the sources that start at one time.
type wave struct {
	*Field
	start  float64
	labels []int32 // the number of each of its sources, among all
}

// earliest is the first arrival of several waves.
type earliest []wave

func (e earliest) doubts(ctx context.Context) []Note {
	for _, w := range e {
		if doubts := w.doubts(ctx); len(doubts) > 0 {
			return doubts
		}
	}
	return nil
}

// first returns the time at each point, and the wave that it is of.
func (e earliest) first(ctx context.Context, points []trimesh.SurfacePoint) (times []float64, waves []int) {
	times, waves = slices.Repeat([]float64{math.Inf(1)}, len(points)), slices.Repeat([]int{-1}, len(points))
	for k, w := range e {
		own := slices.Repeat([]float64{math.Inf(1)}, len(points))
		method.Fill(ctx, own, points, w.whole().Distances, func(i int) bool { return w.sources.reaches(points[i].Face) })
		for i, time := range own {
			if time+w.start < times[i] {
				times[i], waves[i] = time+w.start, k
			}
		}
	}
	return times, waves
}

func (e earliest) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	times, _ := e.first(ctx, points)
	return times
}

func (e earliest) Labels(ctx context.Context, points []trimesh.SurfacePoint) []int32 {
	_, waves := e.first(ctx, points)
	labels := slices.Repeat([]int32{-1}, len(points))
	for k, w := range e {
		method.Fill(ctx, labels, points, w.nearest(), func(i int) bool { return waves[i] == k })
	}
	for i, k := range waves {
		if labels[i] >= 0 {
			labels[i] = e[k].labels[labels[i]]
		}
	}
	return labels
}

func (e earliest) Directions(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec {
	_, waves := e.first(ctx, points)
	directions := make([]r3.Vec, len(points))
	for k, w := range e {
		method.Fill(ctx, directions, points, w.whole().Directions, func(i int) bool { return waves[i] == k })
	}
	return directions
}

func (e earliest) Path(ctx context.Context, from trimesh.SurfacePoint) ([]r3.Vec, float64, error) {
	_, waves := e.first(ctx, []trimesh.SurfacePoint{from})
	if waves[0] < 0 {
		return nil, 0, ErrNoPath
	}
	corners, time, err := e[waves[0]].whole().Path(ctx, from)
	return corners, e[waves[0]].start + time, err
}
