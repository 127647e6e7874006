package cloud

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// A plane is a right-handed orthonormal frame.
type plane struct{ origin, x, y, normal r3.Vec }

func newPlane(origin, normal r3.Vec) plane {
	x := r3.Vec{X: -normal.Y, Y: normal.X}
	if math.Abs(normal.Z) > 0.7 {
		x = r3.Vec{Y: -normal.Z, Z: normal.Y}
	}
	x = vec.Unit(x)
	return plane{origin, x, r3.Cross(normal, x), normal}
}

func (p *plane) local(point r3.Vec) r3.Vec {
	d := r3.Sub(point, p.origin)
	return r3.Vec{X: r3.Dot(d, p.x), Y: r3.Dot(d, p.y), Z: r3.Dot(d, p.normal)}
}

// A patch is a sample's neighbourhood, with its best plane.
type patch struct {
	plane
	members []neighbour
	radius  float64
	spread  [3]float64 // variances along the principal axes, largest first
}

// weight falls to almost nothing at the patch's edge, so fits vary smoothly from sample to sample.
func (p *patch) weight(n neighbour) float64 { return 1.05 - n.square/(p.radius*p.radius) }

func (p *patch) isLine() bool { return !(p.spread[1] > 0.1*p.spread[0]) }

func (p *patch) isRound() bool { return p.spread[2] > 0.3*p.spread[1] }

// mostNeighbours is the size at which patches stop growing.
const mostNeighbours = 1024

// patch gathers at least count samples round one. It takes more while they are
// all within the least radius, or lie along a line, as in a scan.
func (s *search) patch(centre *sample, count int, leastRadius float64) patch {
	for {
		p := s.fitPlane(centre.point, s.find(centre.point, centre, count))
		if !p.isLine() && p.radius >= leastRadius || count >= mostNeighbours || len(p.members) < count {
			return p
		}
		count *= 2
	}
}

func (t *tree) fitPlane(origin r3.Vec, members []neighbour) patch {
	p := patch{members: members, radius: math.Sqrt(members[len(members)-1].square)}
	var total float64
	var mean r3.Vec
	var rows [3]r3.Vec
	for _, n := range members {
		w, d := p.weight(n), r3.Scale(1/p.radius, r3.Sub(t.samples[n.index].point, origin))
		total, mean = total+w, r3.Add(mean, r3.Scale(w, d))
		addOuter(&rows, w, d)
	}
	addOuter(&rows, -1/total, mean)
	p.spread = eigenvalues(rows)
	p.plane = newPlane(origin, eigenvector(rows, p.spread[2]))
	return p
}

// ownNormal is the normal of a patch that may hold a second sheet, which would tilt it. It looks
// for a plane through the origin that holds most of the members, and has the rest well clear.
func (t *tree) ownNormal(p *patch) r3.Vec {
	const thickness, gap = 0.12, 0.6 // in radii
	const share, nearest = 0.6, 10
	offset := func(n neighbour) r3.Vec { return r3.Sub(t.samples[n.index].point, p.origin) }
	normal, most, spanning := p.normal, share*float64(len(p.members)), p.members[1:min(nearest, len(p.members))]
	for i, a := range spanning {
		for _, b := range spanning[:i] {
			cross := r3.Cross(offset(a), offset(b))
			if r3.Norm2(cross) < a.square*b.square/4 {
				continue
			}
			trial, held := vec.Unit(cross), 0.0
			for _, n := range p.members {
				if height := math.Abs(r3.Dot(trial, offset(n))) / p.radius; height < thickness {
					held += 1 - height
				} else if height < gap {
					held = 0
					break
				}
			}
			if held > most {
				normal, most = trial, held
			}
		}
	}
	return normal
}

func addOuter(rows *[3]r3.Vec, w float64, d r3.Vec) {
	rows[0] = r3.Add(rows[0], r3.Scale(w*d.X, d))
	rows[1] = r3.Add(rows[1], r3.Scale(w*d.Y, d))
	rows[2] = r3.Add(rows[2], r3.Scale(w*d.Z, d))
}

func shifted(rows [3]r3.Vec, by float64) [3]r3.Vec {
	rows[0].X, rows[1].Y, rows[2].Z = rows[0].X-by, rows[1].Y-by, rows[2].Z-by
	return rows
}

// eigenvalues of a symmetric matrix, largest first, by the trigonometric solution of the cubic.
func eigenvalues(rows [3]r3.Vec) [3]float64 {
	mean := (rows[0].X + rows[1].Y + rows[2].Z) / 3
	b := shifted(rows, mean)
	size := math.Sqrt((r3.Norm2(b[0]) + r3.Norm2(b[1]) + r3.Norm2(b[2])) / 6)
	if size == 0 {
		return [3]float64{mean, mean, mean}
	}
	angle := math.Acos(max(-1, min(1, r3.Dot(b[0], r3.Cross(b[1], b[2]))/(2*size*size*size)))) / 3
	most, least := mean+2*size*math.Cos(angle), mean+2*size*math.Cos(angle+2*math.Pi/3)
	return [3]float64{most, 3*mean - most - least, least}
}

func eigenvector(rows [3]r3.Vec, value float64) r3.Vec {
	b := shifted(rows, value)
	best := r3.Vec{Z: 1e-100}
	for k := range b {
		if v := r3.Cross(b[k], b[(k+1)%3]); r3.Norm2(v) > r3.Norm2(best) {
			best = v
		}
	}
	return vec.Unit(best)
}

const terms = 6

// A quadric is a height over a patch's plane.
type quadric struct {
	coefficients [terms]float64 // of 1, x, y, x², xy and y², with x and y in radii
	misfit       float64        // the standard deviation of the heights about it
}

// fitQuadric is the weighted least-squares fit to a patch.
func (t *tree) fitQuadric(p *patch) quadric {
	// The normal equations, bordered by the heights: elimination leaves the squared residual in the corner.
	var a [terms + 1][terms + 1]float64
	for _, n := range p.members {
		d, w := p.local(t.samples[n.index].point), p.weight(n)
		x, y := d.X/p.radius, d.Y/p.radius
		row := [terms + 1]float64{1, x, y, x * x, x * y, y * y, d.Z}
		for i := range row {
			for j := i; j <= terms; j++ {
				a[i][j] += w * row[i] * row[j]
			}
		}
	}
	total := a[0][0]
	for k := range terms {
		a[k][k] += 1e-9 * total // samples may all lie on one conic
		for i := k + 1; i <= terms; i++ {
			factor := a[k][i] / a[k][k]
			for j := i; j <= terms; j++ {
				a[i][j] -= factor * a[k][j]
			}
		}
	}
	var q quadric
	for k := terms - 1; k >= 0; k-- {
		sum := a[k][terms]
		for j := k + 1; j < terms; j++ {
			sum -= a[k][j] * q.coefficients[j]
		}
		q.coefficients[k] = sum / a[k][k]
	}
	count := float64(len(p.members))
	q.misfit = math.Sqrt(max(0, a[terms][terms]) / total * count / max(1, count-terms-1))
	return q
}
