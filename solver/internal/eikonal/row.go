package eikonal

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

// arrival is a straight way to a point, within a face.
type arrival struct {
	time  float64
	left  float64 // the time at its other end
	from  r3.Vec
	label int32
}

var never = arrival{time: math.Inf(1), label: -1}

// row is the samples of a half-edge, from its tail to its head.
type row struct {
	points []point
	times  []float64
	labels []int32
}

// read fills a row, whose memory it reuses.
func (f *field) read(h int32, r *row) {
	tail, head, gaps := f.corner(h), f.corner(trimesh.Next(h)), int(f.edges[h].gaps)
	r.points, r.times, r.labels = r.points[:0], r.times[:0], r.labels[:0]
	for i := range gaps + 1 {
		sample := f.sample(h, i)
		r.points, r.times, r.labels = append(r.points, head), append(r.times, f.times[sample]), append(r.labels, f.labels[sample])
		if i < gaps {
			r.points[i].between(&tail, &head, float64(i)/float64(gaps))
		}
	}
}

// quickest returns the sample, from lo to hi, by which the wave comes to q first, and the time.
func (r *row) quickest(q *point, lo, hi int) (best int, time float64) {
	best, time = lo, math.Inf(1)
	for i := lo; i <= hi; i++ {
		if r.times[i] < time {
			if t := r.times[i] + travel(&r.points[i], q); t < time {
				best, time = i, t
			}
		}
	}
	return best, time
}

// near returns the first arrival at q from the gaps on either side of a sample, whose own comes at the given time.
func (r *row) near(i int, time float64, q *point) arrival {
	p := &r.points[i]
	best, m := arrival{time, r.times[i], p.at, r.labels[i]}, metricBetween(p, q)
	for _, j := range [2]int{i - 1, i + 1} {
		if j < 0 || j == len(r.times) {
			continue
		}
		rise := r.times[j] - r.times[i]
		if share := m.departure(p.at, r.points[j].at, q.at, rise); share > 0 && share < 1 {
			var foot point
			foot.between(p, &r.points[j], share)
			left := r.times[i] + share*rise
			if t := left + travel(&foot, q); t < best.time {
				best.time, best.left, best.from = t, left, foot.at
			}
		}
	}
	return best
}
