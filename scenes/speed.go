package scenes

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
)

var obstacleColor = color.RGBA{R: 120, G: 120, B: 124, A: 255}

func isBlocked(s solver.Speeds) bool { return s.Along == 0 || s.Across == 0 }

// speedColors returns the speed, along the fibres if there are any, as colours and the geometry that they are for.
func (r *Result) speedColors() (*render.Geometry, *render.Colors) {
	geometry, points := r.setUp.Display.Mesh()
	data := r.problem.Options.SpeedData
	onFaces := data != nil && data.OnFaces && !r.Surface.IsCloud()
	if !r.Surface.IsCloud() && !onFaces {
		geometry = r.setUp.Display.Fine()
	}
	m := colorMap{r.Scene.Look.ColorMap, r.Scene.Look.Reversed, r.Scene.Look.Range}
	r.made.mutex.Lock()
	defer r.made.mutex.Unlock()
	if r.made.speed != nil && r.made.speedMap == m {
		return geometry, r.made.speed
	}
	if onFaces { // whose jumps would be blurred at the vertices
		_, faces := r.Surface.Triangles()
		centres := make([]solver.SurfacePoint, len(faces))
		for f := range centres {
			centres[f] = solver.SurfacePoint{Face: f, Barycentric: [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}}
		}
		points, _ = r.Solver.Points(centres...) // they are all valid
	}
	var speeds []float64
	for _, s := range r.Solver.Speeds(points) {
		if isBlocked(s) {
			s.Along = math.NaN()
		}
		speeds = append(speeds, s.Along)
	}
	colorOf, scale := measureColors(speeds, Speed.Title(), m)
	colors := make([]color.RGBA, len(speeds))
	for i, speed := range speeds {
		if colors[i] = colorOf(speed); math.IsNaN(speed) {
			colors[i] = obstacleColor
		}
	}
	r.made.speed, r.made.speedMap = &render.Colors{Vertices: colors, Scale: scale}, m
	if onFaces {
		r.made.speed = &render.Colors{Faces: colors, Scale: scale}
	}
	return geometry, r.made.speed
}

// fibres returns their direction at points that are spread evenly, but not within obstacles.
func (r *Result) fibres() (fibres []render.Arrow) {
	points := r.setUp.Display.Arrows()
	for i, s := range r.Solver.Speeds(points) {
		if !isBlocked(s) {
			fibres = append(fibres, render.Arrow{At: points.Positions()[i], Direction: s.Fibre})
		}
	}
	return fibres
}

// scaleToSlowness turns the front's unit normals into the gradients of the time.
func (r *Result) scaleToSlowness(normals []r3.Vec, points solver.Points) {
	for i, s := range r.Solver.Speeds(points) {
		cosine := r3.Dot(normals[i], s.Fibre)
		if speed := math.Sqrt(s.Across*s.Across + cosine*cosine*(s.Along*s.Along-s.Across*s.Across)); speed > 0 {
			normals[i] = r3.Scale(1/speed, normals[i])
		}
	}
}
