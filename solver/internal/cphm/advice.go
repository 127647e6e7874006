package cphm

import (
	"fmt"
	"math"

	"github.com/cphm-go/cphm/internal/sys/note"
)

const (
	// unresolvedCosine is that of the angle between two normals in a stencil, past which the grid does not
	// resolve the surface. It is a little more than a right angle, so that a box gets no warning.
	unresolvedCosine = -0.1
	// sharpCosine is that of the angle, about 45°, past which a bend counts as a crease.
	sharpCosine = 0.7
	// maxUnresolved is the share of a surface that may be finer than the grid without a warning.
	// On scanned meshes, stray errors of several percent set in there.
	maxUnresolved = 0.25
	// minArea, in cells², is the least area on which the grid resolves any shape.
	minArea = 250
	// adviceMargin is how much finer an advised Δx is than one that would just pass.
	adviceMargin = 1.5
)

func (o *operators) HasSharpBends() bool { return o.band.BentShare(sharpCosine) > 0 }

func (o *operators) Warnings() []note.Note {
	dx, area := o.band.Dx, o.surface.Area()
	if share := o.unresolved(); share > maxUnresolved {
		// The share is about proportional to Δx. Near 1 it saturates, so there the advice is finer still.
		finer := dx * maxUnresolved * (1.1 - share) / adviceMargin / share
		return o.tooCoarse(fmt.Sprintf(" for this shape: %.0f%% of it folds or bends sharply within a few cells", 100*share), max(finer, dx/4), o.kind.ifUnresolved)
	}
	if area < minArea*dx*dx {
		return o.tooCoarse(": the surface spans only a few cells", math.Sqrt(area/(10*minArea)), "")
	}
	if width := 2 * area / o.surface.BoundaryLength(); width < o.scheme.minWidth()*dx {
		return o.tooCoarse(" for the paper's boundary conditions on so narrow a surface", width/o.scheme.minWidth()/adviceMargin, ", or the refined method")
	}
	return nil
}

func (o *operators) tooCoarse(why string, finer float64, otherwise string) []note.Note {
	warning := note.Warningf(note.Accuracy, "Δx = %.3g is too coarse%s; try Δx = %.2g%s", o.band.Dx, why, finer, otherwise)
	warning.TryDx = finer
	return []note.Note{warning}
}
