package cloud

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// neighbours is the size of the smallest patch.
const neighbours = 16

// noise is how far samples scatter about the surface, and how many it takes to average that out.
type noise struct {
	deviation float64
	count     int
	radius    float64 // of a typical patch of that many
}

// measureNoise fits quadrics to ever larger patches. The misfit that comes of noise
// stays level as they grow, while that of the surface's own detail rises quickly.
func (t *tree) measureNoise(ctx context.Context) (noise, error) {
	const (
		rising     = 1.45  // the growth of the misfit, for twice the samples, that marks detail
		slightest  = 0.002 // noise below this fraction of the radius lengthens no path
		evenEnough = 0.008 // the slope that noise may leave in a fit
		solid      = 0.25  // a misfit of this fraction of the radius shows no sheet at all
	)
	var found noise
	misfit, radius := t.typicalFit(neighbours)
	for count := neighbours; count <= min(mostNeighbours, len(t.samples)/16) && ctx.Err() == nil; count *= 2 {
		if !(misfit > slightest*radius) {
			return found, nil
		}
		if count > neighbours {
			found = noise{misfit, count, radius}
			if misfit/radius/math.Sqrt(float64(count)) < evenEnough && misfit < solid*radius/2 {
				return found, nil
			}
		}
		nextMisfit, nextRadius := t.typicalFit(2 * count)
		if nextMisfit > rising*misfit && misfit < solid*radius {
			return found, nil
		}
		misfit, radius = nextMisfit, nextRadius
	}
	if found.deviation > 0 && misfit > solid*radius {
		return found, errors.New("the cloud's points fill a volume; give points that lie on a surface")
	}
	return found, ctx.Err()
}

// typicalFit is the median misfit and radius of patches of a size.
func (t *tree) typicalFit(count int) (misfit, radius float64) {
	picks := probes(len(t.samples))
	misfits, radii := make([]float64, len(picks)), make([]float64, len(picks))
	parallel.For(len(picks), 50, func(lo, hi int) {
		near := t.newSearch()
		for i := lo; i < hi; i++ {
			p := near.patch(&t.samples[picks[i]], count, 0)
			misfits[i], radii[i] = t.fitQuadric(&p).misfit, p.radius
		}
	})
	return quantile(misfits, 0.5), quantile(radii, 0.5)
}

// smooth moves samples onto their patches' quadrics, and thins them to the detail that is left.
func (t *tree) smooth(ctx context.Context, n noise) (*tree, error) {
	const poorFit, furthest = 1.5, 4 // in deviations
	return t.resample(ctx, 0.15, func(near *search, s *sample) patch {
		p := near.patch(s, n.count, 0.6*n.radius)
		q := t.fitQuadric(&p)
		// A crease, a tight bend or another sheet spoils a wide fit.
		for q.misfit > poorFit*n.deviation && len(p.members) >= 2*neighbours {
			smaller := t.fitPlane(s.point, p.members[:len(p.members)/2])
			if smaller.isLine() || smaller.radius < 0.4*n.radius {
				break
			}
			p, q = smaller, t.fitQuadric(&smaller)
		}
		if height := q.coefficients[0]; math.Abs(height) < furthest*n.deviation {
			s.point = r3.Add(s.point, r3.Scale(height, p.normal))
		}
		p.members = slices.DeleteFunc(p.members, func(m neighbour) bool {
			return math.Abs(p.local(t.samples[m.index].point).Z-q.coefficients[0]) > furthest*n.deviation
		})
		return p
	})
}

// survey gives each sample its normal and reach. It drops those that crowd
// another, those along lines, and the dust that floats round a scan.
func (t *tree) survey(ctx context.Context) (*tree, error) {
	const bent, thick = 0.02, 0.1 // a patch's variance across its plane, as a fraction of that along it
	_, typical := t.typicalFit(neighbours)
	return t.resample(ctx, 0.05, func(near *search, s *sample) patch {
		p := near.patch(s, neighbours, 0)
		given := s.normal
		layered := slices.ContainsFunc(p.members, func(m neighbour) bool { return t.samples[m.index].clearance > 0 })
		s.normal, s.reach = p.normal, p.radius
		switch cos := r3.Dot(p.normal, s.facing); {
		case layered && given != r3.Vec{} && (s.clearance == 0 || p.spread[2] > bent*p.spread[1]):
			s.normal = given // at the bend of a tight fold the patch holds both layers
		case s.facing != r3.Vec{} && math.Abs(cos) > 0.3 && p.spread[2] > bent*p.spread[1]:
			s.normal = s.facing
		case s.facing == r3.Vec{} && p.spread[2] > thick*p.spread[1]:
			s.normal = t.ownNormal(&p)
		case cos < 0:
			s.normal = r3.Scale(-1, p.normal)
		}
		if !(p.spread[1] > 1e-4*p.spread[0]) || t.isDust(s, &p, typical) {
			s.reach = -1
		}
		p.members = slices.DeleteFunc(p.members, func(m neighbour) bool { return m.square > 0.01*p.radius*p.radius })
		return p
	})
}

// isDust reports whether a sample's patch is far wider than the typical radius, and is no sheet.
func (t *tree) isDust(s *sample, p *patch, typical float64) bool {
	const sparse = 4
	if p.radius <= sparse*typical {
		return false
	}
	wide := t.newSearch().patch(s, 3*neighbours, 0) // a few specks may lie in a plane by chance, but not many
	return p.isRound() || wide.isRound()
}

// resample makes a new tree of samples as changed by visit, which returns their
// patch, or makes their reach negative to drop them. Members of a patch within
// the given fraction of its radius, across its plane, are dropped unvisited, but for the ends of scan lines.
func (t *tree) resample(ctx context.Context, crowded float64, visit func(*search, *sample) patch) (*tree, error) {
	kept := make([][]sample, parallel.Chunks(len(t.samples), chunk))
	err := parallel.ForContext(ctx, len(t.samples), chunk, func(lo, hi int) {
		var dropped [chunk]bool
		near, out := t.newSearch(), make([]sample, 0, hi-lo)
		for i, s := range t.samples[lo:hi] {
			if dropped[i] {
				continue
			}
			p := visit(near, &s)
			for _, m := range p.members {
				d, j := p.local(t.samples[m.index].point), int(m.index)
				if lo <= j && j < hi && d.X*d.X+d.Y*d.Y < crowded*crowded*p.radius*p.radius && !t.endsLine(&p, m, crowded*p.radius) {
					dropped[j-lo] = true
				}
			}
			if s.reach >= 0 {
				out = append(out, s)
			}
		}
		kept[lo/chunk] = out
	})
	return newTree(slices.Concat(kept...)), err
}

// endsLine reports whether a member is the last of a scan line through a patch's centre, judging by those within twice a radius.
func (t *tree) endsLine(p *patch, member neighbour, radius float64) bool {
	const repeated, offLine = 1.0 / 8, 0.3 // in radii
	flat := func(n neighbour) r2.Vec {
		d := p.local(t.samples[n.index].point)
		return r2.Vec{X: d.X / radius, Y: d.Y / radius}
	}
	end := flat(member)
	length, inLine := vec.Length(end), 0
	if length < repeated {
		return false
	}
	for _, n := range p.members {
		if d := flat(n); n != member && r2.Norm2(d) < 4 {
			if inLine++; r2.Dot(d, end) > length*length || math.Abs(r2.Cross(d, end)) > offLine*length {
				return false
			}
		}
	}
	return inLine > 1
}
