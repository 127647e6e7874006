// Package cloud finds the triangle mesh that a point cloud samples.
//
// Noise is measured, and smoothed away if there is any. Each point then proposes
// the triangles of its Voronoi cell in its tangent plane (Boltcheva and Lévy,
// 2017). Those that agree are kept, the gaps between them are filled, and the
// boundaries are tidied. Every length is relative to the spacing of the points nearby.
package cloud

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	fewestPoints = 3
	chunk        = 1 << 12
)

// A sample is a point of the cloud, and what is known of the surface there.
type sample struct {
	point     r3.Vec
	facing    r3.Vec  // the unit normal that came with it, or zero
	normal    r3.Vec  // unit: the given one with either sign, or zero, until it is surveyed
	reach     float64 // the radius that holds its neighbours: about 2.3 spacings
	clearance float64 // the height along the normal beyond which samples are on another sheet, or 0
}

// Result is a reconstructed surface.
type Result struct {
	Vertices []r3.Vec
	Faces    [][3]int32
	Normals  []r3.Vec // for each point of the cloud
	Noise    float64  // the standard deviation that was smoothed away, or 0
	Strays   int      // points that lie far from the surface
}

// Reconstruct meshes finite points. Normals may be nil, and need not be unit
// vectors. They keep close sheets apart.
func Reconstruct(ctx context.Context, points, normals []r3.Vec) (*Result, error) {
	samples := distinct(points, normals)
	if len(samples) < fewestPoints {
		return nil, fmt.Errorf("the cloud has too few distinct points (%d) to make a surface; give at least %d", len(samples), fewestPoints)
	}
	t := newTree(samples)
	if normals != nil {
		if err := t.vetFacings(ctx); err != nil {
			return nil, err
		}
	}
	noise, quantised := t.measureTerraces()
	if normals != nil && !quantised {
		if err := t.findLayers(ctx); err != nil {
			return nil, err
		}
	}
	var err error
	if !quantised {
		if noise, err = t.measureNoise(ctx); err != nil {
			return nil, err
		}
	}
	if noise.deviation > 0 {
		if t, err = t.smooth(ctx, noise); err != nil {
			return nil, err
		}
	}
	if t, err = t.survey(ctx); err != nil {
		return nil, err
	}
	s, err := t.triangulate(ctx)
	if err != nil {
		return nil, err
	}
	result := &Result{Noise: noise.deviation}
	if result.Vertices, result.Faces = s.export(); len(result.Faces) == 0 {
		return nil, errors.New("the cloud's points lie along a line or curve; give points that cover a surface")
	}
	return result, result.describe(ctx, s, t, points)
}

// triangulate makes a mesh of surveyed samples.
func (t *tree) triangulate(ctx context.Context) (*sheet, error) {
	proposals, err := t.propose(ctx)
	if err != nil {
		return nil, err
	}
	s := newSheet(t.samples)
	steps := []func(){func() { s.accept(proposals) }, s.dropScraps, s.fillGaps, s.capPinholes, s.dropLids, s.trimRims, s.capPinholes, s.dropLids, s.dropScraps}
	for _, step := range steps {
		if step(); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return s, nil
}

// describe gives each point the normal of its nearest sample, and counts the strays.
func (r *Result) describe(ctx context.Context, s *sheet, t *tree, points []r3.Vec) error {
	r.Normals = make([]r3.Vec, len(points))
	r.Strays = int(parallel.Sum(len(points), chunk, func(lo, hi int) (strays float64) {
		near := t.newSearch()
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			found := near.find(points[i], nil, 1)[0]
			nearest := &t.samples[found.index]
			r.Normals[i] = nearest.normal
			if !s.passesNear(near, points[i], found, r.Noise) {
				strays++
			}
		}
		return strays
	}))
	return ctx.Err()
}

// passesNear reports whether a vertex of the sheet is within its own reach of p, noise allowed for.
func (s *sheet) passesNear(near *search, p r3.Vec, nearest neighbour, noise float64) bool {
	reaches := func(n neighbour) bool {
		return len(s.around[n.index]) > 0 && math.Sqrt(n.square) < s.samples[n.index].reach+5*noise
	}
	return reaches(nearest) || slices.ContainsFunc(near.find(p, nil, neighbours), reaches)
}

// distinct drops the points that repeat others, up to the rounding of a file.
func distinct(points, normals []r3.Vec) []sample {
	type keyed struct {
		x, y, z float64
		index   int
	}
	cell := max(1e-6*bulk(points), 1e-200)
	keys := make([]keyed, len(points))
	for i, p := range points {
		keys[i] = keyed{math.Round(p.X / cell), math.Round(p.Y / cell), math.Round(p.Z / cell), i}
	}
	compare := func(a, b keyed) int {
		if a.x != b.x {
			return cmp.Compare(a.x, b.x)
		}
		return cmp.Or(cmp.Compare(a.y, b.y), cmp.Compare(a.z, b.z))
	}
	slices.SortFunc(keys, compare)
	samples := make([]sample, 0, len(points))
	for i, key := range keys {
		if i == 0 || compare(keys[i-1], key) != 0 {
			samples = append(samples, sample{point: points[key.index]})
		}
		if last := &samples[len(samples)-1]; normals != nil && r3.Norm2(normals[key.index]) <= math.MaxFloat64 {
			last.facing = r3.Add(last.facing, vec.Unit(normals[key.index]))
		}
	}
	for i := range samples {
		samples[i].facing = vec.Unit(samples[i].facing)
		samples[i].normal = samples[i].facing
	}
	return samples
}

// bulk is a typical distance between points, which a few far ones do not change.
func bulk(points []r3.Vec) float64 {
	var distances []float64
	for _, i := range probes(len(points)) {
		distances = append(distances, vec.Chord(points[i], points[(i+len(points)/3)%len(points)]))
	}
	return quantile(distances, 0.5)
}

// probes picks a few hundred of the integers below n, evenly but with no period.
func probes(n int) []int {
	picks := make([]int, min(n, 400))
	for i := range picks {
		_, fraction := math.Modf(float64(i) * math.Phi)
		picks[i] = int(fraction * float64(n))
	}
	return picks
}

// quantile sorts the values, and returns the one at a fraction of the way, or 0.
func quantile(values []float64, fraction float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(fraction*float64(len(values)))]
}
