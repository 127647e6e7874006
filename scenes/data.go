package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/surface"
)

// Data returns the data of a name, such as that of [Layer.Data]. A file is read again only if it has changed.
func (r *Result) Data(name string) (surface.Data, error) {
	d, err := r.opened.data(r.context(), name)
	if err != nil {
		return surface.Data{}, err
	}
	return d.Data, nil
}

// dataNames names the surface's own arrays, and then the attached ones.
func (r *Result) dataNames() (names []string) {
	arrays := r.opened.prepared.Shape().Origin().File.Arrays
	for i, a := range arrays {
		name := cmp.Or(a.Name, strconv.Itoa(i+1))
		if a.OnCells && slices.ContainsFunc(arrays, func(b shape.Array) bool { return b.Name == a.Name && !b.OnCells }) {
			name = "cell:" + name
		}
		names = append(names, name)
	}
	for _, d := range r.attached {
		names = append(names, d.name)
	}
	return names
}

// RegionAt names the labelled region of some data that holds the surface point closest to p, as DATA=LABEL.
// The name suits [RegionSource], Surface.Exclude and Surface.Keep.
func (r *Result) RegionAt(data string, p r3.Vec) (string, error) {
	d, err := r.Data(data)
	if err != nil {
		return "", err
	}
	if d.Labels == nil {
		return "", fmt.Errorf("%s is a measure, and has no labelled regions", d.Name)
	}
	mesh := r.opened.prepared.Shape().Base().Mesh
	at := mesh.Closest(p)
	weights := mesh.Barycentric(at)
	value := r.Surface.AtCorners(d)[at.Face][slices.Index(weights[:], slices.Max(weights[:]))]
	i := slices.IndexFunc(d.Labels, func(l surface.Label) bool { return float64(l.Value) == value })
	isRegion := len(d.Labels) == 2 && strings.HasSuffix(data, "="+d.Labels[1].Name)
	switch {
	case i < 0 || isRegion && value == 0:
		return "", fmt.Errorf("%s has no label there", d.Name)
	case isRegion:
		return data, nil
	}
	label := d.Labels[i]
	if slices.ContainsFunc(d.Labels, func(l surface.Label) bool { return l.Name == label.Name && l.Value != label.Value }) {
		return data + "=" + strconv.Itoa(label.Value), nil
	}
	return data + "=" + label.Name, nil
}

// IsDataFile reports whether a file is to be attached to this surface, in Surface.Data, and not
// opened in its place. That holds also for data of the wrong length, which solving then refuses.
func (r *Result) IsDataFile(path string) bool {
	if HoldsScene(path) {
		return false
	}
	_, err := r.opened.arraysOf(r.context(), path)
	if err != nil && !errors.Is(err, surface.ErrOtherSurface) {
		return false
	}
	if _, noPoints := surface.ReadPoints(path); noPoints != nil {
		return true
	}
	if err != nil || r.Surface.IsCloud() {
		return false
	}
	// A table of vectors, such as fibres, reads as points too. That it fits the mesh is no chance.
	other, err := surface.Open(r.context(), path, surface.Options{})
	return err != nil || other.IsCloud()
}

// outlineOf returns the edges round the region where some data is not zero.
func outlineOf(surf *surface.Surface, d surface.Data) (edges [][]r3.Vec) {
	mesh, values := (*shape.Shape)(surf).Base().Mesh, surf.AtCorners(d)
	listed := func(h int32) bool { return math.Abs(values[h/3][h%3]) > 0 }
	inside := func(face int32) bool { return listed(3*face) && listed(3*face+1) && listed(3*face+2) }
	for h := range int32(3 * len(mesh.Faces)) {
		isOutline := listed(h) && listed(trimesh.Next(h))
		if twin := mesh.Twin(h); twin >= 0 {
			isOutline = !inside(h/3) && (isOutline || inside(twin/3))
		}
		if a, b, _ := mesh.Corners(h); isOutline && vec.Chord(a, b) > 0 {
			edges = append(edges, []r3.Vec{a, b})
		}
	}
	return edges
}
