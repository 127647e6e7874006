package ui

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/app/internal/editor"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/scenes"
)

// exporter writes something of a scene to a file.
type exporter func(ctx context.Context, path string, snapshot editor.Snapshot) error

// export asks for a file, and writes it in the background.
func (w *Window) export(what, suffix string, extensions []string, write exporter) {
	w.chooseToSave("Export "+what, w.fileName()+suffix, extensions, func(path string) {
		w.editor.Run("Writing "+filepath.Base(path),
			func(ctx context.Context, snapshot editor.Snapshot) error { return write(ctx, path, snapshot) },
			func() { w.wrote(path, nil) })
	})
}

// hasSources says so if the scene has none.
func (w *Window) hasSources() bool {
	if len(w.editor.Scene().Sources) == 0 {
		w.tell("There is no source yet", 380, paragraph("Click on the surface to add one."))
		return false
	}
	return true
}

// exportDistances first asks what only the user can say: a value for points with no path, and the anatomy of a brain's surface.
func (w *Window) exportDistances() {
	if !w.hasSources() {
		return
	}
	options := export.Options{Labels: len(w.editor.Scene().Sources) > 1}
	save := func() {
		w.export("the distances", "-distance", []string{".ply", ".vtk", ".csv", ".npy", ".txt", ".vtp", ".func.gii", ".shape.gii", ".gii", ".curv", ".mgh", ".mgz"},
			func(_ context.Context, path string, s editor.Snapshot) error {
				_, err := s.Result.Save(path, options)
				return err
			})
	}
	result := w.editor.Result()
	origin := (*shape.Shape)(result.Surface).Origin()
	hasUnreached := result.Field != nil && slices.Contains(result.Field.Distances(result.Solver.Vertices()), math.Inf(1))
	needsStructure := origin.File.Structure == "" && slices.Contains([]string{"GIFTI", "FreeSurfer surface"}, origin.File.Format)
	if !hasUnreached && !needsStructure {
		save()
		return
	}
	d := w.newModal("Export the distances", 440)
	fill, structure := d.newEntry(""), &widget.Select{Options: export.Structures(), Selected: origin.File.Structure, PlaceHolder: "Not known"}
	fill.PlaceHolder = "inf, or such as 0, -1 or nan"
	d.show(fill, action{"Export…", func() {
		var err error
		options.Fill, err = export.ParseFill(strings.TrimSpace(fill.Text))
		if d.finish(err); err == nil {
			options.Structure = structure.Selected
			save()
		}
	}},
		row("Fill", fill), row("", snug(newCaption("The value where there is no path. Workbench and PyVista do badly with inf."))),
		row("Structure", structure), row("", snug(newCaption("The anatomy that a GIFTI file is of."))))
}

func (w *Window) exportPolar() {
	if err := w.editor.Scene().CheckPolar(); err != nil {
		w.showError(err)
		return
	}
	w.export("the polar coordinates", "-polar", []string{".obj", ".ply", ".vtk", ".csv", ".npy", ".txt", ".vtp"},
		func(_ context.Context, path string, s editor.Snapshot) error { return s.Result.ExportPolar(path) })
}

func (w *Window) exportIsolines() {
	if !w.hasSources() {
		return
	}
	d := w.newModal("Export the isolines", 420)
	typed := d.newEntry("")
	typed.PlaceHolder = "as drawn, or a list such as 0.5, 1, 1.5"
	d.show(typed, action{"Export…", func() {
		levels, err := parseNumbers(typed.Text)
		if d.finish(err); err != nil {
			return
		}
		w.export("the isolines", "-isolines", []string{".obj", ".vtk", ".csv"}, func(_ context.Context, path string, s editor.Snapshot) error {
			model, err := s.Result.Model(scenes.Distance, nil)
			if err != nil {
				return err
			}
			if levels == nil {
				levels = model.Field.Levels(s.Scene.Look)
			}
			return s.Result.ExportIsolines(path, levels)
		})
	}}, row("Levels", typed))
}

func (w *Window) exportPaths() {
	if len(w.editor.Scene().Paths) == 0 {
		w.tell("There is no path yet", 380, paragraph("Take the Path tool, and click on the surface to pin one."))
		return
	}
	w.export("the paths", "-paths", []string{".obj", ".csv", ".vtk"},
		func(_ context.Context, path string, s editor.Snapshot) error {
			return s.Result.ExportPaths(path, s.Scene.Paths)
		})
}

// pointSources are the places of the sources that are points, as they are drawn.
func pointSources(s editor.Snapshot) ([]r3.Vec, error) {
	model, err := s.Result.Model(scenes.Distance, nil)
	if err == nil && len(model.Markers) == 0 {
		err = errors.New("none of the sources is a point: click on the surface to add some")
	}
	return model.Markers, err
}

func (w *Window) exportSources() {
	if !w.hasSources() {
		return
	}
	w.export("the source points", "-sources", []string{".xyz", ".csv", ".npy", ".ply"}, func(_ context.Context, path string, s editor.Snapshot) error {
		points, err := pointSources(s)
		if err != nil {
			return err
		}
		return export.Points(path, points)
	})
}

func (w *Window) exportMatrix() {
	if !w.hasSources() {
		return
	}
	w.chooseToSave("Export the distances between the sources", w.fileName()+"-matrix", []string{".csv", ".npy"}, func(path string) {
		var report runner.Report
		w.editor.Run("Writing "+filepath.Base(path), func(ctx context.Context, s editor.Snapshot) error {
			points, err := pointSources(s)
			if err == nil {
				report, err = s.SaveMatrix(ctx, path, points)
			}
			return err
		}, func() {
			w.wrote(path, nil)
			w.status.say(w.status.notice + ", by " + planTitle(report.Plan))
			if warnings := note.Warnings(report.Notes); len(warnings) > 0 {
				w.tell("Before you trust the matrix", 460, paragraph(strings.Join(titles(warnings, sentence), "\n")))
			}
		})
	})
}

func (w *Window) exportModel() {
	w.export("the coloured model", "-coloured", []string{".glb"},
		func(ctx context.Context, path string, s editor.Snapshot) error {
			result := s.Result
			if s.Scene.Compare.View == scenes.Difference { // the one view that a single model can hold
				var err error
				if result, err = s.Compared(ctx); err != nil {
					return err
				}
			}
			return result.ExportModel(path, s.Show())
		})
}

func (w *Window) exportSurface() {
	w.export("the surface", "-surface", []string{".stl", ".ply", ".vtk"},
		func(_ context.Context, path string, s editor.Snapshot) error { return s.Result.ExportSurface(path) })
}

func (w *Window) copyCommand() {
	picture := w.editor.Picture()
	w.app.Clipboard().SetContent(cmdline.Render(w.editor.Scene(), picture.Width, picture.Height))
	w.status.say("Copied the command for this view")
}

func (w *Window) exportBand() {
	if w.hasSources() {
		w.export("the band and matrices of the paper's method", "-band", []string{".mat"}, func(_ context.Context, path string, s editor.Snapshot) error {
			_, err := s.Result.ExportBand(path)
			return err
		})
	}
}
