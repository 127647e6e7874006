package pipe

import (
	"strconv"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/surface"
)

// data is an array on a surface, as Python sends it.
type data struct {
	Name             string
	Values           ref
	Components       int
	OnFaces, Integer bool
}

func (c *call) array(d data) shape.Array {
	return shape.Array{Name: d.Name, OnCells: d.OnFaces, Integer: d.Integer, Components: d.Components, Values: view[float64](c.request, d.Values)}
}

// onSurface returns data at the vertices or on the surface's own triangles, or nil for none.
func (c *call) onSurface(d *data) *surface.Data {
	if d == nil {
		return nil
	}
	// As an array of a file, it gets its labels. As one at the vertices, it stays in its order.
	a := c.array(*d)
	a.OnCells = false
	labelled := (*surface.Surface)(c.surface.shape().WithFile(shape.File{Arrays: []shape.Array{a}}, nil)).Arrays()[0]
	labelled.OnFaces = d.OnFaces
	return &labelled
}

// dataHeader describes data in a reply. Its values are the array that is named by its index.
type dataHeader struct {
	Name       string         `json:"name"`
	Components int            `json:"components"`
	OnFaces    bool           `json:"onFaces"`
	Integer    bool           `json:"integer"`
	Labels     map[int]string `json:"labels"`
}

func (c *call) addData(name string, d surface.Data) {
	labels := map[int]string{}
	for _, l := range d.Labels {
		labels[l.Value] = l.Name
	}
	add(&c.reply, strconv.Itoa(len(c.reply.Data)), d.Values)
	c.reply.Data = append(c.reply.Data, dataHeader{name, d.Components, d.OnFaces, d.Integer, labels})
}

func (c *call) data() error {
	d, err := c.surface.Surface.Data(c.ctx, c.name())
	c.addData(d.Name, d)
	c.warn(d.Warnings...)
	return err
}

func (c *call) namedRegion() error {
	region, err := c.surface.Surface.Region(c.ctx, c.name())
	c.warn(region.Warnings...)
	add(&c.reply, "vertices", region.Vertices)
	add(&c.reply, "faces", region.Triangles)
	return err
}
