package band

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/morton"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	// maxCells is the most cells that a surface may span.
	maxCells = 1<<morton.Bits - 4*margin
	// maxUnknowns keeps every index within an int32.
	maxUnknowns = 100_000_000
	// maxMemoryShare is how much of the memory a band may be expected to take. The rest is for the mesh and the results.
	maxMemoryShare = 0.8
	// bytesPerUnknown bounds the peak memory of set-up and one solve.
	bytesPerUnknown = 700
	// These bound the fragments, the parts of faces in each cell. Slivers have many, whatever their area.
	bytesPerFragment, maxFragments = 40, math.MaxInt32 / 2
	// proxyEdge is the edge, in cells, of the mesh laid along a smooth surface. Finer is closer, and slower to trace on.
	proxyEdge = 1.5
)

// Density is the number of unknowns that a kind of band has per cell of area, and per cell of boundary.
type Density struct{ area, boundary float64 }

// SheetsDensity is that of [Sheets], for a surface at no special angle to the grid.
var SheetsDensity = Density{5.8, 9}

// TubeDensity is that of [NewTube], whose radius is √17 cells, or √13 in the plane.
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

// proxy returns the proxy mesh for a Δx. First it refuses one that is too fine for the memory, or coarser than the whole surface.
func (d Density) proxy(ctx context.Context, s *shape.Shape, dx float64) (shape.Proxy, error) {
	most := min(maxUnknowns, float64(memory.Total())*maxMemoryShare/bytesPerUnknown)
	if finest := d.Dx(s, most); dx < finest {
		return shape.Proxy{}, fmt.Errorf("Δx = %s is too fine: it needs about %s unknowns and %s cells across; the finest that fits is %s",
			numeral.Short(dx, 6), numeral.About(d.Unknowns(s, dx)), numeral.About(r3.Norm(s.Bounds().Size())/dx), numeral.Short(finest*1.01, 3))
	}
	if size := r3.Norm(s.Bounds().Size()); !(dx <= size) {
		return shape.Proxy{}, fmt.Errorf("Δx = %s is too coarse: the whole surface is %s across", numeral.Short(dx, 6), numeral.Short(size, 3))
	}
	if err := checkFragments(s, dx, maxMemoryShare*float64(memory.Total())-bytesPerUnknown*d.Unknowns(s, dx)); err != nil {
		return shape.Proxy{}, err
	}
	return s.Proxy(ctx, proxyEdge*dx)
}

// checkFragments refuses a Δx at which a mesh's long edges would cross more cells than fit in the room that the unknowns leave.
func checkFragments(s *shape.Shape, dx, room float64) error {
	m := s.Base().Mesh
	// The unknowns' own estimate allows for the few fragments that well-shaped faces have.
	most := min(maxFragments, room/bytesPerFragment+s.Area()/(dx*dx))
	if size := m.Bounds().Size(); s.Base().IsSmooth() || float64(len(m.Faces))*(size.X+size.Y+size.Z)/dx < most {
		return nil
	}
	length := parallel.Sum(len(m.Faces), 1<<13, func(lo, hi int) (sum float64) {
		for face := lo; face < hi; face++ {
			box := vec.BoxOf(m.Triangle(int32(face)))
			sum += box.Size().X + box.Size().Y + box.Size().Z // a sliver enters a cell at each plane of the grid
		}
		return sum
	})
	if length/dx > most {
		return fmt.Errorf("Δx = %s is too fine for a mesh with such long, thin faces: they would cross %s cells; the finest that fits is about %s, or use the exact method",
			numeral.Short(dx, 6), numeral.About(length/dx), numeral.Short(1.1*length/most, 2))
	}
	return nil
}

// BentShare estimates the share of the surface where a stencil holds normals whose cosine is below the given one.
// Two sheets that face each other count as bent.
func (b *Band) BentShare(cosine float64) float64 {
	const samples = 512 // the share is then good to about 0.02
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
