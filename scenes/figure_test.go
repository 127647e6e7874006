package scenes

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/gif"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/cphm-go/cphm/render"
)

// recorder stands in for a renderer.
type recorder struct{ pictures []render.Picture }

func (r *recorder) draw(_ context.Context, p render.Picture) (*image.RGBA, error) {
	r.pictures = append(r.pictures, p)
	return image.NewRGBA(image.Rect(0, 0, p.Width, p.Height)), nil
}

func smallPicture() render.Picture {
	return render.Picture{Model: render.Model{Field: new(render.Field)}, Camera: render.Camera{Up: render.Z}, Width: 32, Height: 24}
}

func TestTurntableGoesOnceRound(t *testing.T) {
	var r recorder
	folder := t.TempDir()
	check(Animation{Motion: Turntable, Frames: 3}.Save(t.Context(), filepath.Join(folder, "turn.png"), r.draw, smallPicture()))
	var yaws []float64
	for _, p := range r.pictures {
		yaws = append(yaws, p.Camera.Yaw)
	}
	files := must(filepath.Glob(filepath.Join(folder, "*")))
	if !slices.Equal(yaws, []float64{0, 120, -120}) || len(files) != 3 || filepath.Base(files[2]) != "turn-0003.png" {
		t.Errorf("yaws %v in %v", yaws, files)
	}
}

func TestFrontEndsWhole(t *testing.T) {
	var r recorder
	path := filepath.Join(t.TempDir(), "front.gif")
	check(Animation{Motion: Front, Frames: 3, FPS: 30}.Save(t.Context(), path, r.draw, smallPicture()))
	movie := must(gif.DecodeAll(bytes.NewReader(must(os.ReadFile(path)))))
	if last := r.pictures[len(r.pictures)-1]; last.Front != 1 || !slices.Equal(movie.Delay, []int{3, 3, 4}) {
		t.Errorf("the front ends at %g, with delays %v", last.Front, movie.Delay)
	}
}

func TestCancelledAnimationLeavesNoFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	folder := t.TempDir()
	animation := Animation{Motion: Front, Progress: func(float64) { cancel() }}
	err := animation.Save(ctx, filepath.Join(folder, "a.gif"), new(recorder).draw, smallPicture())
	if !errors.Is(err, context.Canceled) || len(must(os.ReadDir(folder))) > 0 {
		t.Errorf("got %v", err)
	}
}

func TestHugeGIFIsRefused(t *testing.T) {
	a := Animation{Motion: Front}
	if a.Check("a.gif", 8000, 8000) == nil || a.Check("a.png", 8000, 8000) != nil {
		t.Error("only the GIF is held in memory")
	}
}
