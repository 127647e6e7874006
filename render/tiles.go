package render

import (
	"image"

	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// maxTile is the side of the largest framebuffer used, in samples.
const maxTile = 4096

// supersampling is the number of samples along each side of a pixel.
func (p Picture) supersampling() int {
	switch {
	case p.Quality != Print:
		return 1
	case p.Width*p.Height <= 4e6:
		return 3
	default:
		return 2
	}
}

// tiles cut the picture into parts of one size, so that one framebuffer serves them all.
// The last of a row or column may stick out.
func (p Picture) tiles() []image.Rectangle {
	side := maxTile / p.supersampling()
	w := parallel.Chunks(p.Width, parallel.Chunks(p.Width, side))
	h := parallel.Chunks(p.Height, parallel.Chunks(p.Height, side))
	var tiles []image.Rectangle
	for y := 0; y < p.Height; y += h {
		for x := 0; x < p.Width; x += w {
			tiles = append(tiles, image.Rect(x, y, x+w, y+h))
		}
	}
	return tiles
}

// shrink fills a tile of the image with the means of blocks of n×n samples.
func shrink(img *image.RGBA, tile image.Rectangle, samples *image.RGBA, n int) {
	tile = tile.Intersect(img.Rect)
	parallel.Each(tile.Dy(), func(y int) {
		out := img.Pix[img.PixOffset(tile.Min.X, tile.Min.Y+y):][:4*tile.Dx()]
		if n == 1 {
			copy(out, samples.Pix[y*samples.Stride:])
			return
		}
		for i := range out {
			sum, first := n*n/2, samples.PixOffset(i/4*n, y*n)+i%4
			for down := range n {
				for across := range n {
					sum += int(samples.Pix[first+down*samples.Stride+4*across])
				}
			}
			out[i] = uint8(sum / (n * n))
		}
	})
}
