package solver

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/parallel"
	"github.com/cphm-go/cphm/surface"
)

// symmetricPart returns that of a tensor of 9 components by rows, or of 6 in VTK's order XX YY ZZ XY YZ XZ.
func symmetricPart(t []float64) *mat.SymDense {
	if len(t) == 6 {
		return mat.NewSymDense(3, []float64{t[0], t[3], t[5], t[3], t[1], t[4], t[5], t[4], t[2]})
	}
	xy, xz, yz := (t[1]+t[3])/2, (t[2]+t[6])/2, (t[5]+t[7])/2
	return mat.NewSymDense(3, []float64{t[0], xy, xz, xy, t[4], yz, xz, yz, t[8]})
}

// areTensors tells tensors from a fibre that is followed by a sheet direction, and perhaps a normal. Those are unit vectors
// at right angles. Tensors are marked as such, or else are not of that kind, and are symmetric with a diagonal that is not negative.
func areTensors(d surface.Data) bool {
	const rounding = 1e-3
	if d.Components != 6 && d.Components != 9 || d.Tensor {
		return d.Tensor && d.Components > 3
	}
	areFrames := true
	for t := range slices.Chunk(d.Values, d.Components) {
		if len(t) < d.Components {
			return false
		}
		fibre, sheet, s := r3.Vec{X: t[0], Y: t[1], Z: t[2]}, r3.Vec{X: t[3], Y: t[4], Z: t[5]}, symmetricPart(t)
		slack := rounding * floats.Norm(t, 2)
		if min(s.At(0, 0), s.At(1, 1), s.At(2, 2)) < -slack || len(t) == 9 && max(math.Abs(t[1]-t[3]), math.Abs(t[2]-t[6]), math.Abs(t[5]-t[7])) > slack {
			return false
		}
		const loosely = 0.05
		if slack > 0 && (math.Abs(r3.Norm(fibre)-1) > loosely || r3.Norm(sheet) > 0 && (math.Abs(r3.Norm(sheet)-1) > loosely || math.Abs(r3.Dot(fibre, sheet)) > 0.5)) {
			areFrames = false
		}
	}
	return !areFrames
}

// mainAxes returns the eigenvector of each tensor's largest eigenvalue, or zero where no one eigenvalue is the largest.
func mainAxes(d surface.Data) surface.Data {
	const rounding = 1e-6
	axes := make([]float64, 3*(len(d.Values)/d.Components))
	parallel.For(len(axes)/3, 1024, func(lo, hi int) {
		var eigen mat.EigenSym
		var vectors mat.Dense
		for i := lo; i < hi; i++ {
			t := d.Values[i*d.Components:][:d.Components]
			if !vec.Finite(floats.Sum(t)) || !eigen.Factorize(symmetricPart(t), true) {
				continue
			}
			if values := eigen.RawValues(); values[2]-values[1] > rounding*math.Abs(values[2]) {
				eigen.VectorsTo(&vectors)
				mat.Col(axes[3*i:3*i+3], 2, &vectors)
			}
		}
	})
	d.Components, d.Values = 3, axes
	return d
}
