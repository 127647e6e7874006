package pipe

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// drawn gives a mesh that is fine enough to draw the surface on, and a field's values at its vertices.
func (c *call) drawn() error {
	vertices, faces := c.surface.Surface.Triangles()
	if c.field != nil {
		var points solver.Points
		points, faces = c.field.Solver.Mesh()
		vertices = points.Positions()
		add(&c.reply, "values", c.field.Field.Distances(points))
		add(&c.reply, "sources", c.field.markers())
		c.reply.Names = []string{map[bool]string{false: "Distance", true: "Travel time"}[c.field.isTime()]}
	}
	add(&c.reply, "vertices", vertices)
	add(&c.reply, "faces", faces)
	return nil
}

func (f *heldField) isTime() bool {
	return f.Scene.IsTime() || f.held.problem.Options.SpeedData != nil || f.held.problem.Options.FibreData != nil || f.request.StartTimes != 0
}

func (f *heldField) markers() (markers []r3.Vec) {
	sources, _ := f.sceneSources()
	for _, source := range sources {
		if source.Point != nil {
			markers = append(markers, f.Surface.Closest(r3.Vec(*source.Point)))
		} else if source.Vertex != nil {
			markers = append(markers, f.Surface.Vertices()[*source.Vertex])
		}
	}
	return markers
}

// sceneSources returns the sources as a scene has them. Each region becomes an array.
func (f *heldField) sceneSources() (sources []scenes.Source, arrays []surface.Data) {
	solve := &call{request: f.request, surface: f.held.surface}
	vertices, faces := f.Surface.Triangles()
	for _, p := range f.request.Sources {
		switch p.Kind {
		case "boundary":
			sources = append(sources, scenes.BoundarySource())
		case "curve":
			corners, _ := solve.positions(p) // the solve has taken them
			sources = append(sources, scenes.CurveSource(corners))
		case "region":
			region := solve.region(p)
			mask := surface.Data{Name: "source_" + strconv.Itoa(len(sources)), Integer: true, Components: 1, OnFaces: len(region.Triangles) > 0}
			mask.Values = make([]float64, map[bool]int{false: len(f.Surface.Vertices()), true: len(faces)}[mask.OnFaces])
			for _, member := range map[bool][]int{false: region.Vertices, true: region.Triangles}[mask.OnFaces] {
				mask.Values[member] = 1
			}
			sources, arrays = append(sources, scenes.RegionSource(mask.Name)), append(arrays, mask)
		default:
			for _, v := range view[int](f.request, p.Vertices) {
				sources = append(sources, scenes.VertexSource(v))
			}
			for _, point := range view[r3.Vec](f.request, p.Points) {
				sources = append(sources, scenes.PointSource(point))
			}
			for _, point := range solve.surfacePoints(p) {
				var at r3.Vec
				for k, weight := range point.Barycentric {
					at = r3.Add(at, r3.Scale(weight, vertices[faces[point.Face][k]]))
				}
				sources = append(sources, scenes.PointSource(at))
			}
		}
	}
	for i, start := range view[float64](f.request, f.request.StartTimes) {
		sources[i].Start = start
	}
	return sources, arrays
}

// save writes a field in any format that the solve command does, or as a scene.
func (c *call) save() error {
	path, result := c.name(), c.field.WithContext(c.ctx)
	sources, _ := c.field.sceneSources()
	options := export.Options{Labels: len(sources) > 1}
	result.Scene.Sources = slices.DeleteFunc(sources, func(s scenes.Source) bool { return s.Region != "" }) // whose arrays are in no file
	var fillErr, structureErr error
	options.Fill, fillErr = export.ParseFill(c.Fill)
	options.Structure, structureErr = export.ParseStructure(c.Structure)
	if err := cmp.Or(fillErr, structureErr); err != nil {
		return err
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".json":
		return c.saveScene(path)
	case ".glb":
		return result.ExportModel(path, scenes.Distance)
	case ".stl":
		return result.ExportSurface(path)
	case ".obj":
		return result.ExportPolar(path)
	}
	notes, err := result.Save(path, options)
	for _, n := range notes {
		c.note(n.Spelled(func(setting string) string { return setting + "=" }).Text)
	}
	return err
}

// saveScene also writes the surface beside the scene, with the regions, speeds and fibres that it needs, unless a name or a formula gives it.
func (c *call) saveScene(path string) error {
	beside, spec := strings.TrimSuffix(path, filepath.Ext(path))+"-surface.vtp", c.surface.spec
	sources, arrays := c.field.sceneSources()
	settings, options := c.field.Scene.Settings, c.solver.problem.Options
	for _, medium := range []struct {
		name string
		data *surface.Data
		from *string
	}{{"cphm_speed", options.SpeedData, &settings.SpeedFrom}, {"cphm_fibres", options.FibreData, &settings.FibresFrom}} {
		if medium.data != nil {
			array := *medium.data
			array.Name, *medium.from = medium.name, medium.name
			arrays = append(arrays, array)
		}
	}
	if spec == (scenes.Surface{}) || arrays != nil {
		s := c.surface.Surface
		if c.surface.shape().Base().IsSmooth() && !s.IsCloud() {
			c.warn("the scene has the mesh that stands for this surface, so its distances will differ slightly")
		}
		spec = scenes.Surface{File: beside, Repair: scenes.NoRepair}
		data := export.Data{Vertices: s.Vertices(), Faces: c.surface.Faces(), Arrays: append(arrays, s.Arrays()...)}
		data.Distances = c.field.Field.Distances(c.field.Solver.Vertices())
		if err := export.Field(beside, data); err != nil {
			return err
		}
	}
	scene := scenes.New(spec)
	scene.Sources, scene.Signed, scene.Settings, scene.Camera.Up = sources, c.field.Scene.Signed, settings, cmp.Or(render.Axis(c.What), render.Z)
	return scene.Save(path)
}
