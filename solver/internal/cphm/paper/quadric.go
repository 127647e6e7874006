package paper

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// quadric is the local reconstruction z = a₀ + a₁ξ + a₂η + a₃ξ² + a₄ξη + a₅η², in a frame at the source.
type quadric struct {
	origin, xi, eta r3.Vec
	unit            float64 // the length in which its coordinates are given
	a               [6]float64
}

// fitQuadric fits the points by least squares. Terms that they do not determine are zero.
func fitQuadric(origin, normal r3.Vec, points []r3.Vec, unit float64) *quadric {
	other := r3.Vec{X: 1}
	if math.Abs(normal.X) > 0.6 {
		other = r3.Vec{Y: 1}
	}
	q := &quadric{origin: origin, xi: vec.Unit(r3.Cross(normal, other)), unit: unit}
	q.eta = r3.Cross(normal, q.xi)

	const regularisation = 1e-9 // Tikhonov's: it zeroes the undetermined terms
	gram, moments := mat.NewSymDense(6, nil), mat.NewVecDense(6, nil)
	for k := range 6 {
		gram.SetSym(k, k, regularisation)
	}
	for _, point := range points {
		p := q.inPlane(point)
		terms := mat.NewVecDense(6, []float64{1, p.X, p.Y, p.X * p.X, p.X * p.Y, p.Y * p.Y})
		gram.SymRankOne(gram, 1, terms)
		moments.AddScaledVec(moments, r3.Dot(r3.Sub(point, origin), normal)/unit, terms)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(gram) || cholesky.SolveVecTo(mat.NewVecDense(6, q.a[:]), moments) != nil {
		q.a = [6]float64{} // the tangent plane
	}
	return q
}

// inPlane returns a point's ξ and η.
func (q *quadric) inPlane(point r3.Vec) r2.Vec {
	offset := r3.Scale(1/q.unit, r3.Sub(point, q.origin))
	return r2.Vec{X: r3.Dot(offset, q.xi), Y: r3.Dot(offset, q.eta)}
}

// slope returns ∇z.
func (q *quadric) slope(p r2.Vec) r2.Vec {
	return r2.Vec{X: q.a[1] + 2*q.a[3]*p.X + q.a[4]*p.Y, Y: q.a[2] + q.a[4]*p.X + 2*q.a[5]*p.Y}
}

// acceleration is the geodesic equation of a graph: p″ = −∇z · (p′ᵀ∇²z p′) / (1 + |∇z|²).
func (q *quadric) acceleration(p, v r2.Vec) r2.Vec {
	slope := q.slope(p)
	return r2.Scale(-2*(q.a[3]*v.X*v.X+q.a[4]*v.X*v.Y+q.a[5]*v.Y*v.Y)/(1+r2.Norm2(slope)), slope)
}

// shoot follows the geodesic that leaves the origin at velocity v for unit time, by fourth-order Runge-Kutta.
func (q *quadric) shoot(v r2.Vec) (p r2.Vec) {
	const steps = 8
	const h = 1.0 / steps
	for range steps {
		var dp, dv, stageP, stageV r2.Vec
		for _, stage := range [4]struct{ at, weight float64 }{{0, 1}, {0.5, 2}, {0.5, 2}, {1, 1}} {
			velocity := r2.Add(v, r2.Scale(stage.at*h, stageV))
			stageP, stageV = velocity, q.acceleration(r2.Add(p, r2.Scale(stage.at*h, stageP)), velocity)
			dp, dv = r2.Add(dp, r2.Scale(stage.weight, stageP)), r2.Add(dv, r2.Scale(stage.weight, stageV))
		}
		p, v = r2.Add(p, r2.Scale(h/6, dp)), r2.Add(v, r2.Scale(h/6, dv))
	}
	return p
}

// distance returns the geodesic distance on the quadric from the origin to a point, by
// shooting. It is never less than the chord, to which it falls back if that does not converge.
func (q *quadric) distance(point r3.Vec) float64 {
	const attempts, tolerance = 60, 1e-9
	target, chord := q.inPlane(point), vec.Chord(point, q.origin)
	v := target
	for range attempts {
		miss := r2.Sub(target, q.shoot(v))
		if r2.Norm(miss) < tolerance {
			return max(chord, q.unit*math.Hypot(r2.Norm(v), r2.Dot(v, q.slope(r2.Vec{}))))
		}
		v = r2.Add(v, miss)
	}
	return chord
}
