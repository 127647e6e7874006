//go:build cgo && !nogl && linux

package render

import (
	"context"
	"errors"
	"image"
	"image/color"
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

var sharedRenderer = sync.OnceValues(NewHeadless)

func mustDraw(t testing.TB, p Picture) *image.RGBA {
	t.Helper()
	r, err := sharedRenderer()
	if err != nil {
		t.Fatal(err)
	}
	img, err := r.Draw(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func colorAt(img *image.RGBA, p Picture, point r3.Vec) color.RGBA {
	x, y, _ := p.Project(point)
	return img.RGBAAt(int(x), int(y))
}

func gap(a, b color.RGBA) float64 {
	return max(math.Abs(float64(a.R)-float64(b.R)), math.Abs(float64(a.G)-float64(b.G)), math.Abs(float64(a.B)-float64(b.B)))
}

// changed is the fraction of the pixels that differ clearly.
func changed(a, b *image.RGBA) float64 {
	n := 0
	for y := range a.Rect.Dy() {
		for x := range a.Rect.Dx() {
			if gap(a.RGBAAt(x, y), b.RGBAAt(x, y)) > 24 {
				n++
			}
		}
	}
	return float64(n) / float64(a.Rect.Dx()*a.Rect.Dy())
}

// ramp is a field on the square that runs from 0 at the left to 2 at the right.
func ramp() Picture {
	m := square(3)
	f := &Field{Title: "Ramp"}
	for _, v := range m.vertices {
		f.Values = append(f.Values, v.X+1)
	}
	return fromAbove(pictureOf(m.geometry(), f))
}

func TestIsolinesLieAtTheirLevelsAndKeepTheirWidth(t *testing.T) {
	p := ramp()
	p.Width, p.Height, p.Look.IsolineSpacing, p.Look.IsolineWidth = 800, 800, 0.5, 4
	for _, zoom := range []float64{1, 2.5} {
		p.Camera.Zoom, p.Look.Isolines = zoom, true
		lined := mustDraw(t, p)
		p.Look.Isolines = false
		plain := mustDraw(t, p)
		for _, level := range []float64{-0.5, 0, 0.5} {
			want, y, _ := p.Project(r3.Vec{X: level})
			var width, moment float64
			full := gap(lined.RGBAAt(int(want), int(y)), plain.RGBAAt(int(want), int(y)))
			for x := int(want) - 20; x < int(want)+20; x++ {
				cover := gap(lined.RGBAAt(x, int(y)), plain.RGBAAt(x, int(y))) / full
				width, moment = width+cover, moment+cover*(float64(x)+0.5)
			}
			if !(math.Abs(moment/width-want) < 0.2 && math.Abs(width-4) < 0.3) {
				t.Errorf("zoom %g: the line for x = %g is %.2f wide at %.2f, not 4 at %.2f", zoom, level, width, moment/width, want)
			}
		}
	}
}

func TestColorsFollowTheMapOnBothSides(t *testing.T) {
	p := ramp()
	p.Look.Isolines = false
	for _, p.Look.ColorMap = range ColorMaps() {
		for _, p.Camera.Pitch = range []float64{90, -90} {
			img := mustDraw(t, p)
			for _, x := range []float64{-0.8, 0.1, 0.7} {
				if got, want := colorAt(img, p, r3.Vec{X: x}), p.Look.palette(nil).at((x+1)/2); gap(got, want) > 30 {
					t.Errorf("%s from pitch %g, at x = %g: got %v, want about %v", p.Look.ColorMap, p.Camera.Pitch, x, got, want)
				}
			}
		}
	}
}

func TestBandsAreFlat(t *testing.T) {
	p := ramp()
	p.Look.Bands, p.Look.IsolineSpacing = true, 1
	img := mustDraw(t, p)
	a, b, c := colorAt(img, p, r3.Vec{X: -0.9}), colorAt(img, p, r3.Vec{X: -0.1}), colorAt(img, p, r3.Vec{X: 0.1})
	if a != b || gap(b, c) < 50 {
		t.Errorf("got %v and %v in one band, and %v in the next", a, b, c)
	}
}

func TestWhatIsNotReachedIsGrey(t *testing.T) {
	front, unreachable := ramp(), ramp()
	front.Front = 0.5
	for i, v := range unreachable.Model.Field.Values {
		if v > 1 {
			unreachable.Model.Field.Values[i] = math.Inf(1)
		}
	}
	for _, p := range []Picture{front, unreachable} {
		img := mustDraw(t, p)
		near, far := colorAt(img, p, r3.Vec{X: -0.7}), colorAt(img, p, r3.Vec{X: 0.7})
		if grey := func(c color.RGBA) bool { return gap(c, color.RGBA{c.G, c.G, c.G, 255}) < 15 }; grey(near) || !grey(far) {
			t.Errorf("got %v near the source and %v out of reach", near, far)
		}
	}
}

func TestScaleAndPositionDoNotMatter(t *testing.T) {
	draw := func(m testMesh) *image.RGBA {
		p := pictureOf(m.geometry(), distances(m.vertices, m.vertices[300]))
		p.Model.Markers = m.vertices[300:301]
		return mustDraw(t, p)
	}
	m := sphere(30)
	want := draw(m)
	for _, moved := range []testMesh{m.moved(1e-6, r3.Vec{}), m.moved(1, r3.Vec{X: 5e5, Y: 4e6, Z: 900}), m.moved(1e9, r3.Vec{})} {
		if off := changed(draw(moved), want); off > 0.001 {
			t.Errorf("round %v, %.2f%% of the pixels changed", moved.vertices[0], 100*off)
		}
	}
}

func TestTilesJoinWithoutASeam(t *testing.T) {
	m := sphere(30)
	p := pictureOf(m.geometry(), distances(m.vertices, m.vertices[300]))
	p.Model.Markers, p.Model.Paths = m.vertices, [][]r3.Vec{m.vertices[460:500]}
	p.Width, p.Height, p.Camera.Zoom = 1501, 1403, 1.5
	whole := mustDraw(t, p)
	if p.Quality = Print; len(p.tiles()) != 4 {
		t.Fatalf("%d tiles", len(p.tiles()))
	}
	if off := changed(mustDraw(t, p), whole); off > 0.002 {
		t.Errorf("%.2f%% of the pixels differ", 100*off)
	}
}

func TestBackgrounds(t *testing.T) {
	p := pictureOf(sphere(30).geometry(), nil)
	p.Quality = Print
	for _, p.Look.Background = range []Background{White, Dark, Transparent} {
		img, partial := mustDraw(t, p), 0
		for i := 0; i < len(img.Pix); i += 4 {
			if alpha := img.Pix[i+3]; img.Pix[i] > alpha {
				t.Fatal("a pixel is not premultiplied")
			} else if alpha != 0 && alpha != 255 {
				partial++
			}
		}
		if img.RGBAAt(0, 0) != p.Look.Background.fill() || img.RGBAAt(200, 150).A != 255 || partial > 0 != (p.Look.Background == Transparent) {
			t.Errorf("%s: corner %v, centre %v, %d soft pixels", p.Look.Background, img.RGBAAt(0, 0), img.RGBAAt(200, 150), partial)
		}
	}
}

func TestTheColorBarCanBeReadOverTheSurface(t *testing.T) {
	p := ramp()
	p.Look.ColorBar, p.Camera.Zoom = true, 4
	for _, p.Look.Background = range []Background{White, Dark} {
		img, paper := mustDraw(t, p), p.Look.Background.fill()
		if label, surface := img.RGBAAt(p.Width-8, p.Height/2), img.RGBAAt(p.Width-1, p.Height/2); gap(label, paper) > 43 || gap(surface, paper) < 100 {
			t.Errorf("%s: the labels stand on %v, beside a surface of %v", p.Look.Background, label, surface)
		}
	}
}

func TestStrokesShowInFrontAndHideBehind(t *testing.T) {
	bare := fromAbove(pictureOf(sphere(60).geometry(), nil))
	bare.Width, bare.Height = 800, 800
	plain := mustDraw(t, bare)
	for name, add := range map[string]func(*Model, r3.Vec, r3.Vec){
		"marker": func(m *Model, a, _ r3.Vec) { m.Markers = []r3.Vec{a} },
		"curve":  func(m *Model, a, b r3.Vec) { m.Curves = [][]r3.Vec{{a, b}} },
		"path":   func(m *Model, a, b r3.Vec) { m.Paths = [][]r3.Vec{{b, a}} },
		"arrow": func(m *Model, a, _ r3.Vec) {
			m.Arrows = append(make([]Arrow, 500), Arrow{a, r3.Vec{Y: 1}})
		},
		"node": func(m *Model, a, _ r3.Vec) { m.Nodes = append(make([]r3.Vec, 5000), r3.Scale(1.01, a)) },
	} {
		for _, z := range []float64{0.8, -0.8} {
			p, at := bare, r3.Vec{X: 0.6, Z: z}
			add(&p.Model, at, r3.Unit(r3.Vec{X: 0.6, Y: 0.1, Z: z}))
			if shown := gap(colorAt(mustDraw(t, p), p, at), colorAt(plain, p, at)) > 40; shown != (z > 0) {
				t.Errorf("a %s at z = %g: shown is %v", name, z, shown)
			}
		}
	}
}

func TestEachSettingChangesThePicture(t *testing.T) {
	m := sphere(16)
	plain := func() Picture { return pictureOf(m.geometry(), distances(m.vertices, r3.Vec{Y: -1}, r3.Vec{Z: 1})) }
	before := mustDraw(t, plain())
	for name, change := range map[string]func(*Picture){
		"colour bar":   func(p *Picture) { p.Look.ColorBar = true },
		"reversed":     func(p *Picture) { p.Look.Reversed = true },
		"wireframe":    func(p *Picture) { p.Look.Wireframe = true },
		"cut":          func(p *Picture) { p.Look.Cut.Axis = Z },
		"regions":      func(p *Picture) { p.Model.Field.Regions = true },
		"signed":       func(p *Picture) { p.Model.Field.Signed = true },
		"plain":        func(p *Picture) { p.Model.Field.Plain = true },
		"orthographic": func(p *Picture) { p.Camera.Orthographic = true },
	} {
		p := plain()
		if change(&p); changed(mustDraw(t, p), before) < 0.002 {
			t.Errorf("%s changed nothing", name)
		}
	}
}

func TestACloudLooksLikeItsMesh(t *testing.T) {
	m, points, sources := sphere(120), sphereCloud(30000), []r3.Vec{{Y: -1}, {Z: 1}}
	for _, regions := range []bool{false, true} {
		mesh, cloud := pictureOf(m.geometry(), distances(m.vertices, sources...)), pictureOf(NewCloud(points, points), distances(points, sources...))
		mesh.Model.Field.Regions, cloud.Model.Field.Regions = regions, regions
		mesh.Camera.Zoom, cloud.Camera.Zoom = 0.9, 0.9
		if off := changed(mustDraw(t, cloud), mustDraw(t, mesh)); off > 0.02 {
			t.Errorf("regions %v: %.1f%% of the pixels differ", regions, 100*off)
		}
	}
}

func TestDrawingStops(t *testing.T) {
	r, err := NewHeadless()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := r.Draw(ctx, ramp()); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
	var drawers sync.WaitGroup
	for range 4 {
		drawers.Go(func() {
			var err error
			for err == nil {
				_, err = r.Draw(t.Context(), ramp())
			}
			if !errors.Is(err, errClosed) {
				t.Errorf("when closed: %v", err)
			}
		})
	}
	if _, err := r.Draw(t.Context(), ramp()); err != nil {
		t.Error(err)
	}
	r.Close()
	drawers.Wait()
}

// BenchmarkOrbit is a frame of a million triangles, as the window draws it in motion and at rest.
func BenchmarkOrbit(b *testing.B) {
	m := sphere(708)
	p := pictureOf(m.geometry(), distances(m.vertices, r3.Vec{Z: 1}))
	p.Width, p.Height = 930, 730
	for name, quality := range map[string]Quality{"draft": Draft, "screen": Screen} {
		b.Run(name, func(b *testing.B) {
			p.Quality = quality
			mustDraw(b, p)
			for b.Loop() {
				p.Camera = p.Camera.Orbited(3, 0)
				mustDraw(b, p)
			}
		})
	}
}
