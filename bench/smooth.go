package main

import (
	"context"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// smoothCase is a formula, with the true distances from one source to some targets.
type smoothCase struct {
	name, formula string
	source        r3.Vec
	targets       []r3.Vec
	want          []float64
}

func readSmoothCase(name string) smoothCase {
	text := strings.ReplaceAll(string(must(os.ReadFile(filepath.Join("solver/testdata/smooth", name+".csv")))), ",", ", ")
	head, rows, _ := strings.Cut(text, "\n")
	_, head, _ = strings.Cut(head, "--implicit")
	formula, head, _ := strings.Cut(head, "--bounds")
	_, head, _ = strings.Cut(head, "--source")
	point := func(xyz []float64) r3.Vec { return r3.Vec{X: xyz[0], Y: xyz[1], Z: xyz[2]} }
	c := smoothCase{name: name, formula: formula, source: point(numbers(strings.ReplaceAll(head, ",", "")))}
	for row := range slices.Chunk(numbers(strings.ReplaceAll(rows, ",", "")), 4) {
		c.targets, c.want = append(c.targets, point(row)), append(c.want, row[3])
	}
	return c
}

func (c smoothCase) solve(surf *surface.Surface, o solver.Options) []float64 {
	s := must(solver.New(context.Background(), surf, o))
	return must(s.Solve(context.Background(), solver.Point(c.source))).Distances(s.Locate(c.targets...))
}

// curve is a method's max error, as a share of the largest distance, against its time.
type curve struct {
	title  string
	points plotter.XYs
}

func (c smoothCase) add(to *curve, spacing, seconds float64, got []float64) {
	worst := floats.Distance(got, c.want, math.Inf(1)) / slices.Max(c.want)
	fmt.Printf("| %s | %s | %.3g | %.2f | %.1e |\n", c.name, to.title, spacing, seconds, worst)
	to.points = append(to.points, plotter.XY{X: seconds, Y: worst})
}

// ours times everything from the formula's text to the distances.
func (c smoothCase) ours(method solver.Method, spacings ...float64) curve {
	line := curve{title: string(method)}
	for _, dx := range spacings {
		var got []float64
		seconds := timed(3, func() {
			got = c.solve(must(surface.Implicit(context.Background(), c.formula, r3.NewBox(-2, -2, -2, 2, 2, 2))), solver.Options{Method: method, Dx: dx})
		})
		c.add(&line, dx, seconds, got)
	}
	return line
}

// byMeshing times marching cubes and the exact method, but not the file between them. Richardson's extrapolation needs two meshes, and pays for both.
func (b bench) byMeshing(c smoothCase) []curve {
	plain, extrapolated := curve{title: "marching cubes, exact"}, curve{title: "the same, extrapolated"}
	var coarse []float64
	var coarseSeconds float64
	for _, spacing := range []float64{0.1, 0.05, 0.025, 0.0125} {
		path := filepath.Join(b.scratch, "marched.obj")
		seconds := numbers(b.run(b.python, "bench/peers/marching_cubes.py", c.name, fmt.Sprint(spacing), path).stdout)[0]
		mesh := must(surface.Open(context.Background(), path, surface.Options{}))
		var got []float64
		seconds += timed(3, func() { got = c.solve(must(surface.Mesh(mesh.Triangles())), solver.Options{Method: solver.Exact}) })
		c.add(&plain, spacing, seconds, got)
		if coarse != nil {
			for i := range coarse {
				coarse[i] = got[i] + (got[i]-coarse[i])/3
			}
			c.add(&extrapolated, spacing, seconds+coarseSeconds, coarse)
		}
		coarse, coarseSeconds = got, seconds
	}
	return []curve{plain, extrapolated}
}

// smooth plots the max error against the time, for the picture in docs/accuracy.md.
func (b bench) smooth() {
	fmt.Println("| Surface | Method | Spacing | Seconds | Max error |\n|---|---|---|---|---|")
	var charts []*plot.Plot
	for _, name := range []string{"torus", "ellipsoid"} {
		c := readSmoothCase(name)
		charts = append(charts, errorChart(name, append(b.byMeshing(c), c.ours(solver.Refined, 0.1, 0.05, 0.025, 0.0125), c.ours(solver.Polished, 0.1, 0.05, 0.025))))
	}
	canvas := vgimg.NewWith(vgimg.UseWH(9*vg.Inch, 4*vg.Inch), vgimg.UseDPI(110))
	for i, part := range plot.Align([][]*plot.Plot{charts}, draw.Tiles{Rows: 1, Cols: 2, PadX: 20, PadLeft: 6, PadRight: 12, PadTop: 6, PadBottom: 6}, draw.New(canvas))[0] {
		charts[i].Draw(part)
	}
	file := must(os.Create(filepath.Join(b.scratch, "smooth.png")))
	must(vgimg.PngCanvas{Canvas: canvas}.WriteTo(file))
	check(file.Close())
	fmt.Printf("\nThe plot is %s.\n", file.Name())
}

func errorChart(title string, curves []curve) *plot.Plot {
	chart := plot.New()
	chart.Title.Text, chart.X.Label.Text, chart.Y.Label.Text = title, "seconds", "max error ÷ largest distance"
	for _, axis := range []*plot.Axis{&chart.X, &chart.Y} {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: 1}
	}
	colors := []color.Color{color.Gray{0x90}, color.Gray{0x20}, color.RGBA{0, 0x72, 0xb2, 0xff}, color.RGBA{0xd5, 0x5e, 0, 0xff}}
	for i, c := range curves {
		line, marks, err := plotter.NewLinePoints(c.points)
		check(err)
		line.Color, marks.Color, marks.Shape = colors[i], colors[i], plotutil.Shape(i)
		chart.Add(line, marks)
		chart.Legend.Add(c.title, line, marks)
	}
	chart.X.Min, chart.X.Max, chart.Y.Min, chart.Y.Max = min(chart.X.Min, 0.01), max(chart.X.Max, 10), min(chart.Y.Min, 1e-11), max(chart.Y.Max, 0.01)
	chart.Legend.Left, chart.Legend.XOffs, chart.Legend.YOffs, chart.Legend.Padding = true, 8, 30, 3
	return chart
}
