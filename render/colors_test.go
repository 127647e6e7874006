//go:build cgo && !nogl && linux

package render

import (
	"bytes"
	"image"
	"image/color"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

var red, green, blue, yellow = color.RGBA{R: 255, A: 255}, color.RGBA{G: 255, A: 255}, color.RGBA{B: 255, A: 255}, color.RGBA{255, 255, 0, 255}

// quadrant is the colour that the tests give to each quarter of the square.
func quadrant(p r3.Vec) color.RGBA {
	return map[[2]bool]color.RGBA{{false, true}: red, {true, true}: green, {false, false}: blue, {true, false}: yellow}[[2]bool{p.X > 0, p.Y > 0}]
}

// quadrantColors paints the square in each way. Its left and right halves have an image each.
func quadrantColors(m testMesh) map[string]*Colors {
	byVertex, byFace, textured := &Colors{}, &Colors{}, &Colors{}
	for _, v := range m.vertices {
		byVertex.Vertices = append(byVertex.Vertices, quadrant(v))
	}
	for _, x := range []float64{-1, 1} {
		img := image.NewRGBA(image.Rect(3, 5, 4, 69))
		for y := range 64 {
			img.SetRGBA(3, 5+y, quadrant(r3.Vec{X: x, Y: 31.5 - float64(y)}))
		}
		textured.Images = append(textured.Images, img)
	}
	for _, f := range m.faces {
		centre := r3.Triangle{m.vertices[f[0]], m.vertices[f[1]], m.vertices[f[2]]}.Centroid()
		var uvs [3][2]float32
		for k, v := range f {
			uvs[k] = [2]float32{0.5, float32(1-m.vertices[v].Y) / 2}
		}
		byFace.Faces = append(byFace.Faces, quadrant(centre))
		textured.UVs, textured.FaceImage = append(textured.UVs, uvs), append(textured.FaceImage, int32(centre.X+1))
	}
	return map[string]*Colors{"vertices": byVertex, "faces": byFace, "images": textured}
}

func expectQuadrants(t *testing.T, p Picture, offset float64) {
	t.Helper()
	img := mustDraw(t, p)
	for _, at := range []r3.Vec{{X: offset, Y: offset}, {X: -offset, Y: offset}, {X: offset, Y: -offset}, {X: -offset, Y: -offset}} {
		if got := colorAt(img, p, at); gap(got, quadrant(at)) > 60 { // the lights dim it
			t.Errorf("at quality %d, %v is %v, want %v", p.Quality, at, got, quadrant(at))
		}
	}
}

func TestOwnColorsShowOnARefinedMeshUnderTheIsolines(t *testing.T) {
	coarse, fine := square(4), square(13)
	for name, colors := range quadrantColors(coarse) {
		t.Run(name, func(t *testing.T) {
			p := fromAbove(pictureOf(coarse.geometry().Refined(fine.vertices, fine.faces), distances(fine.vertices, r3.Vec{})))
			p.Model.Colors, p.Look.Isolines = colors, false
			for _, p.Quality = range []Quality{Draft, Print, Screen} {
				if expectQuadrants(t, p, 0.7); name != "vertices" {
					expectQuadrants(t, p, 0.04)
				}
			}
			plain := mustDraw(t, p)
			if p.Look.Isolines = true; changed(plain, mustDraw(t, p)) < 0.02 {
				t.Error("no isolines show")
			}
			p.Model.Field = nil
			expectQuadrants(t, p, 0.7)
		})
	}
}

func TestOwnColorsShowOnDraftsAndClouds(t *testing.T) {
	m := square(240)
	p := fromAbove(pictureOf(m.geometry(), nil))
	p.Quality = Draft
	for _, p.Model.Colors = range quadrantColors(m) {
		expectQuadrants(t, p, 0.5)
	}
	m = square(30)
	p = fromAbove(pictureOf(NewCloud(m.vertices, slices.Repeat([]r3.Vec{{Z: 1}}, len(m.vertices))), nil))
	p.Model.Colors = quadrantColors(m)["vertices"]
	expectQuadrants(t, p, 0.5)
}

func TestColorsThatDoNotFitAreRefused(t *testing.T) {
	good := quadrantColors(square(2))["images"]
	for i, c := range []*Colors{{Vertices: []color.RGBA{red}}, {Faces: []color.RGBA{red}}, {FaceImage: good.FaceImage, Images: good.Images}, {FaceImage: good.FaceImage, UVs: good.UVs}} {
		if (Model{Geometry: square(2).geometry(), Colors: c}).validate() == nil {
			t.Errorf("case %d passes", i)
		}
	}
}

func TestOwnColorsHaveAColorBarOnlyWithAScale(t *testing.T) {
	p := ramp()
	p.Look.ColorBar = true
	span, withField := p.Model.Field.span(), mustDraw(t, p)
	sameBar := func(scale *Scale) bool {
		p.Model.Colors = &Colors{Scale: scale}
		img := mustDraw(t, p)
		for y := range p.Height {
			from, to := img.PixOffset(p.Width*9/10, y), img.PixOffset(p.Width, y)
			if !bytes.Equal(img.Pix[from:to], withField.Pix[from:to]) {
				return false
			}
		}
		return true
	}
	if title := p.Model.Field.Title; !sameBar(&Scale{title, span.lo, span.hi}) || sameBar(&Scale{title, 5, 7}) || sameBar(&Scale{title, 5, 5}) || sameBar(nil) {
		t.Error("the colour bar does not follow the scale")
	}
}
