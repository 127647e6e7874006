package editor

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/numeral"
	"github.com/cphm-go/cphm/scenes"
)

// IsData finds out in the background whether a file is data for the surface in view, and not something to open.
func (e *Editor) IsData(path string, done func(isData bool)) {
	result := e.Result()
	if result == nil || result.Scene.Surface.File == "" || scenes.HoldsScene(path) {
		done(false)
		return
	}
	var isData bool
	e.start("Reading "+filepath.Base(path), func(ctx context.Context, _ func(float64)) error {
		isData = result.WithContext(ctx).IsDataFile(path)
		return nil
	}, func() { done(isData) })
}

// Attach adds a file of data to the surface and shows it, as one edit, unless it does not fit.
func (e *Editor) Attach(path string, done func(error)) {
	scene := e.doc.scene.Clone()
	scene.Surface.Data = scene.Surface.Data.With(path)
	e.load(as(scene), func(scenes.Scene) {
		layers := e.Result().Layers()
		e.apply(func(present *scenes.Scene) {
			present.Surface = scene.Surface
			if i := slices.IndexFunc(layers, func(l scenes.Layer) bool { return isOfFile(l, path) }); i >= 0 {
				present.Show, present.Look.Range = layers[i], [2]float64{}
			}
		})
	}, done)
}

// Detach is an edit. Regions of the file that are sources or cuts stay.
func (e *Editor) Detach(path string) {
	e.Edit(func(scene *scenes.Scene) {
		scene.Surface.Data = scene.Surface.Data.Without(path)
		if isOfFile(scene.Show, path) {
			scene.Show, scene.Look.Range = scenes.Distance, [2]float64{}
		}
	})
}

func isOfFile(l scenes.Layer, path string) bool {
	return l.Data() == path || strings.HasPrefix(l.Data(), path+":")
}

// HasRegions reports whether the data in view marks regions, for the region tool to choose from.
func (e *Editor) HasRegions() bool { return e.solving.shown.labelled }

// Exclude cuts a region out of the surface, and out of the sources. It is an edit.
func (e *Editor) Exclude(region string) {
	e.Edit(func(scene *scenes.Scene) {
		scene.Surface.Exclude = scene.Surface.Exclude.With(region)
		scene.Sources = slices.DeleteFunc(scene.Sources, func(source scenes.Source) bool { return source.Region == region })
	})
}

// Keep cuts away all but a region, with the other regions of its data that were sources. It is an edit.
func (e *Editor) Keep(region string) {
	data := e.solving.shown.show.Data() + "="
	e.Edit(func(scene *scenes.Scene) {
		scene.Surface.Keep = scenes.Names{}.With(region)
		scene.Sources = slices.DeleteFunc(scene.Sources, func(source scenes.Source) bool {
			return source.Region != region && strings.HasPrefix(source.Region, data)
		})
	})
}

// Uncut brings back what excluding or keeping a region took away. It is an edit.
func (e *Editor) Uncut(region string) {
	e.Edit(func(scene *scenes.Scene) {
		scene.Surface.Exclude, scene.Surface.Keep = scene.Surface.Exclude.Without(region), scene.Surface.Keep.Without(region)
	})
}

// chooseRegion offers the user the labelled region at a point, if there is one.
func (e *Editor) chooseRegion(point r3.Vec) {
	if region, err := e.Result().RegionAt(e.solving.shown.show.Data(), point); err == nil {
		e.host.Region(region)
	}
}

// describeAt puts in words what a layer of data, of the speed or of polar coordinates has at a point.
func describeAt(result *scenes.Result, show scenes.Layer, p r3.Vec) string {
	switch {
	case show.Data() != "":
		return valueAt(result, show.Data(), p)
	case show == scenes.Speed:
		s := result.Solver.Speeds(result.Solver.Locate(p))[0]
		if s.Along == s.Across || s.Along == 0 {
			return "Speed: " + numeral.Short(s.Along, 4)
		}
		return "Speed: " + numeral.Short(s.Along, 4) + " along, " + numeral.Short(s.Across, 4) + " across"
	case show.IsPolar() && !result.Preview:
		if polar, err := result.Polar(); err == nil {
			if uv := polar.Coordinates(result.Solver.Locate(p))[0]; !math.IsNaN(uv.X) {
				return "u, v: " + numeral.Short(uv.X, 4) + ", " + numeral.Short(uv.Y, 4)
			}
		}
	}
	return ""
}

// valueAt gives the label of some data at a point, or its value at the nearest vertex.
func valueAt(result *scenes.Result, name string, p r3.Vec) string {
	data, err := result.Data(name)
	if err != nil {
		return ""
	}
	if data.Labels != nil {
		region, err := result.RegionAt(name, p)
		if err != nil {
			return "No label"
		}
		label := region[strings.LastIndexByte(region, '=')+1:]
		if _, err := strconv.Atoi(label); err == nil {
			return "Label: " + label
		}
		return label
	}
	mesh := (*shape.Shape)(result.Surface).Base().Mesh
	face := mesh.Closest(p).Face
	a, b, c := mesh.Triangle(face)
	gaps := []float64{vec.Chord(p, a), vec.Chord(p, b), vec.Chord(p, c)}
	value := result.Surface.AtCorners(data)[face][slices.Index(gaps, slices.Min(gaps))]
	switch {
	case math.IsNaN(value):
		return "No value"
	case data.Components > 1:
		return "Length: " + numeral.Short(value, 5)
	}
	return "Value: " + numeral.Short(value, 5)
}
