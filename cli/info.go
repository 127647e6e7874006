package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/surface"
)

// info is what cphm info tells, and the document of its --json.
type info struct {
	Format        string      `json:"format,omitempty"`
	Units         string      `json:"units,omitempty"`
	Structure     string      `json:"structure,omitempty"`
	Vertices      int         `json:"vertices"`
	Positions     int         `json:"positions"`
	Triangles     int         `json:"triangles"`
	UsedTriangles int         `json:"usedTriangles"`
	Area          float64     `json:"area"`
	Bounds        []float64   `json:"bounds,omitempty"`
	Parts         int         `json:"parts"`
	Boundaries    int         `json:"boundaries"`
	BoundaryEdges int         `json:"boundaryEdges"`
	Colors        bool        `json:"colors"`
	Labels        []labelInfo `json:"labels"` // of a volume
	Arrays        []arrayInfo `json:"arrays"`
	Notes         []string    `json:"notes"`
	Warnings      []string    `json:"warnings"`
}

type labelInfo struct {
	Value int    `json:"value"`
	Name  string `json:"name"`
}

type arrayInfo struct {
	Name       string      `json:"name"`
	On         string      `json:"on"`
	Components int         `json:"components"`
	Range      []float64   `json:"range,omitempty"`
	Labels     []labelInfo `json:"labels,omitempty"`
}

func infoCommand() *cobra.Command {
	var in input
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "info INPUT",
		Short: "Tell what was read",
		Long:  "Prints the surface's counts, bounds, area, parts, boundaries, repairs, units, arrays and labels.\n\n" + inputHelp(),
		Example: `  cphm info bunny.ply
  cphm info torus --json`,
		Args:              in.take,
		ValidArgsFunction: completeInput,
		RunE: action(func(ctx context.Context, c *console) error {
			found, err := describe(ctx, &in, c)
			if err != nil {
				return err
			}
			if asJSON {
				return writeJSON(c, found)
			}
			return found.print(c)
		}),
	}
	own := new(pflag.FlagSet)
	own.BoolVar(&asJSON, "json", false, "print JSON")
	addSection(cmd, "Output", own)
	addSection(cmd, string(cmdline.Surface), in.section(cmdline.Surface))
	return cmd
}

func describe(ctx context.Context, in *input, c *console) (info, error) {
	scene, err := in.scene()
	if err != nil {
		return info{}, err
	}
	found := info{Labels: []labelInfo{}, Arrays: []arrayInfo{}, Notes: []string{}, Warnings: []string{}}
	result, notes, err := inspect(ctx, scenes.NewRunner(c.progress), scene.Surface)
	if unchosen, ok := errors.AsType[*surface.NoLabelError](err); ok && ctx.Err() == nil {
		found.Format, found.Units, found.Labels = unchosen.Info.Format, unchosen.Info.Units, labelInfos(unchosen.Info.Labels)
		found.Notes = append(found.Notes, "the volume has a surface for each label: choose one with --label")
		return found, nil
	}
	if err != nil {
		return found, err
	}
	read := result.Surface.Info()
	_, used := result.Surface.Triangles()
	lo, hi := read.Bounds.Min, read.Bounds.Max
	found.Format, found.Units, found.Structure = read.Format, read.Units, read.Structure
	found.Vertices, found.Positions, found.Triangles, found.UsedTriangles = read.Vertices, read.Positions, read.Triangles, len(used)
	found.Area, found.Bounds = result.Surface.Area(), []float64{lo.X, lo.Y, lo.Z, hi.X, hi.Y, hi.Z}
	found.Parts, found.Boundaries, found.BoundaryEdges = read.Parts, read.Boundaries, read.BoundaryEdges
	found.Colors, found.Labels = result.FirstLayer() == scenes.Colors, labelInfos(read.Labels)
	found.Notes, found.Warnings = append(found.Notes, note.Remarks(notes)...), append(found.Warnings, note.Warnings(notes)...)
	for _, layer := range result.Layers() {
		if layer.Data() == "" {
			continue
		}
		data, err := result.Data(layer.Data())
		if err != nil {
			return found, err
		}
		found.Arrays = append(found.Arrays, describeArray(layer.Data(), data))
	}
	return found, nil
}

func labelInfos(labels []surface.Label) []labelInfo {
	infos := make([]labelInfo, len(labels))
	for i, l := range labels {
		infos[i] = labelInfo{l.Value, l.Name}
	}
	return infos
}

func describeArray(name string, d surface.Data) arrayInfo {
	a := arrayInfo{Name: name, On: "vertices", Components: d.Components, Labels: labelInfos(d.Labels)}
	if d.OnFaces {
		a.On = "faces"
	}
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, x := range d.Values {
		if vec.Finite(x) {
			lo, hi = min(lo, x), max(hi, x)
		}
	}
	if lo <= hi {
		a.Range = []float64{lo, hi}
	}
	return a
}

func (i info) print(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	line := func(name, text string) {
		if text != "" {
			fmt.Fprintf(table, "%s\t%s\n", name, printable(text))
		}
	}
	line("format", i.Format)
	line("units", i.Units)
	line("structure", i.Structure)
	if b := i.Bounds; b != nil {
		line("vertices", strconv.Itoa(i.Vertices)+textIf(i.Positions != i.Vertices, fmt.Sprintf(", at %d positions", i.Positions)))
		line("triangles", strconv.Itoa(i.Triangles)+textIf(i.UsedTriangles != i.Triangles, fmt.Sprintf(", and %d in the mesh that is measured on", i.UsedTriangles)))
		line("bounds", fmt.Sprintf("%.9g,%.9g,%.9g to %.9g,%.9g,%.9g", b[0], b[1], b[2], b[3], b[4], b[5]))
		line("area", fmt.Sprintf("%.9g", i.Area))
		line("parts", strconv.Itoa(i.Parts))
		line("boundaries", strconv.Itoa(i.Boundaries)+textIf(i.Boundaries > 0, fmt.Sprintf(", of %d edges", i.BoundaryEdges)))
	}
	line("colours", textIf(i.Colors, "its own"))
	line("labels", listLabels(i.Labels))
	for _, a := range i.Arrays {
		text := a.Name + ", on the " + a.On + textIf(a.Components > 1, fmt.Sprintf(", of %d components", a.Components))
		if a.Range != nil && len(a.Labels) == 0 {
			text += fmt.Sprintf(", from %.6g to %.6g", a.Range[0], a.Range[1])
		}
		line("array", text)
		line("  labels", listLabels(a.Labels))
	}
	for _, note := range i.Notes {
		line("note", note)
	}
	for _, warning := range i.Warnings {
		line("warning", warning)
	}
	return table.Flush()
}

func textIf(holds bool, text string) string {
	if holds {
		return text
	}
	return ""
}

func listLabels(labels []labelInfo) string {
	texts := make([]string, len(labels))
	for i, l := range labels {
		number := strconv.Itoa(l.Value)
		texts[i] = number + textIf(cmp.Or(l.Name, number) != number, " "+l.Name)
	}
	return strings.Join(texts, ", ")
}

// printable keeps a file's own words from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
