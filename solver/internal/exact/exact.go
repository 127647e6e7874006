// Package exact gives the polyhedral distance: the length of the shortest path on a mesh's own triangles.
//
// It propagates windows (Mitchell, Mount and Papadimitriou, 1987). A window is an interval of an edge,
// whose shortest paths all come straight from one point once the faces are unfolded. As in VTP (Qin, Han,
// Yu, Yu and Zhang, 2016), all the windows of an edge cross a face together, and those behind the front
// are freed. A window is only ever dropped where another path is known to be shorter.
//
// A vertex here is a fan of package trimesh, so no path crosses where sheets only touch.
package exact

import (
	"context"
	"sync"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/method"
)

// tie, as a share of a radius, is how far beyond it a distance still counts as at it. On a regular mesh many
// distances equal a round radius, and rounding would keep some of them and drop their mirror images.
const tie = 1e-8

// atMost returns a distance, or the radius if the two are tied.
func atMost(distance, radius float64) float64 {
	if distance > radius && distance <= radius*(1+tie) {
		return radius
	}
	return distance
}

// Solver finds exact distances on one mesh. It is safe for concurrent use.
type Solver struct {
	mesh     *trimesh.Mesh
	fans     *trimesh.Fans
	meanEdge float64
	nearSeed float64 // no vertex that is further from the seeds is on one
	blocks   func() blocks
	bends    func() []bool // by vertex: paths may bend there
	fronts   sync.Pool
}

// New returns a solver for a mesh.
func New(m *trimesh.Mesh) *Solver {
	s := &Solver{mesh: m, fans: m.Fans(), meanEdge: m.MeanEdge(), nearSeed: 2 * degenerate * vec.Norm(m.Bounds().Size())}
	s.blocks, s.bends = sync.OnceValue(s.findBlocks), sync.OnceValue(s.findBends)
	return s
}

// Method is the exact method.
type Method struct{}

// SetUp takes a smooth surface for the mesh that stands for it.
func (Method) SetUp(ctx context.Context, surface *shape.Shape, _ method.Options, earlier method.Solver, clock *method.Stopwatch) (method.Solver, error) {
	if e, ok := earlier.(*Solver); ok && e.mesh == surface.Base().Mesh {
		return e, nil
	}
	clock.Start("mesh")
	s := New(surface.Base().Mesh)
	parallel.Do(func() { s.blocks() }, func() { s.bends() })
	return s, ctx.Err()
}

// Surface returns the mesh.
func (s *Solver) Surface() shape.Proxy { return shape.Proxy{Mesh: s.mesh} }

// Solve returns the distances up to the sources' limit.
func (s *Solver) Solve(ctx context.Context, sources method.Sources, clock *method.Stopwatch) (method.Field, error) {
	clock.Start("exact")
	return s.Within(ctx, sources, sources.Radius(), clock.Report)
}

// Within returns the distances up to a radius, which may be +Inf. It reports the share of the vertices that are done.
func (s *Solver) Within(ctx context.Context, sources method.Sources, radius float64, progress func(float64)) (*Field, error) {
	all := s.takeLanes(laneCount(len(s.mesh.Faces)), radius*(1+tie))
	defer all.release()
	field := s.newField(sources.Seeds, sources.Labels)
	field.archive = newArchive(s, all)
	err := all.run(ctx, field.pieces, func() {
		reached := 0
		for _, f := range all {
			reached += len(f.reached)
		}
		progress(min(1, float64(reached)/float64(len(s.fans.Corners))))
		field.archive.limit()
	})
	field.keepVertices(all)
	field.limit = radius
	field.archive.index()
	return field, err
}

// Local returns the distances up to a small radius. It keeps every window, so single points are quick to read.
func (s *Solver) Local(ctx context.Context, seeds []trimesh.Seed, radius float64) (*Field, error) {
	all := s.takeLanes(1, radius)
	defer all.release()
	field := s.newField(seeds, nil)
	field.windows = map[int32][]window{}
	all[0].watch = func(h int32, windows []window) { field.windows[h/3] = appendOn(field.windows[h/3], h, windows) }
	err := all.run(ctx, field.pieces, nil)
	field.keepVertices(all)
	return field, err
}

// appendOn appends windows, and records their half-edge in them.
func appendOn(kept []window, h int32, windows []window) []window {
	kept = append(kept, windows...)
	for i := len(kept) - len(windows); i < len(kept); i++ {
		kept[i].edge = h
	}
	return kept
}
