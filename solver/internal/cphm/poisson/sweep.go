package poisson

import "github.com/cphm-go/cphm/internal/sys/parallel"

// lane returns the range of patches that one core sweeps.
func (s *Solver) lane(k int) (lo, hi int32) {
	n, lanes := len(s.band.Cells), s.band.Lanes()
	return int32(k * n / lanes), int32((k + 1) * n / lanes)
}

// findInterfaces returns the patches that touch unknowns of another lane.
func (s *Solver) findInterfaces() (interfaces []int32) {
	for k := range s.band.Lanes() {
		lo, hi := s.lane(k)
		for patch := lo; patch < hi; patch++ {
			if !s.band.Inside(patch, lo, hi) {
				interfaces = append(interfaces, patch)
			}
		}
	}
	return interfaces
}

// sweep is one pass of Gauss-Seidel over the patches, forward or backward.
func (v *solve) sweep(direction int32) {
	b, scale := v.band, 1/(v.band.Gamma+v.shift)
	relax := func(patch int32, applied []float64) {
		lo, hi := b.Unknowns(patch)
		b.Apply(patch, v.phi, applied)
		phi, f, c := v.phi[lo:hi], v.f[lo:hi], v.c[v.Parts[patch]]
		for i := range phi {
			phi[i] += v.relaxation * ((applied[i]-f[i]+c)*scale - phi[i])
		}
	}
	parallel.Each(b.Lanes(), func(k int) {
		lo, hi := v.lane(k)
		applied, patch := make([]float64, v.mostUnknowns+16), lo // the slack keeps lanes on separate cache lines
		if direction < 0 {
			patch = hi - 1
		}
		for ; lo <= patch && patch < hi; patch += direction {
			if b.Inside(patch, lo, hi) {
				relax(patch, applied)
			}
		}
	})
	applied := make([]float64, v.mostUnknowns)
	for _, patch := range v.interfaces {
		relax(patch, applied)
	}
}
