package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/solver/internal/method"
	"github.com/cphm-go/cphm/surface"
)

// Region is a source all over a region: the distance is zero on it. Its vertices that are in no face do not count.
func Region(region surface.Region) Source {
	region = surface.Region{Vertices: slices.Clone(region.Vertices), Triangles: slices.Clone(region.Triangles)}
	return Source{kind: regionSource, place: func(p *placement) error {
		listed, inside, err := p.members(region)
		if err != nil {
			return err
		}
		if !slices.Contains(listed, true) && !slices.Contains(inside, true) {
			return errors.New("the source region has no place on the surface")
		}
		p.placeOutline(listed, inside)
		return nil
	}}
}

// members returns which vertices of the base mesh a region lists, and which faces it covers.
func (p *placement) members(region surface.Region) (listed, inside []bool, err error) {
	base, origin, vertices := p.shape.Base().Mesh, p.shape.Origin(), p.shape.Vertices()
	listed, inside = make([]bool, len(base.Vertices)), make([]bool, len(base.Faces))
	for _, i := range region.Vertices {
		switch {
		case i < 0 || i >= len(vertices):
			return nil, nil, fmt.Errorf("there is no vertex %d: the surface has vertices 0 to %d", i, len(vertices)-1)
		case origin.Vertices == nil:
			listed[i] = true
		case origin.MeshVertex == nil: // a cloud's point stands for the nearest vertex
			corners := base.Faces[base.Closest(vertices[i]).Face]
			listed[slices.MinFunc(corners[:], func(a, b int32) int {
				return cmp.Compare(vec.Chord(base.Vertices[a], vertices[i]), vec.Chord(base.Vertices[b], vertices[i]))
			})] = true
		case origin.MeshVertex[i] >= 0:
			listed[origin.MeshVertex[i]] = true
		}
	}
	for face, v := range base.Faces {
		inside[face] = listed[v[0]] && listed[v[1]] && listed[v[2]]
	}
	for _, face := range region.Triangles {
		if face < 0 || face >= len(inside) {
			return nil, nil, fmt.Errorf("there is no face %d: the surface has faces 0 to %d", face, len(inside)-1)
		}
		inside[face] = true
	}
	return listed, inside, nil
}

// placeOutline puts seeds where a region meets the faces outside it, and records what lies within.
func (p *placement) placeOutline(listed, inside []bool) {
	base := p.shape.Base().Mesh
	if p.interior == nil {
		p.interior = &interior{
			base: base, onBase: base == p.proxy.Mesh,
			faces: slices.Repeat([]int32{-1}, len(base.Faces)), fans: slices.Repeat([]int32{-1}, len(base.Fans().Corners)),
		}
	}
	parts, count := base.Parts()
	hasSeed, touched := make([]bool, count), make([]bool, len(p.interior.fans))
	onFace := func(face int32) func(r3.Vec) trimesh.SurfacePoint {
		return func(x r3.Vec) trimesh.SurfacePoint {
			return p.proxy.From(base, trimesh.SurfacePoint{At: x, Face: face})
		}
	}
	for h := range int32(3 * len(base.Faces)) {
		face, fan := h/3, base.Fans().Of(h)
		if inside[face] || listed[base.Tail(h)] {
			p.interior.add(h, inside[face], p.source)
		}
		if inside[face] {
			continue
		}
		isOutline := listed[base.Tail(h)] && listed[base.Tail(trimesh.Next(h))]
		for twin := range base.Twins(h) {
			isOutline = isOutline || inside[twin/3]
		}
		a, b, _ := base.Corners(h)
		if isOutline {
			p.projectCurve(onFace(face)(a), onFace(face)(b), onFace(face))
			hasSeed[parts[face]] = true
		} else if listed[base.Tail(h)] && !touched[fan] {
			p.add(trimesh.Seed{SurfacePoint: onFace(face)(a)})
			hasSeed[parts[face]], touched[fan] = true, true
		}
	}
	for face, part := range parts { // a part that is all inside has no outline
		if inside[face] && !hasSeed[part] {
			p.add(trimesh.Seed{SurfacePoint: onFace(int32(face))(base.Centroid(int32(face)))})
			hasSeed[part], p.lacksBorder = true, true
		}
	}
}

// interior is the faces and vertices of the base mesh that lie in a source region, each with the first such source, or -1.
type interior struct {
	base        *trimesh.Mesh
	onBase      bool // surface points are given on that mesh
	faces, fans []int32
}

func (in *interior) add(corner int32, withFace bool, source int32) {
	if fan := in.base.Fans().Of(corner); in.fans[fan] < 0 {
		in.fans[fan] = source
	}
	if withFace && in.faces[corner/3] < 0 {
		in.faces[corner/3] = source
	}
}

// sourceAt returns the source whose region holds a point, or -1.
func (in *interior) sourceAt(p trimesh.SurfacePoint) int32 {
	if !in.onBase {
		p = in.base.Closest(p.At)
	}
	if corner, ok := in.base.CornerAt(p); ok {
		return in.fans[in.base.Fans().Of(corner)]
	}
	return in.faces[p.Face]
}

// regionField is the distance from the regions' outlines, made zero within them.
type regionField struct {
	outside method.Field
	*interior
	starts []float64 // by source, or nil
}

func (f regionField) start(source int32) float64 {
	if f.starts == nil || source < 0 {
		return 0
	}
	return f.starts[source]
}

// sourcesAt returns the source whose region holds each point, or -1 if there is none, or another arrives before it starts.
func (f regionField) sourcesAt(ctx context.Context, points []trimesh.SurfacePoint) []int32 {
	sources, arrivals := method.Map(ctx, points, f.sourceAt), make([]float64, len(points))
	method.Fill(ctx, arrivals, points, f.outside.Distances, func(i int) bool { return f.start(sources[i]) > 0 })
	for i, arrival := range arrivals {
		if arrival < f.start(sources[i]) {
			sources[i] = -1
		}
	}
	return sources
}

// readOutside gives each point within a region a value for its source, and reads the field at the others.
func readOutside[V method.Value](ctx context.Context, f regionField, points []trimesh.SurfacePoint, within func(source int32) V, read method.Reader[V]) []V {
	sources, values := f.sourcesAt(ctx, points), make([]V, len(points))
	for i, source := range sources {
		values[i] = within(source)
	}
	method.Fill(ctx, values, points, read, func(i int) bool { return sources[i] < 0 })
	return values
}

func (f regionField) Distances(ctx context.Context, points []trimesh.SurfacePoint) []float64 {
	return readOutside(ctx, f, points, f.start, f.outside.Distances)
}

func (f regionField) Labels(ctx context.Context, points []trimesh.SurfacePoint) []int32 {
	return readOutside(ctx, f, points, func(source int32) int32 { return source }, f.outside.Labels)
}

func (f regionField) Directions(ctx context.Context, points []trimesh.SurfacePoint) []r3.Vec {
	return readOutside(ctx, f, points, func(int32) r3.Vec { return r3.Vec{} }, f.outside.Directions)
}

func (f regionField) Path(ctx context.Context, from trimesh.SurfacePoint) ([]r3.Vec, float64, error) {
	if source := f.sourcesAt(ctx, []trimesh.SurfacePoint{from})[0]; source >= 0 {
		return []r3.Vec{from.At}, f.start(source), nil
	}
	return f.outside.Path(ctx, from)
}
