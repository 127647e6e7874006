package surface

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/surface/internal/format"
)

// maskMargin is the room that is left round a label for smoothing it, in steps of the coarsest axis.
const maskMargin = 8

// NoLabelError says that a volume has several labels, and no surface until one is picked.
type NoLabelError struct {
	Info  Info // with the format, the units and the labels
	cause error
}

func (e *NoLabelError) Error() string {
	return fmt.Sprintf("%s; pick one as the label, or give a level: %v", adviseLabels(e.Info.Labels), e.cause)
}

// Unwrap returns why the level gave no surface.
func (e *NoLabelError) Unwrap() error { return e.cause }

// fromVolume returns the surface of the label that the options name, or else the level set.
func fromVolume(ctx context.Context, c *format.Content, options Options) (*Surface, error) {
	grid := Grid(*c.Volume)
	segments := segmentsOf(c)
	labels := make([]Label, len(segments))
	for i, s := range segments {
		labels[i], c.File.Labels = Label(s.Label), append(c.File.Labels, s.Label)
	}
	var chosen []format.Segment
	switch isLabelMap := len(labels) > 0 && labels[0].Value > 0 && slices.Contains(grid.Values, 0); {
	case options.Label != "":
		found, err := findLabels(labels, options.Label)
		if err != nil {
			return nil, err
		}
		for _, i := range found {
			chosen = append(chosen, segments[i])
		}
		if err := checkChosen(chosen, options.Label); err != nil {
			return nil, err
		}
	case options.Level != 0 && c.Layers == nil:
		return fromGrid(ctx, grid, options)
	case options.Level != 0:
		chosen = slices.DeleteFunc(segments, func(s format.Segment) bool { return float64(s.Value) < options.Level })
	case isLabelMap && len(labels) == 1:
		chosen = segments
		c.Notes = append(c.Notes, "the volume has one label, so its surface was taken")
	case isLabelMap:
		s, err := fromGrid(ctx, grid, options) // for its advice on a level
		if err != nil {
			err = &NoLabelError{Info{Format: c.File.Format, Units: c.File.Units, Labels: labels}, err}
		}
		return s, err
	default:
		return fromGrid(ctx, grid, options)
	}
	mask, ok := maskOf(c, chosen)
	if !ok {
		return nil, fmt.Errorf("no voxel has the label or the level that was asked for; %s", adviseLabels(labels))
	}
	options.Level = 0.5
	return fromGrid(ctx, mask, options)
}

// segmentsOf returns those that the file names, or else one for each value in use but 0.
func segmentsOf(c *format.Content) []format.Segment {
	segments := c.Segments
	if segments == nil {
		for _, l := range labelsOf(c.Volume.Values, nil) {
			if l.Value != 0 {
				segments = append(segments, format.Segment{Label: shape.Label(l)})
			}
		}
	}
	return segments
}

// checkChosen refuses a number that stands for different segments: in different layers, or once it is rounded to float32.
func checkChosen(chosen []format.Segment, text string) error {
	const exactInFloat32 = 1 << 24
	if slices.ContainsFunc(chosen, func(s format.Segment) bool { return s.StandIn == 0 && max(s.Value, -s.Value) >= exactInFloat32 }) {
		return fmt.Errorf("labels from %d up cannot be told from their neighbours in float32; save the volume as integers, or the label as a mask of its own", exactInFloat32)
	}
	if _, err := strconv.ParseFloat(text, 64); err == nil && len(chosen) > 1 && chosen[0].Name != text {
		return fmt.Errorf("the label %s is both %q and %q, in different layers; give its name", text, chosen[0].Name, chosen[1].Name)
	}
	return nil
}

// maskOf returns 1 in the segments and 0 elsewhere, cropped to what lies near them.
func maskOf(c *format.Content, segments []format.Segment) (mask Grid, ok bool) {
	v, layers := c.Volume, c.Layers
	if layers == nil {
		layers = [][]float32{v.Values}
	}
	inside := make([]bool, len(v.Values))
	lo, hi := v.Size, [3]int{}
	for _, s := range segments {
		for i, x := range layers[s.Layer] {
			if x != cmp.Or(s.StandIn, float32(s.Value)) {
				continue
			}
			inside[i], ok = true, true
			for k, index := range [3]int{i % v.Size[0], i / v.Size[0] % v.Size[1], i / v.Size[0] / v.Size[1]} {
				lo[k], hi[k] = min(lo[k], index), max(hi[k], index+1)
			}
		}
	}
	if !ok {
		return mask, false
	}
	mask = Grid{Origin: v.Origin, Axes: v.Axes}
	coarsest := max(r3.Norm(v.Axes[0]), r3.Norm(v.Axes[1]), r3.Norm(v.Axes[2]))
	for k, axis := range v.Axes {
		margin := v.Size[k]
		if steps := math.Ceil(maskMargin * coarsest / r3.Norm(axis)); steps < float64(margin) {
			margin = int(steps)
		}
		lo[k], hi[k] = max(lo[k]-margin, 0), min(hi[k]+margin, v.Size[k])
		mask.Size[k], mask.Origin = hi[k]-lo[k], r3.Add(mask.Origin, r3.Scale(float64(lo[k]), axis))
	}
	mask.Values = make([]float32, mask.Size[0]*mask.Size[1]*mask.Size[2])
	for row := range mask.Size[1] * mask.Size[2] {
		j, k := lo[1]+row%mask.Size[1], lo[2]+row/mask.Size[1]
		for i, in := range inside[(k*v.Size[1]+j)*v.Size[0]:][lo[0]:hi[0]] {
			if in {
				mask.Values[row*mask.Size[0]+i] = 1
			}
		}
	}
	return mask, true
}
