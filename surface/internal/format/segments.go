package format

import (
	"fmt"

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
		s := Segment{shape.Label{Value: whole("LabelValue", 1), Name: key("Name")}, whole("Layer", min(i, layers-1))}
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
