package cphm

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
	"github.com/cphm-go/cphm/solver/internal/cphm/semilagrangian"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// localRadius, in cells, is how far round the sources the exact method gives the local distance: no grid resolves φ's cone there.
// It must exceed the length of refinement's traces. More only costs time on dense meshes.
const localRadius = 4

// field is one solve.
type field struct {
	*solver
	support  *nearby.Sources // the local distance, over all of the delta's support
	heat     *heat.Field
	distance *semilagrangian.Field
}

func (s *solver) newField(ctx context.Context, sources method.Sources) (*field, error) {
	near, err := nearby.Find(ctx, s.band, s.exact, s.slowness, sources.Seeds, sources.Labels, localRadius)
	if err != nil {
		return nil, err
	}
	f := &field{solver: s, support: near, distance: semilagrangian.New(near)}
	// The quadric's distances may be a little shorter than the mesh's, so the support has a margin.
	if radius := 1.1 * s.sourceWidth; radius > localRadius {
		f.support, err = nearby.Find(ctx, s.band, s.exact, nil, sources.Seeds, sources.Labels, radius)
	}
	return f, err
}

func (f *field) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	restrict := f.variant.restrict
	if f.distance.IsRefined() {
		restrict = (*field).refined
	}
	return method.Map(ctx, points, func(p trimesh.SurfacePoint) float64 { return restrict(f, p) })
}

func (f *field) Labels(ctx context.Context, points []trimesh.SurfacePoint) []int32 {
	label := f.distance.Labeller(ctx)
	return method.Map(ctx, points, label)
}

func (f *field) Directions(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec {
	return method.Map(ctx, points, f.distance.Direction)
}

func (f *field) Path(ctx context.Context, from trimesh.SurfacePoint) (points []r3.Vec, time float64, err error) {
	points, err = f.distance.Path(ctx, from)
	for i := 1; i < len(points); i++ {
		time += f.slowness.Time(points[i-1], points[i], vec.Chord(points[i-1], points[i]))
	}
	return points, time, err
}

func (f *field) Sketches(ctx context.Context, from trimesh.SurfacePoint) [][]trimesh.SurfacePoint {
	return f.distance.Sketches(ctx, from)
}

func (f *field) Failures() []note.Note {
	switch {
	case f.distance.Unconverged:
		return []note.Note{note.Warningf(note.Accuracy, "refinement ran out of passes while the distance was still falling, so it may be too long in places; try a coarser Δx")}
	case !f.distance.IsRefined() && f.hasObstacles():
		warning := note.Warningf(note.Speed, "the speed varies widely or sharply, and the paper's method can be many times too long beside a slow obstacle; use the refined method")
		warning.TryMethod = "refined"
		return []note.Note{warning}
	}
	return nil
}

// interpolated returns E₃φ.
func (f *field) interpolated(p trimesh.SurfacePoint) float64 {
	return max(0, f.band.Interpolate(f.distance.Phi, f.band.Probe(p)))
}

// localOrInterpolated returns the local distance near a source, where the heat method rounds φ's cone off, and E₃φ beyond.
func (f *field) localOrInterpolated(p trimesh.SurfacePoint) float64 {
	if hit, ok := f.distance.Query(p); ok && hit.Distance <= (localRadius-1)*f.band.Dx {
		return hit.Time
	}
	return f.interpolated(p)
}

// refined returns φ after refinement.
func (f *field) refined(p trimesh.SurfacePoint) float64 {
	return max(f.lowerBound(p.At), f.distance.At(p))
}

// lowerBound returns the straight distance to the nearest seed, where that is cheap to find.
func (f *field) lowerBound(p r3.Vec) float64 {
	const maxSeeds = 32 // each point that is read looks at every seed
	if f.slowness != nil || len(f.distance.Seeds) > maxSeeds {
		return 0
	}
	least := math.Inf(1)
	for _, seed := range f.distance.Seeds {
		least = min(least, vec.Chord(p, seed.At)-vec.Norm(seed.Half))
	}
	return max(0, least)
}
