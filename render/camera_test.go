package render

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

// eachView calls check with seeded views of a sphere, in both projections and with each up axis.
func eachView(check func(p Picture)) {
	random, g := rand.New(rand.NewPCG(3, 4)), sphere(40).geometry()
	for i := range 60 {
		p := pictureOf(g, nil)
		p.Camera = Camera{Yaw: 360 * random.Float64(), Pitch: 180*random.Float64() - 90, Up: []Axis{X, Y, Z}[i%3], Orthographic: i%2 == 0}
		p.Width, p.Height = 200+random.IntN(600), 200+random.IntN(600)
		check(p)
	}
}

func TestPickAndProjectAreInverses(t *testing.T) {
	eachView(func(p Picture) {
		x, y := 0.6*float64(p.Width), 0.45*float64(p.Height)
		point, hit := p.Pick(x, y)
		if !hit || math.Abs(r3.Norm(point)-1) > 0.005 {
			t.Fatalf("%+v: picked %v, %v", p.Camera, point, hit)
		}
		if gotX, gotY, visible := p.Project(point); !visible || math.Hypot(gotX-x, gotY-y) > 1e-6 {
			t.Errorf("%+v: (%g, %g) came back as (%g, %g), visible %v", p.Camera, x, y, gotX, gotY, visible)
		}
		if _, _, visible := p.Project(r3.Scale(-1, point)); visible {
			t.Errorf("%+v: the far side is visible", p.Camera)
		}
		if _, hit := p.Pick(1, 1); hit {
			t.Errorf("%+v: the corner of the picture is on the sphere", p.Camera)
		}
	})
}

func TestZoomKeepsThePointUnderThePointer(t *testing.T) {
	eachView(func(p Picture) {
		x, y := 0.4*float64(p.Width), 0.6*float64(p.Height)
		before, _ := p.Pick(x, y)
		for range 80 {
			p.Camera = p.Zoomed(1.2, x, y)
		}
		if after, _ := p.Pick(x, y); r3.Norm(r3.Sub(after, before)) > 1e-6 || p.Camera.Validate() != nil {
			t.Errorf("%+v: %v has become %v", p.Camera, before, after)
		}
	})
}

func TestPanFollowsThePointer(t *testing.T) {
	eachView(func(p Picture) {
		x, y, _ := p.Project(r3.Vec{})
		p.Camera = p.Panned(30, -20)
		if gotX, gotY, _ := p.Project(r3.Vec{}); math.Hypot(gotX-x-30, gotY-y+20) > 0.1 {
			t.Errorf("%+v: the centre moved by (%g, %g)", p.Camera, gotX-x, gotY-y)
		}
	})
}

func TestFitShowsAllOfALongShape(t *testing.T) {
	strip := grid(20, func(u, v float64) r3.Vec { return r3.Vec{X: 5 * u, Y: v, Z: u * u} })
	withStray := NewMesh(append(strip.vertices, r3.Vec{X: 1e6}), strip.faces)
	eachView(func(p Picture) {
		p.Model.Geometry = withStray
		reach := 0.0
		for _, v := range strip.vertices {
			x, y, _ := p.Project(v)
			reach = max(reach, math.Abs(2*x/float64(p.Width)-1), math.Abs(2*y/float64(p.Height)-1))
		}
		if reach > 0.95 || reach < 0.3 {
			t.Errorf("%+v: the shape reaches %.2f of the way to the edge", p.Camera, reach)
		}
	})
}

func TestUpAxisPointsUp(t *testing.T) {
	p := pictureOf(sphere(8).geometry(), nil)
	for _, axis := range []Axis{X, Y, Z} {
		p.Camera = Camera{Up: axis, Yaw: 70}
		if x, y, _ := p.Project(axis.unit()); math.Abs(x-200) > 3 || y > 40 {
			t.Errorf("the tip of %s is at (%g, %g)", axis, x, y)
		}
	}
}

func TestPickPassesThroughWhatIsCutAway(t *testing.T) {
	p := fromAbove(pictureOf(sphere(40).geometry(), nil))
	p.Look.Cut = Cut{Axis: Z, At: 0.5}
	if point, _ := p.Pick(205, 152); point.Z > -0.99 {
		t.Errorf("picked %v, not the inside of the bottom", point)
	}
}

func TestOnlyVisibleMarkersArePicked(t *testing.T) {
	p := fromAbove(pictureOf(sphere(40).geometry(), nil))
	p.Model.Markers = []r3.Vec{{X: 0.6, Z: -0.8}, {X: -0.6, Z: 0.8}}
	for i, want := range []int{-1, 1} {
		x, y, _ := p.Project(p.Model.Markers[i])
		if got := p.MarkerAt(x+1, y); got != want {
			t.Errorf("at marker %d: got %d, want %d", i, got, want)
		}
	}
}

func TestCloudsCanBePicked(t *testing.T) {
	points := sphereCloud(5000)
	p := fromAbove(pictureOf(NewCloud(points, points), nil))
	for x := 120.0; x < 280; x += 4 {
		if point, hit := p.Pick(x, 140); !hit || point.Z < 0 || math.Abs(r3.Norm(point)-1) > 0.01 {
			t.Errorf("pixel %g: picked %v, %v", x, point, hit)
		}
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*Picture){
		"colour map": func(p *Picture) { p.Look.ColorMap = "jet" },
		"spacing":    func(p *Picture) { p.Look.IsolineSpacing = math.NaN() },
		"width":      func(p *Picture) { p.Look.IsolineWidth = -1 },
		"background": func(p *Picture) { p.Look.Background = "pink" },
		"cut axis":   func(p *Picture) { p.Look.Cut.Axis = "w" },
		"cut place":  func(p *Picture) { p.Look.Cut.At = 2 },
		"up":         func(p *Picture) { p.Camera.Up = "" },
		"yaw":        func(p *Picture) { p.Camera.Yaw = math.Inf(1) },
		"zoom":       func(p *Picture) { p.Camera.Zoom = -1 },
		"pan":        func(p *Picture) { p.Camera.Pan[1] = math.NaN() },
		"size":       func(p *Picture) { p.Width = MaxSize + 1 },
		"field":      func(p *Picture) { p.Model.Field = &Field{Values: []float64{1}} },
	} {
		p := pictureOf(square(2).geometry(), nil)
		if err := p.validate(); err != nil {
			t.Fatal(err)
		}
		if spoil(&p); p.validate() == nil {
			t.Errorf("a bad %s passed", name)
		}
	}
}
