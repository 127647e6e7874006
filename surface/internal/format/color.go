package format

import (
	"image/color"
	"math"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

var white = color.NRGBA{R: 255, G: 255, B: 255, A: 255}

// toColor takes grey, or red, green, blue and perhaps alpha, each from 0 to full.
func toColor(full float64, channels ...float64) color.NRGBA {
	at := func(i int) uint8 { return uint8(math.Round(255 * vec.Clamp(channels[i]/full, 0, 1))) }
	switch len(channels) {
	case 0:
		return white
	case 1, 2:
		return color.NRGBA{R: at(0), G: at(0), B: at(0), A: 255}
	case 3:
		return color.NRGBA{R: at(0), G: at(1), B: at(2), A: 255}
	}
	return color.NRGBA{R: at(0), G: at(1), B: at(2), A: at(3)}
}

// toColors takes each channel from an array of its own. Its values run to 1, 255 or 65535.
func toColors(integer bool, channels ...[]float64) []color.NRGBA {
	full := 1.0
	if integer {
		full = math.MaxUint8
	}
	for _, channel := range channels {
		for _, x := range channel {
			if x > math.MaxUint8 {
				full = math.MaxUint16
			} else if x >= 2 { // a little over 1 is rounding
				full = max(full, math.MaxUint8)
			}
		}
	}
	colors := make([]color.NRGBA, len(channels[0]))
	for i := range colors {
		colors[i] = toColor(full, channels[0][i], channels[1][i], channels[2][i])
	}
	return colors
}
