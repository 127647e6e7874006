package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cphm-go/cphm/solver"
)

// Layer is what a scene shows: a result or a stage of the method, the surface's colours, or some data.
type Layer string

// The layers.
const (
	Distance   Layer = "distance"
	Regions    Layer = "regions"    // the nearest source
	Delta      Layer = "delta"      // the smoothed sources
	LogHeat    Layer = "heat"       // the logarithm of the heat
	Directions Layer = "directions" // the unit field X, as arrows
	Divergence Layer = "divergence"
	Band       Layer = "band"   // the grid nodes that hold the unknowns
	Error      Layer = "error"  // computed less exact, where [Scene.HasExact]
	Colors     Layer = "colors" // the file's own colours and textures, under the distance's isolines

	Speed     Layer = "speed"   // along the fibres if there are any, under the time's isolines
	PolarGrid Layer = "polar"   // the distance, with rays from its one source
	Chequer   Layer = "chequer" // squares in the polar coordinates u and v
)

const dataPrefix = "data:"

// DataLayer shows the data of a name, as in [Names], under the distance's isolines.
// Labels have their own colours, and a measure has the look's colour map.
func DataLayer(name string) Layer { return Layer(dataPrefix + name) }

// Data returns the name that a [DataLayer] was made of, or "".
func (l Layer) Data() string {
	if name, ok := strings.CutPrefix(string(l), dataPrefix); ok {
		return name
	}
	return ""
}

// Layers lists the layers of a solve: the results, then the stages that lead to them. See also [Result.Layers].
func Layers() []Layer {
	return []Layer{Distance, Regions, Delta, LogHeat, Directions, Divergence, Band, Error}
}

// NamedLayers lists every layer but those of data.
func NamedLayers() []Layer {
	return slices.Concat(Layers()[:2], []Layer{Speed, PolarGrid, Chequer}, Layers()[2:], []Layer{Colors})
}

var layerTitles = map[Layer]string{
	Distance: "Distance", Regions: "Nearest source", Delta: "Delta", LogHeat: "Log of heat", Directions: "Directions X",
	Divergence: "Divergence", Band: "Band nodes", Error: "Error", Colors: "Own colours",
	Speed: "Speed", PolarGrid: "Polar grid", Chequer: "Polar chequer",
}

// Title names the layer for menus.
func (l Layer) Title() string {
	if name := l.Data(); filepath.IsAbs(name) {
		return filepath.Base(name)
	}
	return cmp.Or(l.Data(), layerTitles[l])
}

// isStage reports whether only a method with a grid has the layer.
func (l Layer) isStage() bool {
	return slices.Contains([]Layer{Delta, LogHeat, Directions, Divergence, Band}, l)
}

// IsPolar reports whether the layer shows polar coordinates.
func (l Layer) IsPolar() bool { return l == PolarGrid || l == Chequer }

// isPaint reports whether the layer colours the surface by something other than the solve.
func (l Layer) isPaint() bool { return l == Colors || l == Speed || l.Data() != "" }

// hasDistance reports whether the layer's isolines are those of the distance.
func (l Layer) hasDistance() bool {
	return l == Distance || l == Regions || l == Band || l.IsPolar() || l.isPaint()
}

// Layers lists what this result can show: those of [NamedLayers] that its method, sources and surface
// have, and a [DataLayer] for each array of the file and of the attached data.
func (r *Result) Layers() []Layer {
	layers := slices.DeleteFunc(NamedLayers(), func(l Layer) bool { return !r.hasLayer(l) })
	for _, name := range r.dataNames() {
		layers = append(layers, DataLayer(name))
	}
	return layers
}

// FirstLayer is what to show of a surface file that has just been opened: [Colors] if it has any, or else [Distance].
func (r *Result) FirstLayer() Layer {
	if r.opened.hasColors() {
		return Colors
	}
	return Distance
}

func (r *Result) hasLayer(show Layer) bool { return r.checkLayer(show) == nil }

func (r *Result) checkLayer(show Layer) error {
	method := r.stageMethod()
	switch {
	case show.IsPolar():
		return r.Scene.CheckPolar()
	case r.Scene.Surface.DrawOn != "" && (show == Band || show == Directions):
		return fmt.Errorf("the layer %s stands in space round the surface that is measured on, and cannot be drawn on another", show)
	case show == Speed && !r.Scene.Settings.IsTime():
		return errors.New("the speed is 1 everywhere, so there is none to show: give a speed or fibres")
	case show.isStage() && !method.Traits().HasGrid():
		return fmt.Errorf("the %s method has no grid, and so no %s to show: choose another method, or show the distance", method, show)
	case show.isStage() && show != Band && r.Scene.hasStartTimes():
		return fmt.Errorf("sources with start times are solved in turn, so there is no one %s to show", show)
	case show == Error && !r.hasExact():
		return errors.New("the error can be shown only where the exact distance is known: from a source on a mesh, a cloud, a formula or a built-in surface, at unit speed")
	case show == Colors && !r.opened.hasColors():
		return errors.New("the surface has no colours or textures of its own to show")
	}
	return nil
}

// stageMethod is the one that would show a stage. If the scene names none, asking for a stage is what chooses a grid.
func (r *Result) stageMethod() solver.Method {
	if r.traits().HasMedium {
		return r.Plan().Method
	}
	return cmp.Or(r.Scene.withAutoUnnamed().Settings.Method, solver.Refined)
}
