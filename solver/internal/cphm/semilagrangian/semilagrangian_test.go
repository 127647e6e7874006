package semilagrangian_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/cphm/bandtest"
	"github.com/cphm-go/cphm/solver/internal/cphm/semilagrangian"
)

// refined returns the field from some sources on the unit sphere, refined from a rough start.
func refined(t *testing.T, dx float64, start func(r3.Vec) float64, sources ...r3.Vec) *semilagrangian.Field {
	b := bandtest.Sheets(t, bandtest.Builtin(t, "sphere"), dx)
	f := semilagrangian.New(bandtest.Near(t, b, nil, 4, sources...))
	f.Phi = bandtest.Sample(b, start)
	if err := f.Refine(t.Context(), func(int32) bool { return true }, func(float64) {}); err != nil || f.Unconverged {
		t.Fatalf("the error is %v, and it ran out of passes: %v", err, f.Unconverged)
	}
	return f
}

func TestAFirstOrderStartGivesSecondOrder(t *testing.T) {
	source := r3.Unit(r3.Vec{X: 1, Y: 2, Z: 3})
	var means [2]float64
	for k, dx := range []float64{0.1, 0.05} {
		f := refined(t, dx, func(p r3.Vec) float64 { return vec.Angle(source, p) * (1 + dx*math.Sin(3*p.X)/2) }, source)
		for i, p := range f.Band.Closest {
			means[k] += math.Abs(f.Phi[i]-vec.Angle(source, p.At)) / float64(f.Band.Size())
		}
	}
	if means[1] > 0.05*0.05/20 || math.Log2(means[0]/means[1]) < 1.8 {
		t.Errorf("the mean errors are %v", means)
	}
}

func TestAMisplacedRidgeIsMoved(t *testing.T) {
	const dx = 0.05
	north, south := r3.Vec{Z: 1}, r3.Vec{Z: -1}
	// The start has its ridge six cells south of the equator.
	f := refined(t, dx, func(p r3.Vec) float64 { return min(vec.Angle(north, p), vec.Angle(south, p)+12*dx) }, north, south)
	label := f.Labeller(t.Context())
	for i, p := range f.Band.Closest {
		pole, source := north, int32(0)
		if p.At.Z < 0 {
			pole, source = south, 1
		}
		want := vec.Angle(pole, p.At)
		if got := f.At(p); math.Abs(got-want) > dx/5 || math.Abs(p.At.Z) > dx/2 && label(p) != source {
			t.Fatalf("%v is at %v from source %d, want %v", p.At, got, label(p), want)
		}
		if i%200 != 0 {
			continue
		}
		path, err := f.Path(t.Context(), p)
		var length float64
		for k := 1; k < len(path); k++ {
			length += vec.Chord(path[k-1], path[k])
		}
		if err != nil || math.Abs(length-want) > dx/5 {
			t.Fatalf("the path from %v is %v long, want %v; the error is %v", p.At, length, want, err)
		}
	}
}
