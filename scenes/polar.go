package scenes

import (
	"errors"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
)

// CheckPolar reports why the scene has no polar coordinates, if it has none.
func (s Scene) CheckPolar() error {
	switch {
	case len(s.Sources) != 1 || s.Sources[0].Point == nil && s.Sources[0].Vertex == nil:
		return errors.New("polar coordinates need exactly one source, which is a point or a vertex")
	case s.IsTime() || s.Signed:
		return errors.New("polar coordinates are of plain distance, and take no speed, start time or sign")
	}
	return nil
}

// Polar returns the polar coordinates round the scene's source. Unless the scene gives the
// direction of u, that is the x axis, or the y axis if x is nearly normal to the surface.
func (r *Result) Polar() (_ *solver.Polar, err error) {
	if err := r.Scene.CheckPolar(); err != nil {
		return nil, err
	}
	r.made.polarMutex.Lock()
	defer r.made.polarMutex.Unlock()
	if r.made.polar == nil {
		r.made.polar, err = r.Field.Polar(r.context(), r3.Vec(r.polarDirection()))
	}
	return r.made.polar, err
}

func (r *Result) polarDirection() Point {
	switch base := r.opened.prepared.Shape().Base(); {
	case r.Scene.Polar != nil:
		return *r.Scene.Polar
	case math.Abs(base.Normal(base.Closest(r.corners(r.Scene.Sources[0])[0])).X) > 0.9:
		return Point{Y: 1}
	}
	return Point{X: 1}
}

// ExportPolar is [Result.ExportField] with polar coordinates, whether or not the scene gives their direction.
func (r *Result) ExportPolar(path string) error {
	if err := r.Scene.CheckPolar(); err != nil {
		return err
	}
	directed := *r
	directed.Scene.Polar = new(r.polarDirection())
	return directed.ExportField(path)
}

// UV returns the polar coordinates at some points if the scene has them and gives their direction, or else nil.
func (r *Result) UV(points solver.Points) ([]r2.Vec, error) {
	if hasPolar := r.Scene.CheckPolar() == nil; !hasPolar || r.Scene.Polar == nil {
		return nil, nil
	}
	polar, err := r.Polar()
	if err != nil {
		return nil, err
	}
	return polar.Coordinates(points), nil
}

// chart is the polar coordinates at the vertices of [solver.Solver.Mesh].
type chart struct {
	positions []r3.Vec
	faces     [][3]int32
	uv        []r2.Vec
}

func (r *Result) chart() (chart, error) {
	polar, err := r.Polar()
	if err != nil {
		return chart{}, err
	}
	points, faces := r.Solver.Mesh()
	return chart{points.Positions(), faces, polar.Coordinates(points)}, nil
}

// isWhole reports whether the coordinates are continuous over a face. They are not where paths from two sides meet.
func (c chart) isWhole(face [3]int32) bool {
	const maxStretch = 8 // the map stretches a sphere so much only within 20° of the antipode
	for k, i := range face {
		j := face[(k+1)%3]
		if !(vec.Length(r2.Sub(c.uv[i], c.uv[j])) <= maxStretch*vec.Chord(c.positions[i], c.positions[j])) {
			return false
		}
	}
	return true
}

// ray returns the pieces of the curve that leaves the source at an angle from the u axis.
func (c chart) ray(angle float64) (pieces [][]r3.Vec) {
	sine, cosine := math.Sincos(angle)
	along := r2.Vec{X: cosine, Y: sine}
	for _, face := range c.faces {
		var corners r3.Triangle
		var right [3]float64 // of the ray's line
		ahead := 0.0
		for k, i := range face {
			corners[k], right[k], ahead = c.positions[i], r2.Cross(c.uv[i], along), ahead+r2.Dot(along, c.uv[i])
		}
		if longer := appendCrossing(pieces, corners, right, 0); len(longer) > len(pieces) && ahead > 0 && c.isWhole(face) {
			pieces = longer
		}
	}
	return pieces
}

// chequer returns squares of a given side, with a corner at the source.
func (c chart) chequer(side float64) *render.Colors {
	const texels = 256
	tile, tones := image.NewRGBA(image.Rect(0, 0, texels, texels)), [2]color.RGBA{{R: 84, G: 134, B: 190, A: 255}, {R: 244, G: 242, B: 236, A: 255}}
	for y := range texels {
		for x := range texels {
			tile.SetRGBA(x, y, tones[(2*x/texels+2*y/texels)%2])
		}
	}
	colors := &render.Colors{Images: []image.Image{tile}}
	colors.Faces, colors.FaceImage, colors.UVs = make([]color.RGBA, len(c.faces)), make([]int32, len(c.faces)), make([][3][2]float32, len(c.faces))
	for f, face := range c.faces {
		if colors.Faces[f] = (color.RGBA{R: 255, G: 255, B: 255, A: 255}); !c.isWhole(face) {
			colors.Faces[f], colors.FaceImage[f] = noValueColor, -1
			continue
		}
		for k, i := range face {
			colors.UVs[f][k] = [2]float32{float32(c.uv[i].X / (2 * side)), float32(c.uv[i].Y / (2 * side))}
		}
	}
	return colors
}

// drawPolar adds a polar layer to the model of the distance: rays every 15°, or a chequer of the isolines' spacing. The u axis is bold.
func (r *Result) drawPolar(model *render.Model, show Layer) error {
	const rays = 24
	c, err := r.chart()
	if err != nil {
		return err
	}
	model.Curves = append(model.Curves, c.ray(0)...)
	if show == Chequer {
		model.Geometry, model.Colors, model.Field = r.setUp.Display.Fine(), c.chequer(model.Field.Spacing(r.Scene.Look)), nil
		return nil
	}
	for k := 1; k < rays; k++ {
		model.Rays = append(model.Rays, c.ray(2*math.Pi*float64(k)/rays)...)
	}
	return nil
}
