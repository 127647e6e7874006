package scenes

import (
	"errors"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
)

// slice returns the band with a layer's values, or nil if the field has no grid.
func (r *Result) slice(show Layer) *render.Slice {
	r.made.mutex.Lock()
	defer r.made.mutex.Unlock()
	if r.made.band == nil && r.traits().HasGrid() {
		r.made.band = r.Field.Band()
	}
	band := r.made.band
	if band == nil {
		return nil
	}
	values := map[Layer][]float64{Delta: band.Delta, LogHeat: band.LogHeat, Directions: band.LogHeat, Divergence: band.Divergence}
	if !r.Scene.Signed { // the grid holds no signs
		values[Distance], values[Band] = band.Distance, band.Distance
	}
	return &render.Slice{Band: band, Values: values[show]}
}

// ExportBand writes the nodes, stages and matrices of the paper's method, for MATLAB and SciPy.
// If the result is by another method, the scene is solved again at the same Δx. It returns the result that it wrote.
func (r *Result) ExportBand(path string) (_ *Result, err error) {
	switch {
	case r.Field == nil:
		return nil, errNoSource
	case r.Scene.IsTime():
		return nil, errors.New("the band's matrices are those of plain distance: leave out the speed and the start times")
	}
	if plan := r.Plan(); plan.Method != solver.Paper {
		paper := r.problem.By(solver.Paper)
		paper.Options.Dx, paper.Options.SourceWidth, paper.Options.TimeStep = plan.Dx, plan.SourceWidth, plan.TimeStep
		if r, err = r.solvedBy(r.context(), paper); err != nil {
			return nil, err
		}
	}
	if err := r.checkOutput(path); err != nil {
		return nil, err
	}
	return r, export.Band(path, r.Field.Band())
}
