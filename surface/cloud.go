package surface

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/surface/internal/cloud"
)

// Cloud returns the surface that some points sample. They may be noisy, uneven
// and repeated, and the surface may be open. Normals may be nil; whichever way
// they face, they keep apart two sheets that are closer than the points' spacing.
func Cloud(ctx context.Context, points, normals []r3.Vec) (*Surface, error) {
	const mostPoints, furthest = 100_000_000, 1e40
	if len(points) > mostPoints {
		return nil, fmt.Errorf("the cloud has %d points, and the limit is %d; thin it out", len(points), mostPoints)
	}
	const bytesPerPoint = 520 // at the peak of the reconstruction
	if err := memory.Check(len(points), bytesPerPoint, "points"); err != nil {
		return nil, fmt.Errorf("%w; thin the cloud out, or use a larger machine", err)
	}
	if len(normals) == 0 {
		normals = nil
	} else if len(normals) != len(points) {
		return nil, fmt.Errorf("the cloud has %d points but %d normals; give one for each point, or none", len(points), len(normals))
	}
	for i, p := range points {
		if !(max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)) <= furthest) {
			return nil, fmt.Errorf("point %d of the cloud is (%g, %g, %g); remove it, or give coordinates within ±%g", i, p.X, p.Y, p.Z, furthest)
		}
	}
	found, err := cloud.Reconstruct(ctx, points, normals)
	if err != nil {
		return nil, err
	}
	origin := shape.Origin{Vertices: slices.Clone(points), Cloud: true, Normals: found.Normals}
	if found.Noise > 0 {
		origin.Notes = append(origin.Notes, note.Newf(note.Input, "smoothed away noise of about %.2g", found.Noise))
	}
	if found.Strays > 0 {
		origin.Notes = append(origin.Notes, note.Newf(note.Input, "points far from the surface (%d) take the distance of their closest point on it", found.Strays))
	}
	sh, err := shape.FromMesh(trimesh.New(found.Vertices, found.Faces), origin)
	return (*Surface)(sh), err
}
