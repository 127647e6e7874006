package surface

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/surface/internal/format"
)

// Options say how [Open] makes a surface of a file. The zero value suits most files.
type Options struct {
	// Level is the value whose level set is the surface of a volume.
	Level float64
	// Join is the widest gap to bridge in a mesh, in the file's units.
	// Cracks as thin as rounding errors are closed without it.
	Join float64
	// NoRepair keeps a mesh's cuts as the file has them: nothing is welded or stitched.
	NoRepair bool
	// OpenEnds leaves a mask open where it meets the faces of its array.
	OpenEnds bool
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
	return (*Surface)(s.shape().WithNotes(content.Notes)), nil
}

// ReadPoints reads a list of points: a table with x, y and z in each row, an N × 3
// NumPy array, or the vertices of a mesh file.
func ReadPoints(path string) ([]r3.Vec, error) {
	content, err := format.Read(context.Background(), path)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case content.Volume != nil:
		return nil, fmt.Errorf("%s: this is a volume; give a list of points, one \"x y z\" a line", path)
	case content.Numbered:
		return nil, fmt.Errorf("%s: the first column may be x or a row number; name the columns in a first line, such as \"id x y z\"", path)
	}
	return content.Vertices, nil
}

func fromContent(ctx context.Context, c *format.Content, options Options) (*Surface, error) {
	isMesh := c.Volume == nil && !c.IsEmpty()
	if options.Level != 0 && c.Volume == nil {
		c.Notes = append(c.Notes, "ignored the level, which applies only to volumes")
	}
	if options.Join != 0 && !isMesh {
		c.Notes = append(c.Notes, "ignored the gap to join, which applies only to meshes")
	}
	switch {
	case isMesh:
		return fromFaces(ctx, c.Vertices, c.Triangles, c.Polygons, options)
	case c.Volume != nil:
		return fromGrid(ctx, Grid(*c.Volume), options)
	}
	return Cloud(ctx, c.Vertices, c.Normals)
}
