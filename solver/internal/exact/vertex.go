package exact

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// minShadow, as a share of the edge opposite, is the narrowest shadow that gets a window. The gap that a narrower one leaves is within maxMiss.
const minShadow = 1e-9

// sector is a face's corner at a vertex, met on the way round that vertex.
type sector struct {
	corner   int32
	reversed bool // the way round ends at the corner's own half-edge
}

// findBends marks the vertices that may have a shadow: saddles, corners of the boundary, and those whose angles cannot be trusted.
// The others, about half of a scan's and nearly all of a CAD mesh's, need never be settled.
func (s *Solver) findBends() []bool {
	const flat = 1e-11 // an excess of angle that is mere rounding
	type sum struct {
		angle           complex128 // less the half turns
		halfTurns, most int32
	}
	sums, bends := slices.Repeat([]sum{{1, 0, 2}}, len(s.fans.Corners)), make([]bool, len(s.fans.Corners))
	for face, corners := range s.fans.Faces {
		isDegenerate := s.isDegenerate(int32(face))
		for k, v := range corners {
			e, own := s.mesh.Edge(int32(3*face+k)), &sums[v]
			if head := corners[(k+1)%3]; e.Fork || isDegenerate {
				bends[v], bends[head] = true, true
			} else if e.Twin < 0 {
				own.most, sums[head].most = 1, 1
			}
			angle := own.angle * complex(e.Along, e.Height)
			scale := math.Copysign(1/(math.Abs(real(angle))+math.Abs(imag(angle))), imag(angle))
			own.angle, own.halfTurns = complex(real(angle)*scale, imag(angle)*scale), own.halfTurns+int32(math.Float64bits(scale)>>63)
		}
	}
	for v, own := range sums {
		bends[v] = bends[v] || own.halfTurns > own.most || own.halfTurns == own.most && !(imag(own.angle) <= flat*real(own.angle))
	}
	return bends
}

// settle starts the paths that bend at a vertex. They go into its shadow: the directions that are more than
// π from the incoming path, both ways round. Only saddle vertices and corners of the boundary have one.
//
// Angles are the arguments of complex numbers, so they add by a product, with no trigonometry.
func (f *front) settle(v int32) {
	from := f.origins[f.slots[v]-1]
	corner := trimesh.Previous(from.edge)
	closed, regular := f.goRound(corner, corner)
	oneWay := len(f.sectors)
	if regular && !closed {
		_, regular = f.goRound(corner, trimesh.Previous(corner))
	}
	sectors := f.sectors
	f.sectors = f.sectors[:0]
	if !regular || f.isOnSeed(arrival{f.distances[v], from}) {
		f.radiate(corner)
		return
	}

	length, apex := layOut(f.mesh, from.edge)
	back := complex(from.x-apex.X, -from.depth-apex.Y)
	toTail, toHead := back*complex(-apex.X, apex.Y), cmplx.Conj(back)*complex(length-apex.X, -apex.Y)
	first, lo := f.halfTurn(sectors[:oneWay], toTail, false)
	if !closed {
		f.emitShadow(sectors[:oneWay], first, lo, oneWay-1, 1)
		first, lo = f.halfTurn(sectors[oneWay:], toHead, false)
		f.emitShadow(sectors[oneWay:], first, lo, len(sectors)-oneWay-1, 1)
		return
	}
	last, hi := f.halfTurn(sectors, toHead, true)
	f.emitShadow(sectors, first, lo, last, hi)
}

// halfTurn adds the sectors' angles to an angle, from the first or from the last, and returns where that passes π:
// in which sector, and how far along its opposite edge, the way round. If it never does, the index is out of range.
func (f *front) halfTurn(sectors []sector, angle complex128, backward bool) (index int, share float64) {
	step := 1
	if backward {
		index, step = len(sectors)-1, -1
	}
	angle = complex(real(angle), math.Abs(imag(angle))) // rounding may have taken it past 0 or π
	for ; index >= 0 && index < len(sectors); index += step {
		e := f.mesh.Edge(sectors[index].corner)
		after := angle * complex(e.Along, e.Height)
		if imag(after) < 0 {
			// The areas on the two sides of the ray, which divides the opposite edge as they do.
			before, beyond := imag(angle), -imag(after)
			if sectors[index].reversed != backward {
				before *= e.Along*e.Along + e.Height*e.Height
			}
			if backward {
				return index, beyond / (before + beyond)
			}
			return index, before / (before + beyond)
		}
		scale := 1 / (math.Abs(real(after)) + imag(after))
		angle = complex(real(after)*scale, imag(after)*scale)
	}
	return index, 0
}

// emitShadow starts paths from a place in one sector to a place in another.
func (f *front) emitShadow(sectors []sector, first int, from float64, last int, to float64) {
	for i := first; i <= last; i++ {
		lo, hi := 0.0, 1.0
		if i == first {
			lo = from
		}
		if i == last {
			hi = to
		}
		if sectors[i].reversed {
			lo, hi = 1-hi, 1-lo
		}
		if hi-lo > minShadow {
			f.emit(sectors[i].corner, lo, hi)
		}
	}
}

// goRound adds the sectors beyond one edge of a corner, until it meets the boundary or comes
// back to that corner. Where angles cannot be trusted, the vertex is not regular.
func (f *front) goRound(first, edge int32) (closed, regular bool) {
	reversed := edge == first // as the last sector was
	for corner := first; ; {
		e := f.mesh.Edge(edge)
		if e.Fork || f.isDegenerate(corner/3) {
			return false, false
		}
		if e.Twin < 0 {
			return false, true
		}
		reversed = reversed != e.Parallel
		corner, edge = e.Twin, trimesh.Previous(e.Twin)
		if reversed {
			corner, edge = trimesh.Next(e.Twin), trimesh.Next(e.Twin)
		}
		if corner == first {
			return true, true
		}
		f.sectors = append(f.sectors, sector{corner, reversed})
	}
}

func (s *Solver) isDegenerate(face int32) bool {
	m := s.mesh
	return m.Edge(3*face).Height < degenerate || m.Edge(3*face+1).Height < degenerate || m.Edge(3*face+2).Height < degenerate
}

// radiate starts paths from a vertex in every direction, given one of its corners.
func (f *front) radiate(corner int32) {
	for _, c := range f.mesh.Fan(corner, make([]int32, 0, 12)) {
		f.emit(c, 0, 1)
	}
}

// emit starts the paths from a corner's vertex that pass between two shares of the opposite edge.
func (f *front) emit(corner int32, lo, hi float64) {
	if !f.holds(corner / 3) {
		return
	}
	v, opposite := f.fans.Of(corner), trimesh.Next(corner)
	length, apex := layOut(f.mesh, opposite)
	toHead, toThird := vec.Length(apex), vec.Length(r2.Sub(apex, r2.Vec{X: length}))
	f.offer(arrival{f.distances[v] + toHead, f.fromVertex(v, trimesh.Previous(corner), toThird)})
	f.offer(arrival{f.distances[v] + toThird, f.fromVertex(v, corner, 0)})

	w := window{f.fromVertex(v, opposite, apex.X), lo * length, hi * length}
	w.depth = -apex.Y
	f.start(w, length)
}

// start sends out a window whose origin is within the face of its half-edge.
func (f *front) start(w window, length float64) {
	if f.watch != nil {
		f.single[0] = w
		f.watch(w.edge, f.single[:])
	}
	// From an end of the edge, the paths beyond it are that vertex's to start.
	if min(w.radius(0), w.radius(length)) > degenerate*length {
		f.leave(w, length)
	}
}

// leave sends a window out through its half-edge. Its origin is on the face's side.
func (f *front) leave(w window, length float64) {
	w.depth = max(-w.depth, minDepth*length)
	list := f.newList()
	if w.hi-w.lo > minWidth*length {
		f.lists[list].windows = append(f.lists[list].windows, w)
		mirror(f.lists[list].windows, length)
	}
	f.send(w.edge, list, length)
}
