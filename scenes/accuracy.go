package scenes

import (
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
)

// Accuracy is a result's error, as a share of the largest right distance. It is NaN where that is not known.
type Accuracy struct{ Mean, Max float64 }

// Known reports whether there was anything to take the error against.
func (a Accuracy) Known() bool { return vec.Finite(a.Mean) }

// Accuracy measures the error against the exact distance, at the closest point of each unknown, or of a sample of them.
// It is not known for a preview, or where [Result.Exact] gives nil.
func (r *Result) Accuracy() (Accuracy, error) {
	if known := r.made.accuracy.Load(); known != nil {
		return *known, nil
	}
	unknown := Accuracy{math.NaN(), math.NaN()}
	if r.Preview || r.Field == nil || !r.hasExact() {
		return unknown, nil
	}
	_, isKnown := r.Scene.closedForm()
	points := r.testPoints(!isKnown && r.truthMethod() == solver.Polished)
	exact, err := r.exactAt(points)
	if err != nil {
		return unknown, err
	}
	measured := deviation(r.Field.Distances(points), exact)
	r.made.accuracy.Store(&measured)
	return measured, nil
}

// AccuracyAgainst is Accuracy with another field, of the same surface and sources, taken to be right.
func (r *Result) AccuracyAgainst(right *solver.Field) Accuracy {
	points := r.testPoints(right.Plan().Method == solver.Polished)
	return deviation(r.Field.Distances(points), right.Distances(points))
}

// testPoints returns the closest points of the unknowns. If each must be polished, it takes an even sample, which costs about as much as a solve.
func (r *Result) testPoints(isTruthPolished bool) solver.Points {
	const sampleSize = 2000
	nodes := r.Solver.Nodes()
	if n := len(nodes); n > sampleSize && (isTruthPolished || r.Plan().Method == solver.Polished) {
		for i := range sampleSize {
			nodes[i] = nodes[i*n/sampleSize]
		}
		nodes = nodes[:sampleSize]
	}
	return r.Solver.Locate(nodes...)
}

// deviation compares the values wherever there is a path.
func deviation(values, right []float64) Accuracy {
	var largest, worst, sum, n float64
	for i, r := range right {
		if math.IsInf(r, 0) || math.IsInf(values[i], 0) {
			continue
		}
		off := math.Abs(values[i] - r)
		largest, worst, sum, n = max(largest, math.Abs(r)), max(worst, off), sum+off, n+1
	}
	return Accuracy{Mean: sum / n / largest, Max: worst / largest}
}

// signedField leaves the largest values beyond its colour map. They lie along ridges and at sources, and would leave all else pale.
func signedField(title string, values []float64) *render.Field {
	field := &render.Field{Title: title, Values: values, Plain: true, Signed: true}
	var sizes []float64
	for i := 0; i < len(values); i += 1 + len(values)>>16 { // a sample is enough
		if vec.Finite(values[i]) {
			sizes = append(sizes, math.Abs(values[i]))
		}
	}
	if slices.Sort(sizes); len(sizes) > 0 {
		limit := sizes[len(sizes)-1-int(outliers*float64(len(sizes)))]
		field.Range = [2]float64{-limit, limit}
	}
	return field
}
