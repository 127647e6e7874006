package cphm

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/solver/internal/cphm/band"
	"github.com/cphm-go/cphm/solver/internal/cphm/heat"
	"github.com/cphm-go/cphm/solver/internal/cphm/nearby"
	"github.com/cphm-go/cphm/solver/internal/cphm/paper"
)

// scheme is the steps of the algorithms that differ between the paper's tube and the band of sheets. docs/method.md says why.
type scheme interface {
	// sourceDistances returns φ_S of (3.17) at each unknown near the sources, for a delta of the given radius.
	sourceDistances(near *nearby.Sources, radius float64) []float64
	// boundaryTerm returns γE_g, or nil if there is none.
	boundaryTerm() *csr.Matrix
	// gradient returns ∇u at each unknown, up to a positive factor.
	gradient(u *heat.Field) band.Vectors
	// divergence returns the right-hand side of the Poisson equation.
	divergence(x band.Vectors) []float64
	// sampleExcess says by how much φ is too large at some unknowns near the sources.
	sampleExcess(near *nearby.Sources, phi []float64, add func(unknown int32, excess, weight float64))
	// minWidth returns how many cells wide an open surface must be for the boundary conditions.
	minWidth() float64
}

// bandKind makes a band and its scheme.
type bandKind struct {
	build   func(context.Context, *shape.Shape, float64, r3.Vec) (*band.Band, scheme, error)
	density func(*shape.Shape) band.Density
	// What to advise, besides a finer Δx, if a solve fails, and if the band does not resolve the surface.
	ifDiverged, ifUnresolved string
}

var (
	tubeBand = &bandKind{
		build: newTubeScheme, density: band.TubeDensity,
		ifDiverged: "or the refined method", ifUnresolved: ", or the refined method, which keeps close sheets apart",
	}
	sheetsBand = &bandKind{
		build: newSheetsScheme, density: func(*shape.Shape) band.Density { return band.SheetsDensity },
		ifDiverged: "and a time step of 1",
	}
)

// tubeScheme is the paper's: one unknown a node, with ghost points beyond the boundary.
type tubeScheme struct {
	tube *band.Tube
	flux *csr.Matrix
}

func newTubeScheme(ctx context.Context, s *shape.Shape, dx float64, shift r3.Vec) (*band.Band, scheme, error) {
	tube, err := band.NewTube(ctx, s, dx, shift)
	if err != nil {
		return nil, nil, err
	}
	return tube.Band, tubeScheme{tube, paper.Flux(tube)}, nil
}

func (tubeScheme) sourceDistances(near *nearby.Sources, radius float64) []float64 {
	return paper.Reconstruct(near, radius)
}

func (t tubeScheme) boundaryTerm() *csr.Matrix           { return t.flux }
func (t tubeScheme) gradient(u *heat.Field) band.Vectors { return paper.Gradient(t.tube, u) }
func (t tubeScheme) divergence(x band.Vectors) []float64 { return paper.Divergence(t.tube, x) }

// On a strip narrower than about 16 cells, the error passes 3%.
func (tubeScheme) minWidth() float64 { return 2 / 0.12 }

// The paper makes φ zero at the sources themselves.
func (t tubeScheme) sampleExcess(near *nearby.Sources, phi []float64, add func(int32, float64, float64)) {
	for _, seed := range near.Seeds {
		probe := t.tube.Probe(seed.SurfacePoint)
		add(t.tube.NearestUnknown(probe), t.tube.Interpolate(phi, probe), 1)
	}
}

// sheetsScheme has an unknown for each sheet near a node, and needs no boundary conditions.
type sheetsScheme struct{ band *band.Band }

func newSheetsScheme(ctx context.Context, s *shape.Shape, dx float64, shift r3.Vec) (*band.Band, scheme, error) {
	b, err := band.Sheets(ctx, s, dx, shift)
	return b, sheetsScheme{b}, err
}

func (sheetsScheme) sourceDistances(near *nearby.Sources, _ float64) []float64 {
	distances := make([]float64, len(near.Unknowns))
	for k, unknown := range near.Unknowns {
		distances[k] = unknown.Distance
	}
	return distances
}

func (sheetsScheme) boundaryTerm() *csr.Matrix             { return nil }
func (sheetsScheme) gradient(u *heat.Field) band.Vectors   { return u.Gradient() }
func (s sheetsScheme) divergence(x band.Vectors) []float64 { return s.band.Divergence(x) }
func (sheetsScheme) minWidth() float64                     { return 0 }

// φ is rounded off at a source, so it is matched to the local distance on an annulus round it.
func (s sheetsScheme) sampleExcess(near *nearby.Sources, phi []float64, add func(int32, float64, float64)) {
	const innerWeight = 1e-6 // counts only on a part too small to hold the annulus
	for _, unknown := range near.Unknowns {
		weight := innerWeight
		if d := unknown.Distance / s.band.Dx; d >= localRadius/2.0 && d <= localRadius {
			weight = 1
		}
		add(unknown.Unknown, phi[unknown.Unknown]-unknown.Time, weight)
	}
}
