package scenes

// Layer is the stage of the method that a scene shows.
type Layer string

// The layers.
const (
	Distance   Layer = "distance"
	Regions    Layer = "regions"    // the nearest source
	Delta      Layer = "delta"      // the smoothed sources
	LogHeat    Layer = "heat"       // the logarithm of the heat
	Directions Layer = "directions" // the unit field X, as arrows
	Divergence Layer = "divergence"
	Band       Layer = "band"  // the grid nodes that hold the unknowns
	Error      Layer = "error" // computed less exact, where [Scene.HasExact]
)

// Layers lists the layers: the results, then the stages that lead to them.
func Layers() []Layer {
	return []Layer{Distance, Regions, Delta, LogHeat, Directions, Divergence, Band, Error}
}

var layerTitles = map[Layer]string{
	Distance: "Distance", Regions: "Nearest source", Delta: "Delta", LogHeat: "Log of heat", Directions: "Directions X",
	Divergence: "Divergence", Band: "Band nodes", Error: "Error",
}

// Title names the layer for menus.
func (l Layer) Title() string { return layerTitles[l] }
