package eikonal

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// A face is even if its medium hardly changes, it is no sliver, and its edges have few samples. Most faces of a fine mesh are.
// There the metric tensor may be taken as linear, and the wave crosses in two dimensions, at a fraction of the cost.
const (
	mostUnevenness = 0.03 // which makes a time too long by 0.03% at most
	mostEvenGaps   = 24
	leastEvenShape = 1e-3 // a height over its base, as times
)

// squares are the squared times of a face's edges, in the medium of each of its corners. They are zero if it is not even.
type squares [3][3]float64

func (s *solver) findEvenFaces() {
	s.squares = make([]squares, len(s.mesh.Faces))
	parallel.For(len(s.squares), 1024, func(lo, hi int) {
		for face := lo; face < hi; face++ {
			s.squares[face] = s.squaresOf(int32(face))
		}
	})
}

func (s *solver) squaresOf(face int32) (all squares) {
	a, b, c := s.corners(3 * face)
	corners, sides := [3]point{a, b, c}, [3]r3.Vec{r3.Sub(b.at, a.at), r3.Sub(c.at, b.at), r3.Sub(a.at, c.at)}
	for k := range corners {
		if s.edges[3*face+int32(k)].gaps > mostEvenGaps || difference(corners[k].Speeds, corners[(k+1)%3].Speeds) > mostUnevenness {
			return squares{}
		}
		m := metricBetween(&corners[k], &corners[k])
		u, v, w := m.dot(sides[0], sides[0]), m.dot(sides[1], sides[1]), m.dot(sides[2], sides[2])
		if all[k] = [3]float64{u, v, w}; !(math.Sqrt(4*u*v-(u+v-w)*(u+v-w))/2 > leastEvenShape*max(u, v, w)) {
			return squares{}
		}
	}
	return all
}

func (s *solver) isEven(h int32) bool { return s.squares[h/3][0][0] != 0 }

// chart is an even face with the tail of a half-edge at (0, 0), its head at (1, 0), and the third corner at (0, 1).
// A step (x, y) takes the root of xx·x² + xy·x·y + yy·y².
type chart struct{ xx, xy, yy linear }

// linear is a value at the tail, and half of its changes to the head and to the third corner.
type linear struct{ base, x, y float64 }

func newLinear(tail, head, third float64) linear {
	return linear{tail, (head - tail) / 2, (third - tail) / 2}
}

// halfway returns the value halfway between two points, given their sum.
func (l *linear) halfway(x, y float64) float64 { return l.base + l.x*x + l.y*y }

func (c *chart) set(s *solver, h int32) {
	all, i, j, k := &s.squares[h/3], h%3, trimesh.Next(h)%3, trimesh.Previous(h)%3
	p, q, r := &all[i], &all[j], &all[k]
	c.xx, c.yy = newLinear(p[i], q[i], r[i]), newLinear(p[k], q[k], r[k])
	c.xy = newLinear(p[i]+p[k]-p[j], q[i]+q[k]-q[j], r[i]+r[k]-r[j])
}

// travel returns the time from (from, 0) to (x, y).
func (c *chart) travel(from, x, y float64) float64 {
	sum, step := x+from, x-from
	return math.Sqrt((c.xx.halfway(sum, y)*step+c.xy.halfway(sum, y)*y)*step + c.yy.halfway(sum, y)*y*y)
}

// outlineCorners are where a half-edge, the next and the previous one start in its chart, and where the last ends.
var outlineCorners = [4]r2.Vec{{}, {X: 1}, {Y: 1}, {}}

// spreadEvenly takes a corner as a source in its face.
func (f *front) spreadEvenly(corner int32, time float64, label int32) {
	var c chart
	c.set(f.solver, corner)
	for k, h := range [...]int32{corner, trimesh.Next(corner), trimesh.Previous(corner)} {
		gaps, gained := int(f.edges[h].gaps), false
		at, step := outlineCorners[k], r2.Scale(1/float64(gaps), r2.Sub(outlineCorners[k+1], outlineCorners[k]))
		for i := range gaps + 1 {
			sample := f.sample(h, i)
			if t := time + c.travel(0, at.X, at.Y); t < f.times[sample] {
				gained = f.lower(sample, t, time, label) || gained
			}
			at = r2.Add(at, step)
		}
		if gained {
			f.passOn(h)
		}
	}
}

// evenRow is the samples of a half-edge of an even face.
type evenRow struct {
	chart
	gaps   int
	gap    float64 // as a share of the edge
	times  [mostEvenGaps + 1]float64
	labels [mostEvenGaps + 1]int32
	// In the medium of the face's middle, with a gap as the unit of length:
	apex    r2.Vec                // where the third corner is
	tangent [mostEvenGaps]float64 // of the angle to the edge's normal, at which the wave leaves each gap
}

// crossEvenly is [front.crossAny] for an even face.
func (f *front) crossEvenly(h int32) {
	r, gaps := &f.even, int(f.edges[h].gaps)
	r.set(f.solver, h)
	r.gaps, r.gap = gaps, 1/float64(gaps)
	for i := range gaps + 1 {
		sample := f.sample(h, i)
		r.times[i], r.labels[i] = f.times[sample], f.labels[sample]
	}
	f.runAlong(h, r.times[:gaps+1], r.labels[:], func(from, to int) float64 {
		return r.gap * math.Sqrt(r.xx.halfway(float64(from+to)*r.gap, 0))
	})
	f.count(h, r.gap*math.Sqrt(r.xx.base))
	earliest := r.aim()
	// The third corner is reached with the previous edge, and the two ends not at all.
	for k, side := range [...]int32{trimesh.Next(h), trimesh.Previous(h)} {
		gaps, gained := int(f.edges[side].gaps), false
		step := r2.Scale(1/float64(gaps), r2.Sub(outlineCorners[k+2], outlineCorners[k+1]))
		for i := 1 - k; i < gaps; i++ {
			if sample := f.sample(side, i); f.times[sample] > earliest {
				time, left, label := r.arrive(outlineCorners[k+1].X+float64(i)*step.X, outlineCorners[k+1].Y+float64(i)*step.Y)
				gained = time < f.times[sample] && f.lower(sample, time, left, label) || gained
			}
		}
		if gained {
			f.passOn(side)
		}
	}
}

// aim finds how the wave leaves the edge, and returns its earliest time there.
func (r *evenRow) aim() (earliest float64) {
	const middle, grazing = 2.0 / 3, 1e-20
	xx, xy, yy := r.xx.halfway(middle, middle), r.xy.halfway(middle, middle), r.yy.halfway(middle, middle)
	scale := float64(r.gaps) / (2 * xx)
	r.apex = r2.Vec{X: xy * scale, Y: math.Sqrt(4*xx*yy-xy*xy) * scale}
	earliest, square := r.times[0], xx*r.gap*r.gap
	for i := range r.gaps {
		rise := r.times[i+1] - r.times[i]
		rest := square - rise*rise
		r.tangent[i] = rise / math.Sqrt((rest+math.Abs(rest))/2+grazing*square)
		if r.times[i+1] < earliest {
			earliest = r.times[i+1]
		}
	}
	return earliest
}

// arrive returns the first arrival at a point of the chart, and the time and the label where it leaves the edge.
// It tries each place where the time of the whole way stops falling.
func (r *evenRow) arrive(x, y float64) (time, left float64, label int32) {
	along, height, isFalling := x*float64(r.gaps)+y*r.apex.X, y*r.apex.Y, true
	time = math.Inf(1)
	for i, tangent := range r.tangent[:r.gaps] {
		share := along - float64(i) - height*tangent
		if share >= 1 {
			if isFalling = true; i < r.gaps-1 {
				continue
			}
			share = 1
		} else if share <= 0 {
			if !isFalling {
				continue
			}
			share = 0
		}
		isFalling = false
		from := r.times[i] + share*(r.times[i+1]-r.times[i])
		if t := from + r.travel((float64(i)+share)*r.gap, x, y); t < time {
			time, left, label = t, from, r.labels[i+int(share+0.5)]
		}
	}
	return time, left, label
}
