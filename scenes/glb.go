package scenes

import (
	"errors"
	"fmt"
	"image/color"
	"math"

	"github.com/cphm-go/cphm/assets"
	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/render"
)

// colorMapTexels is enough to put the edge of a band within a thousandth of the range of its isoline.
const colorMapTexels = 2048

var isolineColor = color.NRGBA{R: 30, G: 30, B: 36, A: 255}

// ExportModel writes a layer as binary glTF (.glb), with the colours and isolines of the scene's look.
// A texture becomes colours at the vertices of [solver.Solver.Mesh].
func (r *Result) ExportModel(path string, show Layer) error {
	if !hasExtension(path, ".glb") {
		return fmt.Errorf("%s: a coloured model is written as .glb", path)
	}
	if show.IsPolar() {
		return errors.New("a model holds no polar grid or chequer: export the field as .obj, which has them as texture coordinates")
	}
	if err := r.checkOutput(path); err != nil {
		return err
	}
	full := *r
	if r.Preview { // whose picture has other vertices
		full.Preview, full.made = false, new(made)
	}
	shown, err := full.Model(show, nil)
	if err != nil {
		return err
	}
	if shown.Beside != nil || shown.Over != nil {
		return errTwoPanes
	}
	model := export.Model{Vertices: r.Surface.Vertices(), LineColor: isolineColor}
	if !r.Surface.IsCloud() {
		points, faces := r.Solver.Mesh()
		model.Vertices, model.Faces = points.Positions(), faces
	}
	r.colorModel(&model, shown)
	if look := r.Scene.Look; shown.Field != nil && look.Isolines && show.hasDistance() && !shown.Field.Plain {
		if model.Lines, err = r.Isolines(shown.Field.Levels(look)); err != nil {
			return err
		}
	}
	return export.GLB(path, model)
}

func (r *Result) colorModel(model *export.Model, shown render.Model) {
	add := func(c color.RGBA) { model.Colors = append(model.Colors, color.NRGBA(c)) }
	switch field := shown.Field; {
	case shown.Colors != nil && (r.Surface.IsCloud() || shown.Geometry == r.setUp.Display.Fine()):
		for _, c := range shown.Colors.Vertices {
			add(c)
		}
	case shown.Colors != nil:
		for _, p := range model.Vertices {
			add(r.opened.colorAt(shown.Colors, p))
		}
	case field != nil && field.Regions:
		regions := assets.Colors("regions")
		for _, label := range field.Labels {
			if label < 0 {
				add(noValueColor)
			} else {
				add(regions[label%len(regions)])
			}
		}
	case field != nil:
		model.ColorMap, model.Positions = mapColors(field, r.Scene.Look)
	}
}

// mapColors returns the colour map that a look gives a field, and the place in it of each value.
func mapColors(field *render.Field, look render.Look) (colors []color.NRGBA, places []float64) {
	span := field.Span(look)
	lo, hi := span[0], span[1]
	m := colorMap{name: look.ColorMap, reversed: look.Reversed != field.Falling}
	first, last := lo, hi // the values at the ends of the whole map
	if field.Signed {
		m.name, first, last = "diverging", min(lo, -hi), max(hi, -lo)
	}
	for _, v := range field.Values {
		if !math.IsInf(v, 0) {
			v = min(max(v, lo), hi)
		}
		places = append(places, (v-lo)/(hi-lo))
	}
	ramp, spacing := m.ramp(), field.Spacing(look)
	for i := range colorMapTexels {
		v := lo + (hi-lo)*float64(i)/(colorMapTexels-1)
		if look.Bands && !field.Plain {
			v = (math.Floor(v/spacing) + 0.5) * spacing
		}
		colors = append(colors, color.NRGBA(ramp((v-first)/(last-first))))
	}
	return colors, places
}
