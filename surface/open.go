package surface

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/surface/internal/format"
)

// Options say how [Open] makes a surface of a file. The zero value suits most files.
type Options struct {
	// Level is the value whose level set is the surface of a volume.
	Level float64
	// Label picks the label of a volume whose surface is wanted, by its number or its name.
	// Several may be given, parted by commas. Level is then ignored.
	Label string
	// Join is the widest gap to bridge in a mesh, in the file's units.
	// Cracks as thin as rounding errors are closed without it.
	Join float64
	// NoRepair keeps a mesh's cuts as the file has them: nothing is welded or stitched.
	NoRepair bool
	// OpenEnds leaves a mask open where it meets the faces of its array.
	OpenEnds bool
	// Spacing is the width of the cells of a grid of heights whose file does not give it. The default is 1.
	Spacing float64
}

// Open reads a mesh (STL, OBJ, PLY, OFF, VTK, GIFTI, FreeSurfer, glTF, 3MF), a point cloud
// (XYZ, CSV, PTS, LAS, or a mesh file with no faces), a volume (NRRD, NIfTI, MGH, MRC, NumPy's .npy) or terrain
// (ESRI's .asc, a 2-D .npy, or a table of points on a lattice). It tells the format from the content, and repairs a mesh as [Mesh] does.
func Open(ctx context.Context, path string, options Options) (*Surface, error) {
	if err := options.validate(); err != nil {
		return nil, err
	}
	input, err := Read(ctx, path)
	if err != nil {
		return nil, err
	}
	s, err := fromFile(ctx, &input.content, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func (o Options) validate() error {
	if !(o.Join >= 0) || math.IsInf(o.Join, 0) {
		return fmt.Errorf("the gap to join is %g; give a length of 0 or more", o.Join)
	}
	if !(o.Spacing >= 0) || math.IsInf(o.Spacing, 0) {
		return fmt.Errorf("the spacing is %g; give a positive length", o.Spacing)
	}
	return nil
}

// fromFile is fromContent, with the file's arrays and notes. It uses the content up.
func fromFile(ctx context.Context, c *format.Content, options Options) (*Surface, error) {
	s, err := fromContent(ctx, c, options)
	if err != nil {
		return nil, err
	}
	return (*Surface)(s.shape().WithFile(c.File, note.Of(note.Input, c.Notes, c.Warnings))), nil
}

func fromContent(ctx context.Context, c *format.Content, options Options) (*Surface, error) {
	isMesh := c.Volume == nil && !c.IsEmpty()
	if options.Level != 0 && c.Volume == nil {
		c.Notes = append(c.Notes, "ignored the level, which applies only to volumes")
	}
	if options.Label != "" && c.Volume == nil {
		return nil, errors.New("a label picks a part of a volume, and this is none; to measure on a labelled part of a mesh, keep that region")
	}
	if options.Join != 0 && !isMesh {
		c.Notes = append(c.Notes, "ignored the gap to join, which applies only to meshes")
	}
	if lacksSpacing := c.Lattice != nil && c.Lattice.LacksSpacing; options.Spacing != 0 && !lacksSpacing {
		c.Notes, options.Spacing = append(c.Notes, "ignored the spacing, which applies only to a .npy of heights"), 0
	} else if options.Spacing == 0 && lacksSpacing {
		c.Notes = append(c.Notes, "the array was taken for heights, in cells 1 wide; --cell-width gives another width")
	}
	switch {
	case c.Lattice != nil:
		return fromLattice(c, options.Spacing)
	case isMesh:
		return fromFaces(ctx, c.Vertices, c.Triangles, c.Polygons, options)
	case c.Volume != nil:
		return fromVolume(ctx, c, options)
	}
	s, err := Cloud(ctx, c.Vertices, c.Normals)
	if doubt := degreesDoubt(vec.BoxOf(c.Vertices...), maxScanRelief); doubt != "" && err == nil {
		c.Warnings = append(c.Warnings, doubt)
	} else if doubt != "" && ctx.Err() == nil {
		return nil, fmt.Errorf("%w; %s", err, doubt)
	}
	return s, err
}
