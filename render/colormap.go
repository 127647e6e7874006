package render

import (
	"image/color"
	"math"
	"slices"

	"github.com/cphm-go/cphm/assets"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// ColorMaps names the colour maps, the default first. Each changes steadily in lightness,
// so that it reads in grey and with any colour blindness.
func ColorMaps() []string {
	return []string{"sunset", "viridis", "plasma", "magma", "cividis", "ocean", "grey"}
}

// palette is a list of colours, evenly spaced from 0 to 1.
type palette []color.RGBA

func (l Look) palette(f *Field) palette {
	name := l.ColorMap
	switch {
	case f != nil && f.Regions:
		return assets.Colors("regions")
	case f != nil && f.Signed:
		name = "diverging"
	}
	colors := assets.Colors(name)
	if l.Reversed != (f != nil && f.Falling) {
		slices.Reverse(colors)
	}
	if f != nil && f.Signed {
		return palette(colors).about(f.shaded(l))
	}
	return colors
}

// about is the part of a diverging palette that keeps its middle colour at zero.
func (p palette) about(s interval) palette {
	if s.lo == -s.hi {
		return p
	}
	reach, part := max(-s.lo, s.hi), make(palette, 256)
	for i := range part {
		part[i] = p.at(0.5 + (s.lo+s.length()*float64(i)/255)/(2*reach))
	}
	return part
}

// fieldLook is the look for the field's isolines. A range belongs to the surface's own colours, if it has them.
func (p Picture) fieldLook() Look {
	if p.Model.Colors != nil {
		p.Look.Range = [2]float64{}
	}
	return p.Look
}

func (p palette) at(t float64) color.RGBA {
	t = vec.Clamp(t, 0, 1) * float64(len(p)-1)
	i := min(int(t), len(p)-2)
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + (t-float64(i))*(float64(b)-float64(a)))) }
	a, b := p[i], p[i+1]
	return color.RGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}

func (b Background) fill() color.RGBA {
	switch b {
	case Dark:
		return color.RGBA{0x1b, 0x1d, 0x23, 255}
	case Transparent:
		return color.RGBA{}
	default:
		return color.RGBA{255, 255, 255, 255}
	}
}

// ink is the colour of text on the background. A transparent figure is taken to go on paper.
func (b Background) ink() color.RGBA {
	if b == Dark {
		return color.RGBA{0xdd, 0xe0, 0xe6, 255}
	}
	return color.RGBA{0x2a, 0x2d, 0x35, 255}
}
