// Package nearby gives the local distance: that close to the sources, where no grid can resolve
// its cone. It is the exact method, stopped at a small radius. The package also integrates the slowness.
package nearby

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/exact"
)

// Sources is the local distance: that to the nearest source, everywhere within a small radius.
type Sources struct {
	Band     *band.Band
	Slowness *Slowness
	Seeds    []trimesh.Seed
	Labels   []int32   // the source that each seed belongs to
	Unknowns []Unknown // those within the radius

	exact *exact.Solver
	local *exact.Field
}

// Hit is the answer to a local distance query.
type Hit struct {
	exact.Hit
	Time float64 // the travel time, which at unit speed is the distance
}

// Unknown is an unknown of the band that is near a source, with the hit at its closest point.
type Unknown struct {
	Unknown int32
	Hit
}

// Find computes the local distance within a radius, in cells, of the seeds.
func Find(ctx context.Context, b *band.Band, solver *exact.Solver, slowness *Slowness, seeds []trimesh.Seed, labels []int32, radius float64) (*Sources, error) {
	local, err := solver.Local(ctx, seeds, radius*b.Dx)
	if err != nil {
		return nil, err
	}
	s := &Sources{Band: b, Slowness: slowness, Seeds: seeds, Labels: labels, exact: solver, local: local}
	// Only patches in the nearest buckets are searched. Those measure from patch to
	// patch, which may be a tenth too long, and off by a few cells at the ends.
	const stretch, slack, chunk = 1.1, 3, 256
	buckets := b.Buckets(seeds, nil, stretch*radius+slack)
	patches := buckets.Range(0, buckets.Len())
	found := make([][]Unknown, parallel.Chunks(len(patches), chunk))
	err = parallel.ForContext(ctx, len(patches), chunk, func(from, to int) {
		for _, patch := range patches[from:to] {
			for unknown, hi := b.Unknowns(patch); unknown < hi; unknown++ {
				if hit, ok := s.Query(b.Closest[unknown]); ok {
					found[from/chunk] = append(found[from/chunk], Unknown{unknown, hit})
				}
			}
		}
	})
	for _, unknowns := range found {
		s.Unknowns = append(s.Unknowns, unknowns...)
	}
	return s, err
}

// Around returns the local distance round another point.
func (s *Sources) Around(ctx context.Context, p trimesh.SurfacePoint, radius float64) (*Sources, error) {
	return Find(ctx, s.Band, s.exact, s.Slowness, []trimesh.Seed{{SurfacePoint: p}}, nil, radius)
}

// TimesFrom returns a function that gives the time from a point to any other, or +Inf beyond a small radius, in cells.
func (s *Sources) TimesFrom(p trimesh.SurfacePoint, radius float64) func(trimesh.SurfacePoint) float64 {
	local, _ := s.exact.Local(context.Background(), []trimesh.Seed{{SurfacePoint: p}}, radius*s.Band.Dx) // it fails only when cancelled
	return func(to trimesh.SurfacePoint) float64 {
		if hit, ok := local.Query(to); ok {
			return s.Slowness.Time(p.At, to.At, hit.Distance)
		}
		return math.Inf(1)
	}
}

// Query returns the distance to the nearest source, if one is within the radius.
func (s *Sources) Query(point trimesh.SurfacePoint) (Hit, bool) {
	hit, ok := s.local.Query(point)
	if !ok {
		return Hit{}, false
	}
	from := s.Seeds[hit.Seed].Nearest(point.At)
	_, hit.Distance = s.Band.Surface.Lift(from, point, hit.Distance)
	return Hit{hit, s.Slowness.Time(from, point.At, hit.Distance)}, true
}

// Gradient returns the unit vector along which distance grows at a point, given its hit.
func (s *Sources) Gradient(point trimesh.SurfacePoint, hit Hit) r3.Vec {
	return s.local.Gradient(point, hit.Hit)
}

// Path returns the corners of the shortest path from a point within the radius to its source.
func (s *Sources) Path(ctx context.Context, point trimesh.SurfacePoint, hit Hit) ([]r3.Vec, error) {
	path, _, err := s.local.Path(ctx, point)
	if err != nil {
		return nil, err
	}
	s.Band.Surface.Project(point.Face, path[1:])
	if seed := s.Seeds[hit.Seed]; seed.Half == (r3.Vec{}) { // on a smooth surface it is not quite on the mesh
		path = append(path[:max(1, len(path)-1)], seed.At)
	}
	return path, nil
}
