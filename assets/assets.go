// Package assets embeds the icon, the shaders and the colour maps.
//
// Deprecated: only the cphm program needs this.
package assets

import (
	_ "embed" // for go:embed
	"encoding/hex"
	"image/color"
	"strings"
)

// Icon is the program's icon, a PNG.
//
//go:embed icon.png
var Icon []byte

// The shaders' GLSL, without the version line. Common goes before each of the others.
var (
	//go:embed shaders/common.glsl
	Common string
	//go:embed shaders/surface.vert
	SurfaceVertex string
	//go:embed shaders/surface.frag
	SurfaceFragment string
	//go:embed shaders/colors.vert
	ColorsVertex string
	//go:embed shaders/colors.frag
	ColorsFragment string
	//go:embed shaders/stroke.vert
	StrokeVertex string
	//go:embed shaders/stroke.frag
	StrokeFragment string
)

//go:embed colors.txt
var colorTable string

// Colors is the list of that name in colors.txt, or nil.
func Colors(name string) []color.RGBA {
	var colors []color.RGBA
	for line := range strings.Lines(colorTable) {
		list, ok := strings.CutPrefix(line, name+" ")
		if !ok {
			continue
		}
		for word := range strings.FieldsSeq(list) {
			if rgb, err := hex.DecodeString(word); err == nil && len(rgb) == 3 {
				colors = append(colors, color.RGBA{rgb[0], rgb[1], rgb[2], 255})
			}
		}
	}
	return colors
}
