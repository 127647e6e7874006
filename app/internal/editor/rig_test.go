package editor

import (
	"context"
	"image"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/worktest"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// Spacings on the unit sphere: one that is quick, and one whose preview has a coarser grid.
const (
	coarse = 0.15
	fine   = 0.05
)

// Points of the unit sphere that can be seen from above.
var (
	pole = r3.Vec{Z: 1}
	east = r3.Vec{X: 0.6, Z: 0.8}
	west = r3.Vec{X: -0.6, Z: 0.8}
)

// rig is an editor with no window.
type rig struct {
	*Editor
	t        testing.TB
	loop     worktest.Queue
	results  []*scenes.Result // each that has been in view
	failures []error
}

// sphereScene has one source, at the pole, and looks down on it.
func sphereScene(dx float64) scenes.Scene {
	scene := scenes.New(scenes.Surface{Builtin: "sphere"})
	scene.Sources, scene.Settings.Dx = []scenes.Source{scenes.PointSource(pole)}, dx
	scene.Camera.Yaw, scene.Camera.Pitch = 0, 90
	return scene
}

func drawNothing(context.Context, render.Picture) (*image.RGBA, error) { return &image.RGBA{}, nil }

func newRig(t testing.TB, scene scenes.Scene) *rig { return newDrawingRig(t, scene, drawNothing) }

func newDrawingRig(t testing.TB, scene scenes.Scene, draw scenes.Draw) *rig {
	r := &rig{t: t}
	r.Editor = New(Host{
		Post: r.loop.Post, Draw: draw, Frame: func(*image.RGBA) {},
		Failed: func(err error) { r.failures = append(r.failures, err) },
		Changed: func() {
			if n := len(r.results); n == 0 || r.results[n-1] != r.Result() {
				r.results = append(r.results, r.Result())
			}
		},
	}, scene)
	t.Cleanup(r.Close)
	r.Resize(930, 720)
	r.settle()
	return r
}

func (r *rig) await(what string, holds func() bool) {
	r.t.Helper()
	if !r.loop.RunUntil(3*time.Minute, holds) {
		r.t.Fatalf("waited in vain until %s", what)
	}
}

// settle waits for the work to end, and checks that what is left in view is not stale.
func (r *rig) settle() {
	r.t.Helper()
	r.await("the work has ended", r.Idle)
	if !r.Solved() || r.frames.drawn != r.view() || r.frames.rough || r.solving.shown.show != r.Scene().Show {
		r.t.Fatalf("the view is stale: the scene is %+v, and the failures %v", r.Scene(), r.failures)
	}
}

// shownAfter does something, and lists the results that then come into view.
func (r *rig) shownAfter(act func()) []*scenes.Result {
	r.t.Helper()
	before := len(r.results)
	act()
	r.settle()
	return r.results[before:]
}

func (r *rig) setDx(dx float64) { r.Edit(func(scene *scenes.Scene) { scene.Settings.Dx = dx }) }

func (r *rig) pixel(p r3.Vec) r2.Vec {
	x, y, _ := r.Picture().Project(p)
	return r2.Vec{X: x, Y: y}
}

// stroke presses at the first pixel, moves through the others, and lets go.
func (r *rig) stroke(button Button, pixels ...r2.Vec) {
	r.Press(pixels[0], button)
	for _, at := range pixels[1:] {
		r.Move(at)
	}
	r.Release()
}

func (r *rig) wantSources(n int) {
	r.t.Helper()
	if got := len(r.Scene().Sources); got != n {
		r.t.Fatalf("there are %d sources, want %d", got, n)
	}
}

func (r *rig) wantDistance(at r3.Vec, want float64) {
	r.t.Helper()
	r.settle()
	if got := r.Result().Field.At(at); !(math.Abs(got-want) < 0.03) {
		r.t.Errorf("the distance at %v is %g, want %g", at, got, want)
	}
}

func arc(a, b r3.Vec) float64 { return math.Acos(r3.Cos(a, b)) }
