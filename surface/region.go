package surface

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/note"
)

// Region is a part of a surface: some vertices, with the edges and triangles that have
// no other corners, and some triangles. Both lists count from 0.
type Region struct {
	Vertices  []int    // of [Surface.Vertices]
	Triangles []int    // of [Surface.Triangles]
	Warnings  []string // those of the data that it is from; a cut by it has them among its notes
}

// Region returns where some data is not zero. The name is one that [Surface.Data] knows,
// such as "lh.cortex.label", "lh.aparc.annot=precentral" or "elemTag=3,4".
func (s *Surface) Region(ctx context.Context, name string) (Region, error) {
	d, err := s.Data(ctx, name)
	if err != nil {
		return Region{}, err
	}
	var places []int
	for i := range len(d.Values) / d.Components {
		if slices.ContainsFunc(d.Values[i*d.Components:][:d.Components], func(x float64) bool { return math.Abs(x) > 0 }) {
			places = append(places, i)
		}
	}
	if places == nil {
		return Region{}, fmt.Errorf("%s: the region is empty; name a label that is in use on this surface", name)
	}
	return d.region(places), nil
}

func (d Data) region(places []int) Region {
	if d.OnFaces {
		return Region{Triangles: places, Warnings: d.Warnings}
	}
	return Region{Vertices: places, Warnings: d.Warnings}
}

// notRegion matches the labels that atlases give to what is in none of their parcels. FreeSurfer's own statistics leave out the same.
var notRegion = regexp.MustCompile(`(?i)^(0|\?\?\?|([lr]h?[._-])?(unknown|corpuscallosum)|.*medial_?wall)$`)

// Regions returns the labels that are in use, and the region of each. The value 0 marks no region, unless the file
// gives it a name. Nor do the labels of a cortex's medial wall: "unknown", "corpuscallosum", "Medial_wall" and "???".
func (d Data) Regions() ([]Label, []Region, error) {
	places := map[float64][]int{}
	if d.Labels != nil {
		for i, x := range d.Values {
			if !math.IsNaN(x) {
				places[x] = append(places[x], i)
			}
		}
	}
	var labels []Label
	var regions []Region
	for _, l := range d.Labels {
		if found := places[float64(l.Value)]; found != nil && !notRegion.MatchString(l.Name) {
			labels, regions = append(labels, l), append(regions, d.region(found))
			delete(places, float64(l.Value))
		}
	}
	if labels == nil {
		return nil, nil, fmt.Errorf("%s has no regions; give labels, which are one whole number for each vertex or face, not all 0", d.Name)
	}
	return labels, regions, nil
}

// Exclude returns a mesh without a region's triangles, and without every triangle that
// has one of its vertices as a corner. So no path enters the region.
//
// The result has the same [Surface.Vertices], arrays and textures. A vertex that is
// left in no triangle has an infinite distance. Only a mesh can be cut.
func (s *Surface) Exclude(r Region) (*Surface, error) { return s.cut(r, false) }

// Keep is [Surface.Exclude] for all that is not in the region.
func (s *Surface) Keep(r Region) (*Surface, error) { return s.cut(r, true) }

func (s *Surface) cut(r Region, keep bool) (*Surface, error) {
	origin := s.shape().Origin()
	if origin.MeshVertex == nil {
		return nil, errors.New("only a mesh can be cut by a region; remove those points from a cloud, or those voxels from a volume, before opening it")
	}
	inside, err := s.trianglesOf(r, keep)
	if err != nil {
		return nil, err
	}
	vertices, faces := s.Triangles()
	var kept trimesh.Mesh
	var inputFace []int32
	renumbered := slices.Repeat([]int32{-1}, len(vertices))
	for t, face := range faces {
		if inside[t] != keep {
			continue
		}
		for k, v := range face {
			if renumbered[v] < 0 {
				renumbered[v], kept.Vertices = int32(len(kept.Vertices)), append(kept.Vertices, vertices[v])
			}
			face[k] = renumbered[v]
		}
		kept.Faces, inputFace = append(kept.Faces, face), append(inputFace, origin.InputFace[t])
	}
	if kept.Faces == nil {
		return nil, errors.New("the cut leaves no triangle of the surface; check the region, and whether to keep or exclude it")
	}
	origin.MeshVertex, origin.InputFace = slices.Clone(origin.MeshVertex), inputFace
	for i, v := range origin.MeshVertex {
		if v >= 0 {
			origin.MeshVertex[i] = renumbered[v]
		}
	}
	origin.Notes = slices.Concat(origin.Notes, note.Of(note.Input, nil, r.Warnings))
	cut, err := shape.FromMesh(trimesh.New(kept.Vertices, kept.Faces), origin)
	return (*Surface)(cut), err
}

// trianglesOf marks a region's own triangles, and those that have any of their corners in it, or all.
func (s *Surface) trianglesOf(r Region, allCorners bool) ([]bool, error) {
	vertices, faces := s.Triangles()
	meshVertex := s.shape().Origin().MeshVertex
	listed, marked, inside := make([]bool, len(meshVertex)), make([]bool, len(vertices)), make([]bool, len(faces))
	for _, v := range r.Vertices {
		if v < 0 || v >= len(listed) {
			return nil, fmt.Errorf("the region has vertex %d, but the surface has %d, counted from 0", v, len(listed))
		}
		if listed[v] = true; meshVertex[v] >= 0 {
			marked[meshVertex[v]] = true
		}
	}
	for v, source := range s.inputVertices() {
		marked[v] = marked[v] || listed[source]
	}
	for t, f := range faces {
		if allCorners {
			inside[t] = marked[f[0]] && marked[f[1]] && marked[f[2]]
		} else {
			inside[t] = marked[f[0]] || marked[f[1]] || marked[f[2]]
		}
	}
	for _, t := range r.Triangles {
		if t < 0 || t >= len(inside) {
			return nil, fmt.Errorf("the region has triangle %d, but the surface has %d, counted from 0", t, len(inside))
		}
		inside[t] = true
	}
	return inside, nil
}
