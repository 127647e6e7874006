package surface

import (
	"context"
	"fmt"
	"math"

	"github.com/cphm-go/cphm/surface/internal/format"
	"github.com/cphm-go/cphm/surface/internal/repair"
)

// Options say how [Open] makes a surface of a file. The zero value suits most files.
type Options struct {
	// Level is the value whose level set is the surface of a volume.
	Level float64
	// Join is the widest gap to bridge in a mesh, in the file's units.
	// Cracks as thin as rounding errors are closed without it.
	Join float64
}

// Open reads a mesh (STL, OBJ, PLY, OFF), a point cloud (XYZ, CSV, PTS, or a mesh
// file with no faces) or a volume (NRRD, NumPy's .npy). It tells the format from
// the content, and repairs a mesh as [Mesh] does.
func Open(ctx context.Context, path string, options Options) (*Surface, error) {
	if !(options.Join >= 0) || math.IsInf(options.Join, 0) {
		return nil, fmt.Errorf("the gap to join is %g; give a length of 0 or more", options.Join)
	}
	content, err := format.Read(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s, err := fromContent(ctx, content, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func fromContent(ctx context.Context, c *format.Content, options Options) (*Surface, error) {
	return mend(ctx, repair.Input{Vertices: c.Vertices, Triangles: c.Triangles, Polygons: c.Polygons, Gap: options.Join}, c.Notes)
}
