package format

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// segments returns those that 3D Slicer lists in the header of a .seg.nrrd file.
func (h *nrrdHeader) segments(layers int) (segments []Segment, err error) {
	for i := 0; ; i++ {
		key := func(name string) string { return h.keys[fmt.Sprintf("Segment%d_%s", i, name)] }
		whole := func(name string, otherwise int) int {
			if n, ok := parseInteger([]byte(key(name))); ok {
				return n
			}
			return otherwise
		}
		if key("ID") == "" && key("Name") == "" {
			return segments, nil
		}
		// Older files give each segment a layer of its own, and say neither number.
		s := Segment{Label: shape.Label{Value: whole("LabelValue", 1), Name: key("Name")}, Layer: whole("Layer", min(i, layers-1))}
		if s.Layer < 0 || s.Layer >= layers {
			return nil, fmt.Errorf("segment %d lies in layer %d, but there are %d, counted from 0; save the segmentation again", i, s.Layer, layers)
		}
		if channels, _ := wordsToNumbers([]byte(key("Color"))); len(channels) == 3 {
			s.Color = toColor(1, channels...)
		}
		segments = append(segments, s)
	}
}

// setLayers parts the values of a volume whose fastest axis counts its layers.
func (c *Content) setLayers(values []float32, layers int) {
	if c.Volume.Values = values; layers == 1 {
		return
	}
	c.Layers = make([][]float32, layers)
	for k := range c.Layers {
		c.Layers[k] = make([]float32, len(values)/layers)
		for i := range c.Layers[k] {
			c.Layers[k][i] = values[i*layers+k]
		}
	}
	c.Volume.Values = c.Layers[0]
}

// separateLargeLabels lists the labels of a volume that has any too large for a float32, and gives each a sample of its own.
// It takes the file's own value of each sample.
func (c *Content) separateLargeLabels(exact func(i int) float64) {
	const wholeInFloat32, wholeInFloat64, mostLabels = 1 << 24, 1 << 53, 10_000
	values := c.Volume.Values
	if c.Segments != nil || !slices.ContainsFunc(values, func(x float32) bool { return x >= wholeInFloat32 || x <= -wholeInFloat32 }) {
		return
	}
	standIns, last := map[float64]float32{}, 0.0
	for i := range values {
		if x := exact(i); x != last && x != 0 {
			if x != math.Trunc(x) || math.Abs(x) >= wholeInFloat64 || len(standIns) > mostLabels {
				return
			}
			standIns[x], last = 0, x
		}
	}
	previous := float32(math.Inf(-1))
	for _, x := range slices.Sorted(maps.Keys(standIns)) {
		previous = max(float32(x), math.Nextafter32(previous, math.MaxFloat32))
		standIns[x] = previous
		c.Segments = append(c.Segments, Segment{Label: shape.Label{Value: int(x), Name: strconv.Itoa(int(x))}, StandIn: previous})
	}
	for i, x := range values {
		if x != 0 {
			values[i] = standIns[exact(i)]
		}
	}
}
