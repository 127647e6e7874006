package graph

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/morton"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/solver/internal/exact"
)

// layout is a mesh as the searches for edges see it. Its fans are the graph's nodes, in Morton order. It is immutable.
type layout struct {
	base  *trimesh.Mesh // on which points are given
	exact *exact.Solver // for curves, and for the course of an edge
	// mesh is the base mesh, or else its intrinsic triangulation if it has many slivers. On those, each search would cross most of the faces.
	mesh      *trimesh.Mesh
	intrinsic *trimesh.Intrinsic // or nil
	fans      *trimesh.Fans

	tolerance          float64
	maxAngle, perAngle float64 // the widest angle that a vertex covers, far beyond itself; and its inverse

	nodeOf, fanOf []int32
	crossings     []crossing // by half-edge
	parts         []int32    // by face
	units         []float64  // of length, by part
	bucketShift   int
}

func newLayout(ctx context.Context, m *trimesh.Mesh, tolerance float64) *layout {
	l := &layout{base: m, mesh: m, exact: exact.New(m), tolerance: tolerance, maxAngle: math.Sqrt(2 * tolerance)}
	l.perAngle = 1 / l.maxAngle
	parallel.Do(l.chooseUnits, func() {
		if m.HasManySlivers() {
			l.intrinsic = m.Intrinsic(ctx)
		}
		if l.intrinsic != nil {
			l.mesh = l.intrinsic.Mesh
		}
		l.numberNodes()
		l.findCrossings()
	})
	if l.intrinsic != nil {
		parts := make([]int32, len(l.mesh.Faces))
		for face, parent := range l.intrinsic.Parents {
			parts[face] = l.parts[parent]
		}
		l.parts = parts
	}
	return l
}

func (l *layout) numberNodes() {
	l.fans = l.mesh.Fans()
	position := func(fan int32) r3.Vec {
		switch {
		case l.fans.Corners[fan] < 0:
			return l.base.Bounds().Min
		case l.intrinsic != nil:
			return l.intrinsic.Near[fan]
		}
		return l.fans.Point(fan).At
	}
	l.fanOf = morton.Order(morton.Codes(len(l.fans.Corners), l.base.Bounds(), position))
	l.nodeOf = make([]int32, len(l.fanOf))
	for node, fan := range l.fanOf {
		l.nodeOf[fan] = int32(node)
	}
}

func (l *layout) nodeAt(corner int32) int32 { return l.nodeOf[l.fans.Of(corner)] }

// locate returns a point of the base mesh as one of the mesh.
func (l *layout) locate(p trimesh.SurfacePoint) trimesh.SurfacePoint {
	if l.intrinsic != nil {
		return l.intrinsic.Locate(p)
	}
	return p
}

// direction returns that of a link from a point of the base mesh, in space.
func (l *layout) direction(from trimesh.SurfacePoint, by link) r3.Vec {
	if l.intrinsic != nil {
		return l.intrinsic.BaseDirection(from, by.frame, by.direction)
	}
	return l.mesh.Direction(by.frame, by.direction)
}

// basePoint returns where a node is on the base mesh. It fails for one that only the intrinsic triangulation has.
func (l *layout) basePoint(node int32) (_ trimesh.SurfacePoint, ok bool) {
	fans := l.base.Fans()
	if int(l.fanOf[node]) >= len(fans.Corners) {
		return trimesh.SurfacePoint{}, false
	}
	return fans.Point(l.fanOf[node]), true
}
