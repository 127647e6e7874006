package pipe

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/spatial/kdtree"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/surface"
)

// heldSurface is a surface, as a result with no solver.
type heldSurface struct {
	*scenes.Result
	spec scenes.Surface // zero unless a name or a formula gives it
}

func (h *heldSurface) shape() *shape.Shape { return (*shape.Shape)(h.Surface) }

func (c *call) keepSurface(s *surface.Surface, err error) error {
	return c.keepAs(scenes.Surface{}, s, err)
}

// keepSpec keeps a surface that a scene can name.
func (c *call) keepSpec(spec scenes.Surface) error {
	s, err := scenes.NewRunner(nil).Surface(c.ctx, spec)
	return c.keepAs(spec, s, err)
}

func (c *call) keepAs(spec scenes.Surface, s *surface.Surface, err error) error {
	if err != nil {
		return err
	}
	held := &heldSurface{scenes.NewResult(scenes.New(scenes.Surface{}), s, nil, nil), spec}
	c.note(held.Notes()...)
	if c.Op != "cut" { // whose warnings were given with the whole surface
		c.warn(held.Warnings()...)
	}
	return keep(c, c.server.surfaces, held)
}

func (c *call) name() string { return string(view[byte](c.request, c.Name)) }

// open also returns what the file holds, from which restore makes the same surface in another process.
func (c *call) open() error {
	path := c.name()
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && !strings.Contains(filepath.Base(path), ".") {
		return fmt.Errorf("%s: no such file; the built-in names are %s", path, strings.Join(surface.BuiltinNames(), ", "))
	}
	if scenes.IsSceneFile(path) {
		return fmt.Errorf("%s is named as a scene: open its surface's own file", path)
	}
	if _, err := scenes.Open(path); err != nil {
		return err
	}
	input, err := surface.Read(c.ctx, path)
	if err != nil {
		return err
	}
	encoded, err := input.MarshalBinary()
	if err == nil {
		add(&c.reply, "input", encoded)
		err = c.keepInput(input, nil)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func (c *call) restore() error {
	input := new(surface.Input)
	return c.keepInput(input, input.UnmarshalBinary(view[byte](c.request, c.Input)))
}

func (c *call) keepInput(input *surface.Input, err error) error {
	if err != nil {
		return err
	}
	return c.keepSurface(input.Surface(c.ctx, c.Options))
}

// builtin makes the surface of a name. With no name, it lists the names.
func (c *call) builtin() error {
	if c.Name == 0 {
		c.reply.Names = surface.BuiltinNames()
		return nil
	}
	return c.keepSpec(scenes.Surface{Builtin: c.name()})
}

func (c *call) implicit() error {
	return c.keepSpec(scenes.Surface{Implicit: c.Formula, Bounds: c.Bounds})
}

func (c *call) remesh() error {
	spec := c.surface.spec
	if spec != (scenes.Surface{}) {
		spec.MeshEdge = c.MeshEdge
	}
	s, err := c.surface.Surface.Remeshed(c.ctx, c.MeshEdge)
	return c.keepAs(spec, s, err)
}

func (c *call) cloud() error {
	return c.keepSurface(surface.Cloud(c.ctx, view[r3.Vec](c.request, c.Vertices), view[r3.Vec](c.request, c.Normals)))
}

func (c *call) volume() error {
	frame := view[r3.Vec](c.request, c.Frame)
	values := view[float32](c.request, c.Samples)
	if c.Known != 0 {
		all := slices.Repeat([]float32{float32(math.NaN())}, c.Size[0]*c.Size[1]*c.Size[2])
		for i, place := range view[int32](c.request, c.Known) {
			all[place] = values[i]
		}
		values = all
	}
	return c.keepInput(surface.VolumeInput(surface.Grid{Size: c.Size, Values: values, Axes: [3]r3.Vec(frame), Origin: frame[3]}))
}

func (c *call) mesh() error {
	input, err := surface.MeshInput(view[r3.Vec](c.request, c.Vertices), c.polygons())
	if err != nil {
		return err
	}
	s, err := input.Surface(c.ctx, c.Options)
	if err != nil {
		return err
	}
	file := (*shape.Shape)(s).Origin().File
	if cellOf := view[int32](c.request, c.CellOf); cellOf != nil {
		file.Cells, file.CellOf = c.Cells, slices.Clone(file.CellOf)
		for i, face := range file.CellOf {
			file.CellOf[i] = cellOf[face]
		}
	}
	for _, d := range c.Arrays {
		file.Arrays = append(file.Arrays, c.array(d))
	}
	return c.keepSurface((*surface.Surface)((*shape.Shape)(s).WithFile(file, nil)), nil)
}

func (c *call) polygons() [][]int32 {
	corners, counts := view[int32](c.request, c.Corners), view[int32](c.request, c.Counts)
	polygons := make([][]int32, len(counts))
	for i, n := range counts {
		polygons[i], corners = corners[:n:n], corners[n:]
	}
	return polygons
}

func (c *call) cut() error {
	var union surface.Region
	for _, p := range c.Regions {
		region := c.region(p)
		union.Vertices, union.Triangles = append(union.Vertices, region.Vertices...), append(union.Triangles, region.Triangles...)
	}
	if c.Keep {
		return c.keepSurface(c.surface.Surface.Keep(union))
	}
	return c.keepSurface(c.surface.Surface.Exclude(union))
}

// info is what describe tells beside the arrays.
type info struct {
	Area       float64  `json:"area"`
	Units      string   `json:"units"`
	Cells      int      `json:"cells"` // the faces of the input
	Notes      []string `json:"notes"`
	Format     string   `json:"format"`
	TakesPairs bool     `json:"takesPairs"` // two floats are a point, and not two vertices
}

func (c *call) describe() error {
	s, origin := c.surface.Surface, c.surface.shape().Origin()
	faces := c.surface.Faces()
	if s.IsCloud() {
		faces = facesOfCloud(s)
	}
	inputFaces, cells := make([]int32, len(faces)), origin.File.Cells
	for t := range inputFaces {
		if inputFaces[t] = int32(t); origin.InputFace != nil {
			inputFaces[t] = origin.File.Cell(origin.InputFace[t])
		}
	}
	if origin.InputFace == nil {
		cells = len(faces)
	}
	add(&c.reply, "vertices", s.Vertices())
	add(&c.reply, "faces", faces)
	add(&c.reply, "inputFaces", inputFaces)
	c.reply.Info = &info{Area: s.Area(), Units: origin.File.Units, Format: origin.File.Format, Cells: cells, Notes: c.surface.Notes(), TakesPairs: origin.Terrain || s.IsParametric()}
	for _, layer := range c.surface.Layers() {
		if name := layer.Data(); name != "" {
			d, err := s.Data(c.ctx, name)
			if err != nil {
				return err
			}
			c.addData(name, d)
		}
	}
	return nil
}

// facesOfCloud returns the triangles that are measured on, with the cloud's nearest point for each corner. Smoothing may have moved the corners.
func facesOfCloud(s *surface.Surface) [][3]int32 {
	numbers, points := map[r3.Vec]int32{}, kdtree.Points{}
	for i, p := range slices.Backward(s.Vertices()) {
		numbers[p], points = int32(i), append(points, kdtree.Point{p.X, p.Y, p.Z})
	}
	tree := sync.OnceValue(func() *kdtree.Tree { return kdtree.New(points, false) })
	corners, faces := s.Triangles()
	nearest := make([]int32, len(corners))
	for i, p := range corners {
		if _, isPoint := numbers[p]; !isPoint {
			found, _ := tree().Nearest(kdtree.Point{p.X, p.Y, p.Z})
			xyz, _ := found.(kdtree.Point)
			p = r3.Vec{X: xyz[0], Y: xyz[1], Z: xyz[2]}
		}
		nearest[i] = numbers[p]
	}
	renumbered := make([][3]int32, len(faces))
	for i, face := range faces {
		renumbered[i] = [3]int32{nearest[face[0]], nearest[face[1]], nearest[face[2]]}
	}
	return renumbered
}

func (c *call) tape() error {
	via, err := c.positions(*c.At)
	if err != nil {
		return err
	}
	tape := scenes.Tape{Closed: c.Closed, Tighten: c.Tighten, Plane: c.Direction, Direction: c.Vector, Length: c.Length}
	for _, p := range via {
		tape.Via = append(tape.Via, scenes.Point(p))
	}
	laid, err := c.surface.WithContext(c.ctx).Lay(tape, false)
	if err != nil {
		return err
	}
	c.addPath(laid.Path)
	c.warn(note.Warnings(laid.Notes)...)
	return laid.Err
}
