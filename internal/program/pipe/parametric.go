package pipe

import (
	"errors"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/surface"
)

// These operations are for the surfaces whose points can be named by two coordinates.

func (c *call) parametric() error {
	return c.keepSpec(scenes.Surface{Parametric: c.Formula, Domain: c.Domain})
}

// terrain takes an origin and a spacing as its frame.
func (c *call) terrain() error {
	frame := view[r2.Vec](c.request, c.Frame)
	heights := surface.Heights{Size: [2]int(c.Size[:2]), Values: view[float64](c.request, c.Samples), Origin: frame[0], Spacing: frame[1]}
	return c.keepSurface(surface.Terrain(c.ctx, heights))
}

func (c *call) pointsAt() (err error) {
	pairs := view[r2.Vec](c.request, c.Vertices)
	points := make([]r3.Vec, len(pairs))
	for i, pair := range pairs {
		if points[i], err = c.surface.Surface.PointAt(pair); err != nil {
			return err
		}
	}
	add(&c.reply, "points", points)
	return nil
}

func (c *call) uv() error {
	if !c.surface.Surface.IsParametric() {
		return errors.New("only a parametric surface has u and v")
	}
	var pairs []float64
	for _, p := range view[r3.Vec](c.request, c.Vertices) {
		uv := c.surface.Surface.UV(p)
		pairs = append(pairs, uv.X, uv.Y)
	}
	add(&c.reply, "values", pairs)
	return nil
}
