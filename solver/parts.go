package solver

import (
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// maxCoarsening is how much parts with no source may coarsen the default Δx, before the others get a grid of their own.
const maxCoarsening = 1.05

// subset is a solver of some parts of a mesh.
type subset struct {
	reached []bool  // by part
	solver  *Solver // nil if the whole mesh's will do
	faces   []int32 // its face for each of the mesh's
}

// subsets keeps the latest subset, since sources mostly stay on the same parts.
type subsets struct {
	mutex  sync.Mutex
	latest *subset
}

// subsetFor returns a solver of just the parts that have sources, if the others would coarsen its default Δx; or else nil.
func (s *Solver) subsetFor(ctx context.Context, sources *placement, clock *method.Stopwatch) (*subset, error) {
	if s.options.Dx != 0 || !s.traits().HasGrid() || s.proxy.IsSmooth() || !slices.Contains(sources.reached, false) {
		return nil, nil
	}
	s.subsets.mutex.Lock()
	defer s.subsets.mutex.Unlock()
	if latest := s.subsets.latest; latest == nil || !slices.Equal(latest.reached, sources.reached) {
		made, err := s.newSubset(ctx, sources, clock)
		if err != nil {
			return nil, err
		}
		s.subsets.latest = made
	}
	if s.subsets.latest.solver == nil {
		return nil, nil
	}
	return s.subsets.latest, nil
}

func (s *Solver) newSubset(ctx context.Context, sources *placement, clock *method.Stopwatch) (*subset, error) {
	whole, made := s.proxy.Mesh, &subset{reached: sources.reached}
	// A mesh is slow to connect, so first see if the area leaves room for a finer grid.
	area := 0.0
	for face := range int32(len(whole.Faces)) {
		if sources.reaches(face) {
			a, b, c := whole.Triangle(face)
			area += vec.Norm(r3.Cross(r3.Sub(b, a), r3.Sub(c, a))) / 2
		}
	}
	if area*maxCoarsening*maxCoarsening > whole.Area() && s.isSetByArea() || area == 0 {
		return made, nil
	}

	var faces [][3]int32
	made.faces = make([]int32, len(whole.Faces))
	for face, corners := range whole.Faces {
		made.faces[face] = int32(len(faces))
		if sources.reaches(int32(face)) {
			faces = append(faces, corners)
		}
	}
	part, err := shape.FromMesh(trimesh.New(whole.Vertices, faces), shape.Origin{})
	if err == nil {
		same := s.options
		same.Method = s.plan.Method
		made.solver, err = setUp(ctx, part, same, &Solver{}, clock)
	}
	clock.Start("sources")
	return made, err
}

// isSetByArea reports whether the default Δx gives about its unknowns. If parts lie very far apart, the grid's extent forces a coarser one.
func (s *Solver) isSetByArea() bool {
	return s.plan.Method.density(s.shape).Unknowns(s.shape, s.spacing) > DefaultUnknowns/maxCoarsening
}

// ownSources returns sources of the whole mesh as the subset has them.
func (u *subset) ownSources(sources method.Sources) method.Sources {
	sources.Seeds, sources.Reaches = slices.Clone(sources.Seeds), func(int32) bool { return true }
	for i := range sources.Seeds {
		sources.Seeds[i].Face = u.faces[sources.Seeds[i].Face]
	}
	return sources
}

// own returns points of the whole mesh as the subset has them. If there is no subset, they stay as they are.
func (u *subset) own(points []trimesh.SurfacePoint) []trimesh.SurfacePoint {
	if u == nil {
		return points
	}
	points = slices.Clone(points)
	for i := range points {
		points[i].Face = u.faces[points[i].Face]
	}
	return points
}

// subsetField is a subset's field, read at points of the whole mesh.
type subsetField struct {
	field method.Field
	*subset
}

func (f subsetField) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	return f.field.Distances(ctx, f.own(points))
}

func (f subsetField) Labels(ctx context.Context, points []trimesh.SurfacePoint) []int32 {
	return f.field.Labels(ctx, f.own(points))
}

func (f subsetField) Directions(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec {
	return f.field.Directions(ctx, f.own(points))
}

func (f subsetField) Path(ctx context.Context, from trimesh.SurfacePoint) ([]r3.Vec, float64, error) {
	return f.field.Path(ctx, f.own([]trimesh.SurfacePoint{from})[0])
}
