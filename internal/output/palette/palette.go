// Package palette reduces pictures to the 256 colours of a GIF.
package palette

import (
	"cmp"
	"image"
	"image/color"
	"slices"

	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// The first entries of every palette.
const (
	transparent = iota
	background
)

const (
	size      = 256
	tableBits = 6 // of each channel, in the table of nearest colours
)

// Palette is a choice of colours. One serves a whole animation, so that nothing flickers.
type Palette struct {
	colors  color.Palette
	nearest []uint8
}

type rgb [3]int

func (c rgb) color() color.RGBA { return color.RGBA{uint8(c[0]), uint8(c[1]), uint8(c[2]), 0xff} }

// opaque returns a pixel's colour, unless it is more transparent than not.
func opaque(c color.RGBA) (rgb, bool) {
	a := int(c.A)
	if a < 0x80 {
		return rgb{}, false
	}
	return rgb{int(c.R) * 0xff / a, int(c.G) * 0xff / a, int(c.B) * 0xff / a}, true
}

// For chooses colours for pictures like these, by splitting the most varied group of pixels again and again.
// The colour of the first picture's corner is kept exactly.
func For(pictures ...*image.RGBA) Palette {
	corner, _ := opaque(pictures[0].RGBAAt(0, 0))
	groups := []group{newGroup(sample(pictures, corner))}
	for len(groups) < size-2 {
		slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(b.spread, a.spread) })
		if groups[0].spread == 0 {
			break
		}
		low, high := groups[0].split()
		groups = append(groups[1:], low, high)
	}
	p := Palette{colors: color.Palette{transparent: color.RGBA{}, background: corner.color()}}
	for _, g := range groups {
		p.colors = append(p.colors, rgb{int(g.mean[0] + 0.5), int(g.mean[1] + 0.5), int(g.mean[2] + 0.5)}.color())
	}
	p.nearest = make([]uint8, 1<<(3*tableBits))
	parallel.For(len(p.nearest), 4096, func(lo, hi int) {
		const shift, mask, middle = 8 - tableBits, 1<<tableBits - 1, 1 << (7 - tableBits)
		for i := lo; i < hi; i++ {
			c := rgb{i>>(2*tableBits)<<shift + middle, (i>>tableBits&mask)<<shift + middle, (i&mask)<<shift + middle}
			p.nearest[i] = uint8(background + p.colors[background:].Index(c.color()))
		}
	})
	return p
}

func sample(pictures []*image.RGBA, corner rgb) []rgb {
	const perPicture = 60000
	pixels := []rgb{corner}
	for _, picture := range pictures {
		width, n := picture.Rect.Dx(), picture.Rect.Dx()*picture.Rect.Dy()
		for i := 0; i < n; i += 1 + n/perPicture {
			if c, ok := opaque(picture.RGBAAt(i%width, i/width)); ok && c != corner {
				pixels = append(pixels, c)
			}
		}
	}
	return pixels
}

// group is the pixels that one entry stands for.
type group struct {
	pixels  []rgb
	mean    [3]float64
	channel int     // the one that varies most
	spread  float64 // its sum of squared deviations
}

func newGroup(pixels []rgb) group {
	g := group{pixels: pixels}
	for k := range g.mean {
		var sum, spread float64
		for _, c := range pixels {
			sum += float64(c[k])
		}
		g.mean[k] = sum / float64(len(pixels))
		for _, c := range pixels {
			spread += (float64(c[k]) - g.mean[k]) * (float64(c[k]) - g.mean[k])
		}
		if spread > g.spread {
			g.channel, g.spread = k, spread
		}
	}
	return g
}

func (g group) split() (low, high group) {
	n := 0
	for i, c := range g.pixels {
		if float64(c[g.channel]) < g.mean[g.channel] {
			g.pixels[i], g.pixels[n] = g.pixels[n], c
			n++
		}
	}
	return newGroup(g.pixels[:n]), newGroup(g.pixels[n:])
}

// bayer is an ordered dither. Unlike error diffusion, it stands still from frame to frame.
var bayer = [4][4]int{{0, 8, 2, 10}, {12, 4, 14, 6}, {3, 11, 1, 9}, {15, 7, 13, 5}}

// Apply returns the picture in the palette's colours.
func (p Palette) Apply(picture *image.RGBA) *image.Paletted {
	out := image.NewPaletted(picture.Rect, p.colors)
	corner := p.colors[background]
	parallel.Each(picture.Rect.Dy(), func(y int) {
		for x := range picture.Rect.Dx() {
			switch c, ok := opaque(picture.RGBAAt(x, y)); {
			case !ok:
				out.SetColorIndex(x, y, transparent)
			case c.color() == corner:
				out.SetColorIndex(x, y, background)
			default:
				cell := 0
				for _, channel := range c {
					cell = cell<<tableBits | min(max(channel+bayer[y%4][x%4]/2-4, 0), 0xff)>>(8-tableBits)
				}
				out.SetColorIndex(x, y, p.nearest[cell])
			}
		}
	})
	return out
}
