package solver

import (
	"fmt"
	"math"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

const (
	// maxUnresolved is the share of a surface that may be finer than the grid without a warning.
	// On scanned meshes, stray errors of several percent set in there.
	maxUnresolved = 0.25
	// fewCells is too small an area for any shape.
	fewCells = 250
	// maxBoundaryShare is how much of a surface may be within a cell of its boundary under Paper. On a strip its error passes 3% there.
	maxBoundaryShare = 0.12
)

// coarseness returns a warning if Δx is too coarse for the surface.
func (s *Solver) coarseness() string {
	if share := s.unresolved(); share > maxUnresolved {
		// The share goes about as Δx, until it nears 1.
		finer := s.Dx() * maxUnresolved * (1.1 - share) / 1.5 / share
		advice := fmt.Sprintf("Δx = %.3g is too coarse for this shape: %.0f%% of it folds or bends sharply within a few cells; try Δx = %.2g",
			s.Dx(), 100*share, max(finer, s.Dx()/4))
		if s.options.Method == Paper {
			advice += ", or the refined method, which keeps close sheets apart"
		}
		return advice
	}
	if s.surface.Area() < fewCells*s.Dx()*s.Dx() {
		return fmt.Sprintf("Δx = %.3g is too coarse: the surface spans only a few cells; try Δx = %.2g", s.Dx(), math.Sqrt(s.surface.Area()/(10*fewCells)))
	}
	if share := (*shape.Shape)(s.surface).BoundaryLength() * s.Dx() / s.surface.Area(); s.options.Method == Paper && share > maxBoundaryShare {
		return fmt.Sprintf("Δx = %.3g is too coarse for the paper's boundary conditions on so narrow a surface; try Δx = %.2g, or the refined method",
			s.Dx(), s.Dx()*maxBoundaryShare/share/1.5)
	}
	return ""
}
