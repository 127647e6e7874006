package logmap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// frames give each direction at a vertex an angle. The corners' angles are scaled to add up to 2π, which
// spreads the vertex's curvature evenly, as on the smooth surface that the mesh stands for.
type frames struct {
	*trimesh.Mesh
	fans    *trimesh.Fans
	corners []corner
	scales  []float64 // by fan
	// curvatures has the Gaussian curvature by fan. It is 0 on the boundary and at a cone.
	curvatures []float64
	planes     []tangentPlane // by fan, on a smooth surface; zero where the angles are those of the faces
}

// corner is where a face's corner lies in its vertex's frame.
type corner struct {
	first, last float64 // the angles of the half-edge that leaves it, and of the other edge
	winding     float64 // 1 if the frame's angles grow as the face is wound, or else −1
}

func newFrames(m *trimesh.Mesh) *frames {
	f := &frames{Mesh: m, fans: m.Fans(), corners: make([]corner, 3*len(m.Faces))}
	f.scales, f.curvatures = make([]float64, len(f.fans.Corners)), make([]float64, len(f.fans.Corners))
	parallel.For(len(f.scales), 1024, func(lo, hi int) {
		memory := make([]int32, 32)
		for fan := lo; fan < hi; fan++ {
			if first := f.fans.Corners[fan]; first >= 0 {
				corners := m.Fan(first, memory)
				if f.scales[fan] = f.layOut(corners); !f.isCone(int32(fan)) {
					f.curvatures[fan] = f.defect(int32(fan)) / f.area(corners)
				}
			}
		}
	})
	return f
}

func (f *frames) defect(fan int32) float64 { return 2*math.Pi - 2*math.Pi/f.scales[fan] }

// isCone reports whether a vertex is a true corner of the surface, across which the scaled angles mislead.
func (f *frames) isCone(fan int32) bool {
	const maxDefect = 0.5
	return math.Abs(f.defect(fan)) > maxDefect
}

// area returns that of a vertex's Voronoi cell, which does not depend on how a quadrilateral was split. Obtuse faces can make that too small.
func (f *frames) area(fan []int32) float64 {
	const leastShare = 1.0 / 12 // of the faces; it is usually a third
	cell, faces := 0.0, 0.0
	for _, h := range fan {
		first, last := f.sides(h)
		if far, double := r3.Sub(last, first), vec.Norm(r3.Cross(first, last)); double > 0 {
			cell += (r3.Norm2(first)*r3.Dot(last, far) - r3.Norm2(last)*r3.Dot(first, far)) / double / 8
			faces += double / 2
		}
	}
	return max(cell, leastShare*faces, math.SmallestNonzeroFloat64)
}

// sides returns the two edges at a corner, as vectors from it.
func (f *frames) sides(h int32) (first, last r3.Vec) {
	a, b, c := f.Corners(h)
	return r3.Sub(b, a), r3.Sub(c, a)
}

// layOut lays the corners of a fan side by side, each beside an earlier one. It returns the scale of their angles.
func (f *frames) layOut(fan []int32) (scale float64) {
	total, isClosed := 0.0, true
	for i, h := range fan {
		angle := vec.Angle(f.sides(h))
		total, f.corners[h] = total+angle, corner{0, angle, 1}
		for _, edge := range [2]int32{h, trimesh.Previous(h)} {
			isClosed = isClosed && f.Twin(edge) >= 0 && !f.Edge(edge).Fork
			for twin := range f.Twins(edge) {
				if shared, outward, ok := f.beyond(twin, fan[:i]); ok && edge == h {
					f.corners[h] = corner{shared, shared + outward*angle, outward}
				} else if ok {
					f.corners[h] = corner{shared + outward*angle, shared, -outward}
				}
			}
		}
	}
	if !isClosed || total == 0 {
		return 1
	}
	return 2 * math.Pi / total
}

// beyond finds which of some corners has a half-edge as one of its sides. It returns
// the angle of that side, and whether angles grow (1) or fall (−1) on leaving the corner by it.
func (f *frames) beyond(h int32, laid []int32) (angle, outward float64, ok bool) {
	if slices.Contains(laid, h) {
		return f.corners[h].first, -f.corners[h].winding, true
	}
	if next := trimesh.Next(h); slices.Contains(laid, next) {
		return f.corners[next].last, f.corners[next].winding, true
	}
	return 0, 0, false
}

// toward returns the angle, at a corner, of the way to another corner of its face.
func (f *frames) toward(h, other int32) float64 {
	if other == trimesh.Next(h) {
		return f.scales[f.fans.Of(h)] * f.corners[h].first
	}
	return f.scales[f.fans.Of(h)] * f.corners[h].last
}

// angleIn returns the angle, at a corner, of a vector in the plane of its face.
func (f *frames) angleIn(h int32, v r3.Vec) float64 {
	if plane, ok := f.plane(h); ok {
		return plane.angle(v)
	}
	return f.scales[f.fans.Of(h)] * (f.corners[h].first + f.corners[h].winding*f.turn(h, v))
}

// turn returns the angle from a half-edge to a vector, as its face is wound.
func (f *frames) turn(h int32, v r3.Vec) float64 {
	first, _ := f.sides(h)
	return math.Atan2(r3.Dot(f.Normal(h/3), r3.Cross(first, v)), r3.Dot(first, v))
}

// facing returns the corner of a fan whose face a unit vector points most nearly into, and about the angle by which it misses.
func (f *frames) facing(fan []int32, v r3.Vec) (best int32, miss float64) {
	miss = math.Inf(1)
	for _, h := range fan {
		first, last := f.sides(h)
		first, last = vec.Unit(first), vec.Unit(last)
		middle := vec.Unit(r3.Add(first, last))
		aside, above := max(0, r3.Dot(first, middle)-r3.Dot(v, middle)), math.Abs(r3.Dot(v, vec.Unit(r3.Cross(first, last))))
		if aside+above < miss {
			best, miss = h, aside+above
		}
	}
	return best, miss
}

// heading returns the angle of a path's direction at the vertex of a fan. On a crease, that may be given in the face before or the one after.
func (f *frames) heading(fan []int32, direction r3.Vec) float64 {
	back := r3.Scale(-1, direction)
	before, missBefore := f.facing(fan, back)
	if after, missAfter := f.facing(fan, direction); missAfter < missBefore/2 {
		return f.angleIn(after, direction)
	}
	return f.angleIn(before, back) + math.Pi
}

// normal returns that at a vertex, on the side of a corner's own. Its weights are exact on a sphere (Max, 1999).
// At a cone they are the angles, which do not depend on how its faces were split.
func (f *frames) normal(h int32) (sum r3.Vec) {
	for _, other := range f.Fan(h, nil) {
		if first, last := f.sides(other); r3.Norm2(first) > 0 && r3.Norm2(last) > 0 {
			weight := f.corners[h].winding * f.corners[other].winding / r3.Norm2(first) / r3.Norm2(last)
			if f.isCone(f.fans.Of(h)) {
				sum = r3.Add(sum, r3.Scale(math.Copysign(vec.Angle(first, last), weight), f.Normal(other/3)))
				continue
			}
			sum = r3.Add(sum, r3.Scale(weight, r3.Cross(first, last)))
		}
	}
	return vec.Unit(sum)
}
