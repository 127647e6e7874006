package band

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/morton"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	// maxCells is the most cells that a surface may span.
	maxCells = 1<<morton.Bits - 4*margin
	// maxUnknowns keeps every index within an int32.
	maxUnknowns = 100_000_000
	// bytesPerUnknown bounds the peak memory of set-up and one solve.
	bytesPerUnknown = 700
	// proxyEdge is the edge, in cells, of the mesh laid along a smooth surface. Finer is closer, and slower to trace on.
	proxyEdge = 1.5
)

// Density is the number of unknowns that a kind of band has per cell of area, and per cell of boundary.
type Density struct{ area, boundary float64 }

// SheetsDensity is that of [Sheets], for a surface at no special angle to the grid.
var SheetsDensity = Density{5.8, 9}

// TubeDensity is that of [NewTube].
func TubeDensity(s *shape.Shape) Density {
	if s.Origin().Planar {
		return Density{1, math.Sqrt(13)}
	}
	return Density{2 * math.Sqrt(17), math.Pi * 17 / 2}
}

// Unknowns estimates the size of the band.
func (d Density) Unknowns(s *shape.Shape, dx float64) float64 {
	return (d.area*s.Area()/dx + d.boundary*s.BoundaryLength()) / dx
}

// Dx is the inverse of Unknowns, as far as the grid's extent allows.
func (d Density) Dx(s *shape.Shape, unknowns float64) float64 {
	boundary := d.boundary * s.BoundaryLength()
	return max((boundary+math.Sqrt(boundary*boundary+4*unknowns*d.area*s.Area()))/(2*unknowns), r3.Norm(s.Bounds().Size())/maxCells)
}

// proxy mesh refuses a Δx that is out of all measure, before anything is allocated for it.
func (d Density) proxy(ctx context.Context, s *shape.Shape, dx float64) (shape.Proxy, error) {
	most := min(maxUnknowns, float64(memory.Total())*0.8/bytesPerUnknown)
	if finest := d.Dx(s, most); dx < finest {
		return shape.Proxy{}, fmt.Errorf("Δx = %g is too fine: it needs about %.3g unknowns and %.3g cells across; the finest that fits is %.3g",
			dx, d.Unknowns(s, dx), r3.Norm(s.Bounds().Size())/dx, finest*1.01)
	}
	if size := r3.Norm(s.Bounds().Size()); !(dx <= size) {
		return shape.Proxy{}, fmt.Errorf("Δx = %g is too coarse: the whole surface is %.3g across", dx, size)
	}
	return s.Proxy(ctx, proxyEdge*dx)
}

// BentShare estimates the share of the surface where a stencil holds normals whose cosine is below the given one.
// Two sheets that face each other count as bent.
func (b *Band) BentShare(cosine float64) float64 {
	const samples = 512 // good to about 2%
	return parallel.Sum(samples, samples/8, func(lo, hi int) (bent float64) {
		for k := lo; k < hi; k++ {
			unknown := k * b.Size() / samples
			facesAway := func(j int32) bool { return !b.Surface.Mesh.Facing(b.Closest[unknown].Face, b.Closest[j].Face, cosine) }
			if slices.ContainsFunc(b.Stencils[b.Owners[unknown]][:], facesAway) {
				bent++
			}
		}
		return bent
	}) / samples
}
