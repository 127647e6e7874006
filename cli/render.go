package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

func renderCommand() *cobra.Command {
	f := figureFlags{size: cmdline.Size{Width: 1600, Height: 1200}}
	return task{
		groups: cmdline.Groups(),
		flags: func(set *pflag.FlagSet, j *job) {
			set.Var(&f.size, "size", fmt.Sprintf("pixels across and down, up to %d each; or millimetres, as in 90x60mm", render.MaxSize))
			set.Var(j.flags.Targets(), "to", "draw the shortest path from this target; repeatable")
			set.Var(cmdline.Positive("D", &f.front), "front", "pause the front: colour only up to this distance or time")
			set.Var(cmdline.Choice(&f.animation.Motion, scenes.Front, scenes.Turntable), "animate", "front or turntable, as a .gif, or as NAME-0001.png and so on")
			set.Var(f.sweep.Flag(), "sweep", "animate a parameter from one value to another, as in t=0:pi/2")
			set.IntVar(&f.animation.Frames, "frames", 0, "the number `N` of frames in an animation (default 60)")
			set.IntVar(&f.animation.FPS, "fps", 0, "`N` frames a second in a GIF (default 20)")
		},
		formats: ".png, .pdf or .svg, with --animate also .gif, or .glb for a coloured model", checkOutput: f.checkOutput,
		check: func(j *job) error {
			if f.sweep.Name != "" {
				j.flags.SetUnlessGiven(f.sweep.Name, f.sweep.First)
			}
			if j.output == "" {
				return errors.New("no output: give -o FILE.png")
			}
			return nil
		},
		run: f.run,
	}.command(&cobra.Command{
		Use:   "render INPUT -o FILE",
		Short: "Draw a picture or an animation, with no window",
		Long:  "Draws the scene as the window would, supersampled. On Linux it needs no display.",
		Example: `  cphm render bunny.ply --source-vertex 0 -o bunny.png
  cphm render scene.json --size 4000x3000 --background transparent -o figure.png
  cphm render paper-sphere --show error --view 0,90 -o error.png
  cphm render sphere --method heat --dx 0.1 --reference dx=0.05 --show error -o both.png
  cphm render bunny.ply --source-vertex 0 --views 0,0:180,0 --crop --size 120x80mm --font-size 8 -o figure.pdf
  cphm render hemisphere --method paper --dx 0.15 --cut -y=0.5 --slice --view 0,0 -o slice.png
  cphm render torus --animate front --size 640x480 -o front.gif
  cphm render catenoid --sweep t=0:pi/2 --size 640x480 -o bending.gif`,
	})
}

type figureFlags struct {
	size      cmdline.Size
	front     float64
	animation scenes.Animation
	sweep     cmdline.Sweep
}

func (f *figureFlags) checkOutput(path string) error {
	if f.sweep.Name != "" && f.animation.Motion != "" {
		return errors.New("--sweep is an animation of its own: leave out --animate")
	}
	if f.sweep.Name != "" {
		f.animation.Motion = scenes.Swept
	}
	switch {
	case f.animation.Motion != "":
		width, height := f.size.Pixels(render.Figure{})
		return f.animation.Check(path, width, height)
	case f.animation.Frames != 0 || f.animation.FPS != 0:
		return errors.New("--frames and --fps go only with --animate or --sweep")
	case !slices.Contains([]string{".png", ".pdf", ".svg", ".glb"}, strings.ToLower(filepath.Ext(path))):
		return fmt.Errorf("%s: a picture is written as .png, .pdf or .svg, and a model as .glb; a .gif needs --animate", path)
	}
	return nil
}

func (f *figureFlags) run(ctx context.Context, j *job) error {
	if hasExtension(j.output, ".glb") {
		result, err := j.solveCompared(ctx)
		if err != nil {
			return err
		}
		return result.ExportModel(j.output, j.layer(result))
	}
	renderer, err := render.NewHeadless()
	if err != nil {
		return err
	}
	defer renderer.Close()
	result, err := j.solveCompared(ctx)
	if err != nil {
		return err
	}
	result.Scene.Show = j.layer(result)
	if err := j.checkTapes(result); err != nil {
		return err
	}
	picture, err := result.Picture(f.size.Pixels(j.scene.Figure))
	if err != nil {
		return err
	}
	if field := picture.Model.Field; f.front != 0 && field != nil {
		span := field.Span(render.Look{})
		picture.Front = max((f.front-span[0])/(span[1]-span[0]), math.SmallestNonzeroFloat32)
	}
	if j.scene.Look.Slice && picture.Model.Slice == nil {
		j.warn("there is no slice: it needs a plane from --cut, a source, and one solve on a grid")
	}
	notes, _ := result.Report() // those on textures are new
	j.report(notes)
	switch undrawn := len(j.scene.Paths) - len(picture.Model.Paths); {
	case result.Field == nil && picture.Model.Colors == nil && len(j.scene.Tapes) == 0:
		j.note("there is no source, so the picture shows the bare surface")
	case undrawn > 0:
		j.warn(fmt.Sprintf("there is no path from %d of the targets", undrawn))
	}
	j.console.progress("drawing", 0)
	if f.animation.Motion == "" {
		return scenes.SaveFigure(ctx, j.output, renderer.Draw, picture)
	}
	if f.sweep.Name != "" {
		if f.animation.Pictures, err = j.runner.Sweep(ctx, result, f.sweep.Name, f.sweep.First, f.sweep.Last, picture.Width, picture.Height); err != nil {
			return err
		}
	}
	f.animation.Progress = func(fraction float64) { j.console.progress("drawing", fraction) }
	return f.animation.Save(ctx, j.output, renderer.Draw, picture)
}

// solveCompared solves the scene, and its reference if that is drawn.
func (j *job) solveCompared(ctx context.Context) (*scenes.Result, error) {
	result, err := j.solve(ctx)
	if err != nil || !j.scene.Compare.Drawn() {
		return result, err
	}
	reference, err := j.runner.SolveReference(ctx, j.scene)
	if err != nil {
		return nil, err
	}
	notes, err := reference.WithContext(ctx).Report()
	for _, n := range notes {
		if (n.IsWarning || n.Kind == note.Method) && !slices.Contains(slices.Concat(j.stats.Notes, j.stats.Warnings), n.Text) {
			n.Text = "the reference: " + n.Text
			j.report([]solver.Note{n})
		}
	}
	return result.WithReference(reference, j.scene.Compare.View), err
}

// layer returns what to show, and keeps it in the scene. Unless a flag or a scene says otherwise, that is a file's own colours, or the polar grid.
func (j *job) layer(result *scenes.Result) scenes.Layer {
	if j.isBareSurface() && !j.flags.Has("show") {
		j.scene.Show = result.FirstLayer()
	}
	if j.flags.HasPolar() && !j.flags.Has("show") {
		j.scene.Show = scenes.PolarGrid
	}
	return j.scene.Show
}
