package palette

import (
	"image"
	"image/color"
	"testing"
)

func TestShadedGradientStaysClose(t *testing.T) {
	for _, behind := range []color.RGBA{{0xff, 0xff, 0xff, 0xff}, {}} {
		picture := image.NewRGBA(image.Rect(0, 0, 256, 128))
		for i := range 256 * 128 {
			x, y := i%256, i/256
			shade := func(v int) uint8 { return uint8(v * (128 + y) / 256) }
			picture.SetRGBA(x, y, color.RGBA{shade(x), shade(100 + x/2), shade(255 - x), 0xff})
			if y < 8 {
				picture.SetRGBA(x, y, behind)
			}
		}
		reduced, worst := For(picture).Apply(picture), 0
		for i := range 256 * 128 {
			want, got := picture.RGBAAt(i%256, i/256), color.RGBAModel.Convert(reduced.At(i%256, i/256)).(color.RGBA)
			if want == behind && got != behind {
				t.Fatalf("the background %v became %v", behind, got)
			}
			for _, off := range []int{int(got.R) - int(want.R), int(got.G) - int(want.G), int(got.B) - int(want.B)} {
				worst = max(worst, off, -off)
			}
		}
		if worst > 20 || len(reduced.Palette) > 256 {
			t.Errorf("%d colours, off by up to %d", len(reduced.Palette), worst)
		}
	}
}
