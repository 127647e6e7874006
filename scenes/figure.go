package scenes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"image/gif"
	"io"
	"path/filepath"
	"strings"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/output/palette"
	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/render"
)

// Draw makes an image, as [render.Renderer.Draw] does.
//
// Deprecated: only the cphm program needs this.
type Draw func(context.Context, render.Picture) (*image.RGBA, error)

// SaveFigure draws the picture into a PDF or an SVG file if the extension says so, and else into a PNG.
//
// Deprecated: only the cphm program needs this.
func SaveFigure(ctx context.Context, path string, draw Draw, picture render.Picture) error {
	for _, format := range []string{"pdf", "svg"} {
		if hasExtension(path, "."+format) {
			return atomicfile.Write(path, func(w io.Writer) error { return picture.WriteVectors(ctx, w, format, draw) })
		}
	}
	img, err := draw(ctx, picture)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return export.WritePNG(w, img, picture.Figure.Resolution(), picture.Metadata) })
}

// Motion is what moves in an animation.
type Motion string

// The motions.
const (
	Front     Motion = "front"     // the colour spreads from the sources
	Turntable Motion = "turntable" // the view goes once round the up axis
	Swept     Motion = "sweep"     // a parameter changes: see [Runner.Sweep]
)

const (
	defaultFrames, maxFrames = 60, 9999
	defaultFPS, maxFPS       = 20, 50 // viewers slow down a faster GIF
	maxGIFPixels             = 1e9    // over all frames, which are held in memory
)

// Animation is a loop of pictures.
//
// Deprecated: only the cphm program needs this.
type Animation struct {
	Motion   Motion
	Frames   int                    // 0 means 60
	FPS      int                    // frames a second, in a GIF; 0 means 20
	Progress func(fraction float64) // may be nil
	// Pictures gives each frame of the motion Swept.
	Pictures func(share float64) (render.Picture, error)
}

// Check reports whether the animation can be saved under this name and at this size.
func (a Animation) Check(path string, width, height int) error {
	switch {
	case a.Motion != Front && a.Motion != Turntable && a.Motion != Swept:
		return fmt.Errorf("there is no animation %q: choose front or turntable", a.Motion)
	case a.frames() < 2 || a.frames() > maxFrames:
		return fmt.Errorf("an animation has 2 to %d frames, not %d", maxFrames, a.Frames)
	case a.FPS < 0 || a.FPS > maxFPS:
		return fmt.Errorf("an animation has 1 to %d frames a second, not %d", maxFPS, a.FPS)
	case !hasExtension(path, ".gif") && !hasExtension(path, ".png"):
		return fmt.Errorf("%s: an animation is written as .gif, or as numbered .png files", path)
	case hasExtension(path, ".gif") && float64(a.frames())*float64(width*height) > maxGIFPixels:
		return fmt.Errorf("%d frames of %d×%d are too much for a GIF: make it smaller or shorter, or write numbered .png files", a.frames(), width, height)
	}
	return render.CheckSize(width, height)
}

// Save writes a GIF or, for name.png, the files name-0001.png, name-0002.png and so on.
func (a Animation) Save(ctx context.Context, path string, draw Draw, picture render.Picture) error {
	if err := a.Check(path, picture.Width, picture.Height); err != nil {
		return err
	}
	if a.Motion == Front && picture.Model.Field == nil {
		return errors.New("a front starts from a source: add one")
	}
	if a.Motion == Turntable {
		picture.Figure.Crop, picture.Figure.Views = false, nil // which would fit each frame anew
		picture.Camera = turntableCamera(picture)
	}
	if hasExtension(path, ".gif") {
		return a.saveGIF(ctx, path, draw, picture)
	}
	extension := filepath.Ext(path)
	return a.eachFrame(ctx, picture, func(i int, frame render.Picture) error {
		return SaveFigure(ctx, fmt.Sprintf("%s-%04d%s", strings.TrimSuffix(path, extension), i+1, extension), draw, frame)
	})
}

// turntableCamera turns a fitted view about the surface's centre, from far enough to hold it at every angle.
func turntableCamera(picture render.Picture) render.Camera {
	camera := picture.Camera
	if camera.Zoom != 0 {
		return camera
	}
	camera.Zoom, camera.Pan = 1, [3]float64{}
	for range 24 {
		picture.Camera = picture.Camera.Orbited(360/24, 0)
		camera.Zoom = min(camera.Zoom, picture.FixedCamera().Zoom)
	}
	return camera
}

func (a Animation) frames() int { return cmp.Or(a.Frames, defaultFrames) }

func (a Animation) frame(picture render.Picture, i int) (render.Picture, error) {
	switch a.Motion {
	case Swept:
		frame, err := a.Pictures(float64(i) / float64(a.frames()-1))
		frame.Figure.Crop = false // which would give each frame a size of its own
		return frame, err
	case Front:
		picture.Front = float64(i+1) / float64(a.frames())
	case Turntable:
		picture.Camera = picture.Camera.Orbited(360*float64(i)/float64(a.frames()), 0)
	}
	return picture, nil
}

func (a Animation) eachFrame(ctx context.Context, picture render.Picture, do func(i int, frame render.Picture) error) error {
	for i := range a.frames() {
		if err := ctx.Err(); err != nil {
			return err
		}
		frame, err := a.frame(picture, i)
		if err == nil {
			err = do(i, frame)
		}
		if err != nil {
			return err
		}
		if a.Progress != nil {
			a.Progress(float64(i+1) / float64(a.frames()))
		}
	}
	return nil
}

func (a Animation) saveGIF(ctx context.Context, path string, draw Draw, picture render.Picture) error {
	samples := make([]*image.RGBA, 4)
	for k := range samples {
		frame, err := a.frame(picture, ((k+1)*a.frames()-1)/len(samples))
		if err == nil {
			samples[k], err = draw(ctx, frame)
		}
		if err != nil {
			return err
		}
	}
	colors := palette.For(samples...)
	fps := cmp.Or(a.FPS, defaultFPS)
	var movie gif.GIF
	err := a.eachFrame(ctx, picture, func(i int, frame render.Picture) error {
		img, err := draw(ctx, frame)
		if err == nil {
			movie.Image = append(movie.Image, colors.Apply(img))
			movie.Delay = append(movie.Delay, 100*(i+1)/fps-100*i/fps) // in whole hundredths of a second, without drift
			movie.Disposal = append(movie.Disposal, gif.DisposalBackground)
		}
		return err
	})
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return gif.EncodeAll(w, &movie) })
}

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}
