package exact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	// rounding is the relative error of a distance after thousands of unfoldings. Smaller gains are not believed.
	rounding = 1e-13
	// minWidth, as a share of its edge, is the narrowest window that is kept. Rounding leaves narrower ones at vertices.
	minWidth = 1e-12
	// minHeight, as a share of its base, is the height of a face that has no area.
	minHeight = 1e-14
	// minDepth, as a share of an edge, is how far behind it an origin on that edge is put. Paths are longer
	// by that much at most. With less, rounding would decide the angles at which they cross the edge.
	minDepth = 1e-9
	// degenerate is the height, or the gap between two points, as a share of an edge, below which angles are mostly rounding.
	degenerate = 1e-7
)

// origin is where some straight paths come from, unfolded into the frame of a half-edge.
// It is a source, or a pseudo-source: a vertex at which the paths bend.
type origin struct {
	x, depth float64 // the depth is below the edge, so it is negative within the face
	base     float64 // the distance at the origin
	edge     int32
	seed     int32
}

// window is an interval of a half-edge, through which straight paths from an origin enter its face.
type window struct {
	origin
	lo, hi float64
}

// radius returns the distance from the origin to a point of the edge.
func (o *origin) radius(x float64) float64 { return math.Sqrt((x-o.x)*(x-o.x) + o.depth*o.depth) }

func (o *origin) position() r2.Vec { return r2.Vec{X: o.x, Y: -o.depth} }

// gate returns where the line from the origin to a point of the face meets the edge.
func (o *origin) gate(p r2.Vec) float64 { return p.X + (o.x-p.X)*p.Y/(o.depth+p.Y) }

// exceeds reports whether the distance at a point of the edge is clearly more than a bound. It takes no square root.
func (o *origin) exceeds(x, bound float64) bool {
	room := bound - o.base
	room += rounding * (bound + math.Abs(room))
	return room < 0 || room*room < (x-o.x)*(x-o.x)+o.depth*o.depth
}

// arrival is a path to a point: its length, and where its last straight stretch comes from.
type arrival struct {
	distance float64
	origin
}

var unreached = arrival{distance: math.Inf(1)}

func (o *origin) arrivalAt(p r2.Vec) arrival {
	return arrival{o.base + vec.Length(r2.Sub(p, o.position())), *o}
}

// pathTo returns the window's shortest path to a point of its face. If the point is not visible through it, that bends at its nearer end.
func (w *window) pathTo(p r2.Vec) arrival {
	if w.depth > 0 {
		gate := w.gate(p)
		// A bend by mere rounding, or at the point itself, would leave the path no last stretch to take a direction from.
		const minMiss = 1e-10
		if end := vec.Clamp(gate, w.lo, w.hi); math.Abs(end-gate) > minMiss*w.hi && math.Abs(p.X-end)+p.Y > rounding*(w.hi+w.depth) {
			bend := origin{x: end, base: w.base + w.radius(end), edge: w.edge, seed: w.seed}
			return bend.arrivalAt(p)
		}
	}
	return w.arrivalAt(p)
}

// mirror measures some windows from the other end of their edge.
func mirror(windows []window, length float64) {
	for i := range windows {
		w := &windows[i]
		w.x, w.lo, w.hi = length-w.x, length-w.hi, length-w.lo
	}
	slices.Reverse(windows)
}

// layOut returns the length of a half-edge, and the third corner of its face in its frame.
func layOut(m *trimesh.Mesh, h int32) (length float64, apex r2.Vec) {
	e := m.Edge(h)
	length = vec.Chord(m.Vertices[m.Tail(h)], m.Vertices[m.Tail(trimesh.Next(h))])
	return length, r2.Vec{X: e.Along * length, Y: vec.Clamp(e.Height, minHeight, math.MaxFloat64) * length}
}
