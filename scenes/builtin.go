package scenes

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
)

// Builtin is a scene that comes with the program.
type Builtin struct {
	Name  string // as typed on the command line
	Title string
	Group string // a heading for menus
	Scene Scene
}

const openingScene = "genus2"

// Builtins lists the built-in scenes by group. Each built-in surface has one of its own name, with default settings.
func Builtins() []Builtin {
	var all []Builtin
	add := func(group string, builtins []Builtin) {
		for _, builtin := range builtins {
			builtin.Group = group
			all = append(all, builtin)
		}
	}
	add("Surfaces", surfaces())
	add("From the paper", paperFigures())
	add("Examples", examples())
	return all
}

// FindBuiltin returns the built-in scene of this name.
func FindBuiltin(name string) (Scene, bool) {
	for _, builtin := range Builtins() {
		if builtin.Name == name {
			return builtin.Scene, true
		}
	}
	return Scene{}, false
}

func surfaces() []Builtin {
	named := func(title string, scene Scene) Builtin {
		return Builtin{Name: scene.Surface.Builtin, Title: title, Scene: scene}
	}
	return []Builtin{
		named("Sphere", sphere()),
		named("Hemisphere", hemisphere()),
		named("Disk", disk()),
		named("Torus", on("torus", 25, 40, at(0.9, -0.9, 0.3))),
		named("Ellipsoid", on("ellipsoid", 25, 22, at(0.6, -0.5, 0.4))),
		named("Möbius strip", on("mobius", 25, 35, at(0, -1, 0))),
		named("Bumpy sphere", bumpySphere()),
		named("Genus 2", on("genus2", 20, 42, at(1.1, -0.8, 0.3))),
		named("Gyroid", on("gyroid", 25, 22, at(0.5, -1, 0.5))),
		named("Knot", on("knot", 10, 65, at(0.5, -1.5, 1))),
		named("Klein bottle", on("klein", 25, 22, at(0.5, -1, 0))),
		named("Catenoid", on("catenoid", 25, 22, at(0.4, -1, 0.3))),
		named("Helicoid", on("helicoid", 25, 22, at(0.32, -0.5, -0.4))),
		named("Enneper's surface", on("enneper", 25, 30, at(-0.12, -0.59, -0.48))),
		named("Dini's surface", on("dini", 25, 15, at(0, -0.89, 2.71))),
		named("Seashell", on("seashell", 25, 22, at(0.57, -1.48, -1.95))),
	}
}

func paperFigures() []Builtin {
	figure := func(name, title string, scene Scene, dx float64) Builtin {
		scene.Settings = Settings{Method: solver.Paper, Dx: dx}
		return Builtin{Name: "paper-" + name, Title: title, Scene: scene}
	}
	return []Builtin{
		figure("sphere", "Sphere, one source", sphere(), 0.05),
		figure("five-sources", "Sphere, five sources", fiveSources(), 0.025),
		figure("disk", "Disk in the plane", disk(), 0.01),
		figure("hemisphere", "Upper hemisphere", hemisphere(), 0.025),
		figure("bumpy-sphere", "Gallery: bumpy sphere", bumpySphere(), 0.03),
	}
}

func examples() []Builtin {
	regions := fiveSources()
	regions.Show = Regions

	// A slow spot in the middle bends the paths round it.
	lens := on("disk", 0, 90, at(-0.85, 0, 0))
	lens.Settings.Speed = "1-0.55*exp(-(x^2+y^2)/0.1)"
	for _, y := range []float64{-0.55, -0.3, -0.08, 0.08, 0.3, 0.55} {
		lens.Paths = append(lens.Paths, Point{X: 0.75, Y: y})
	}

	paths := on("torus", 25, 45, at(0.9, -0.9, 0.3))
	paths.Paths = []Point{{X: -1, Y: 0.3, Z: 1}, {X: -0.2, Y: 1, Z: 1}, {X: -0.9, Y: -0.9, Z: 0.2}, {X: 0.8, Y: 0.8, Z: 1}}

	// A wave runs three times as fast along fibres that wind round the surface, and goes round a scar. A second starts later.
	scar := on("ellipsoid", 20, 22, at(0.8, -0.8, 0.1), at(-1.05, -0.6, 0.25))
	scar.Sources[1].Start, scar.Look.Fibres = 0.4, true
	scar.Settings = Settings{Fibres: "0.8, -z, y", Speed: "3*max(0, sign(hypot(x-0.2, 0.6*(y+0.85), 0.6*(z-0.25)) - 0.17))", SpeedAcross: "1"}

	signed := on("bumpy-sphere", 25, 22, Source{Curve: []Point{{X: 0, Y: -1, Z: -0.4}, {X: 0.9, Y: -0.5, Z: -0.1}, {X: 0.4, Y: -0.7, Z: 0.9}, {X: -0.3, Y: -1, Z: 0.4}, {X: 0, Y: -1, Z: -0.4}}})
	signed.Signed = true

	chequer := on("torus", 25, 40, at(0.6, -1.1, 0.4))
	chequer.Show = Chequer

	return []Builtin{
		{Name: "five-sources", Title: "Five sources and their ridges", Scene: fiveSources()},
		{Name: "regions", Title: "Nearest-source regions", Scene: regions},
		{Name: "paths", Title: "Shortest paths on a torus", Scene: paths},
		{Name: "rim", Title: "Distance from a boundary", Scene: on("gyroid", 25, 22, BoundarySource())},
		{Name: "lens", Title: "A lens: variable speed", Scene: lens},
		{Name: "scar", Title: "Fibres and a scar", Scene: scar},
		{Name: "signed", Title: "Signed distance from a curve", Scene: signed},
		{Name: "chequer", Title: "Polar coordinates as a chequer", Scene: chequer},
	}
}

// These four have the paper's sources.

func sphere() Scene { return on("sphere", 120, 20, polar(math.Pi/4, math.Pi/3)) }

func hemisphere() Scene { return on("hemisphere", 15, 30, polar(5*math.Pi/3, 3*math.Pi/10)) }

func disk() Scene { return on("disk", 0, 90, at(-1/math.Pi, -1/math.E, 0)) }

func fiveSources() Scene {
	const third = math.Pi / 3
	return on("sphere", 20, 45, polar(0, 0), polar(third, third), polar(third, -third), polar(-third, third), polar(-third, -third))
}

func bumpySphere() Scene { return on("bumpy-sphere", 25, 22, at(0.6, -0.7, 0.6)) }

// on is a scene on a built-in surface, seen from a yaw and a pitch.
func on(surface string, yaw, pitch float64, sources ...Source) Scene {
	scene := New(Surface{Builtin: surface})
	scene.Sources = sources
	scene.Camera.Yaw, scene.Camera.Pitch = yaw, pitch
	return scene
}

func at(x, y, z float64) Source { return PointSource(r3.Vec{X: x, Y: y, Z: z}) }

// polar is a source on the unit sphere.
func polar(azimuth, colatitude float64) Source {
	r, z := math.Sincos(colatitude)
	return at(r*math.Cos(azimuth), r*math.Sin(azimuth), z)
}
