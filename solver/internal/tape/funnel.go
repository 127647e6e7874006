package tape

import (
	"math"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// portal is a crossed edge in the unfolded strip, as seen on the way through it.
type portal struct {
	left, right complex128
	lowIsLeft   bool // the edge's lower-numbered vertex is on the left
}

func (p portal) ends() (low, high complex128) {
	if p.lowIsLeft {
		return p.left, p.right
	}
	return p.right, p.left
}

func (p portal) at(share float64) complex128 {
	low, high := p.ends()
	return lerp(low, high, share)
}

// unfold lays the strip in the plane. It returns the portal of each crossing, and the faces
// before the first and after the last. A loop's first portal comes again at the end.
func (s *Strip) unfold() (portals []portal, first, last triangle) {
	m, n := s.mesh, len(s.crossings)
	first = s.layOut(s.crossings[0].from)
	left, right := first.vertices[1], first.vertices[0]
	p, width := portal{left: first.corners[1]}, real(first.corners[1])
	portals = make([]portal, 0, n+1)
	for i, c := range s.crossings {
		p.lowIsLeft = left < right
		portals = append(portals, p)
		ahead := m.Tail(trimesh.Previous(c.to))
		toLeft, toRight := s.edgeLength(left, ahead), s.edgeLength(right, ahead)
		span := p.right - p.left
		at := p.left + apex(width, toLeft, toRight)*scale(span, 1/math.Sqrt(real(span)*real(span)+imag(span)*imag(span)))
		last = triangle{[3]int32{left, right, ahead}, [3]complex128{p.left, p.right, at}}
		if low, high := s.ends(s.crossings[(i+1)%n].from); low == left || high == left {
			right, p.right, width = ahead, at, toLeft
		} else {
			left, p.left, width = ahead, at, toRight
		}
	}
	if s.closed {
		p.lowIsLeft = left < right
		portals = append(portals, p)
	}
	return portals, first, last
}

// bend is a corner of the shortest curve through some portals.
type bend struct {
	at     complex128
	portal int
}

// funnel returns, in the given memory, the shortest curve from a point through the portals to another.
func funnel(bends []bend, start complex128, portals []portal, end complex128) []bend {
	tip := bend{start, -1}
	left, right := tip, tip
	bends = append(bends[:0], tip)
	for i := 0; i <= len(portals); i++ {
		p := portal{left: end, right: end}
		if i < len(portals) {
			p = portals[i]
		}
		toLeft, toRight := p.left-tip.at, p.right-tip.at
		narrowsLeft, narrowsRight := cross(toLeft, left.at-tip.at) >= 0, cross(right.at-tip.at, toRight) >= 0
		switch {
		case narrowsRight && cross(toRight, left.at-tip.at) < 0:
			tip = left
		case narrowsLeft && cross(right.at-tip.at, toLeft) < 0:
			tip = right
		default:
			// The equalities hold whatever a fused multiply-add makes of the cross products.
			if narrowsLeft || p.left == left.at {
				left = bend{p.left, i}
			}
			if narrowsRight || p.right == right.at {
				right = bend{p.right, i}
			}
			continue
		}
		bends, left, right, i = append(bends, tip), tip, tip, tip.portal
	}
	return append(bends, bend{end, len(portals)})
}

// place moves crossings to where a curve passes through their portals.
func place(crossings []crossing, portals []portal, bends []bend) {
	for i, p := range portals {
		for bends[1].portal < i {
			bends = bends[1:]
		}
		a, b := bends[0].at, bends[1].at
		switch low, high := p.ends(); {
		case low == a || low == b:
			crossings[i].share = 0
		case high == a || high == b:
			crossings[i].share = 1
		default:
			crossings[i].share = vec.Clamp(cross(b-a, a-low)/cross(b-a, high-low), 0, 1)
		}
	}
}

// straighten makes the curve the shortest within its strip.
func (s *Strip) straighten() {
	if len(s.crossings) == 0 {
		return
	}
	portals, first, last := s.unfold()
	if s.closed {
		s.straightenLoop(portals)
		return
	}
	place(s.crossings, portals, funnel(nil, s.pointIn(&first, s.start.At), portals, s.pointIn(&last, s.end.At)))
}

// straightenLoop slides the first crossing along its edge until the loop has no kink there.
// The length is convex in that share, and the kink has the sign of its slope, so bisection finds it.
func (s *Strip) straightenLoop(portals []portal) {
	n := len(s.crossings)
	var bends []bend
	kink := func(share float64) float64 {
		s.crossings[0].share = share
		bends = funnel(bends, portals[0].at(share), portals[1:n], portals[n].at(share))
		last := len(bends) - 1
		return angle(portals[0].at(1)-portals[0].at(0), bends[1].at-bends[0].at) -
			angle(portals[n].at(1)-portals[n].at(0), bends[last].at-bends[last-1].at)
	}
	low, high := inset, 1-inset
	for share, step := vec.Clamp(s.crossings[0].share, low, high), 0; high-low > inset; step++ {
		k := kink(share)
		if math.Abs(k) <= minBend {
			break
		}
		downhill := high
		if k > 0 {
			high, downhill = share, low
		} else {
			low = share
		}
		if share = (low + high) / 2; step == 0 {
			share = downhill // it often slides all the way
		}
	}
	place(s.crossings[1:], portals[1:n], bends)
}
