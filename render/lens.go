package render

import (
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// focalLength is in half shorter sides of the picture: a field of view of 28°.
const focalLength = 4.0

// lens is a camera worked out for one size of picture, in the coordinates of the unit ball.
// Pixels count from the top left corner.
type lens struct {
	target, right, up, back r3.Vec
	distance                float64 // from the eye to the target
	pixel                   float64 // the length that a pixel covers at the target
	width, height           float64
	perspective             float64 // 1 or 0
	left                    float64 // the first column of the model's pane, if there are two
}

func newLens(c Camera, width, height int) lens {
	front, right, up := c.compass()
	sinYaw, cosYaw := math.Sincos(c.Yaw * degree)
	sinPitch, cosPitch := math.Sincos(c.Pitch * degree)
	level := along(r3.Scale(cosYaw, front), sinYaw, right)
	l := lens{
		target:   c.target(),
		right:    r3.Cross(up, level),
		back:     along(r3.Scale(cosPitch, level), sinPitch, up),
		distance: focalLength / c.Zoom,
		pixel:    2 / c.Zoom / float64(min(width, height)),
		width:    float64(width), height: float64(height),
	}
	l.up = r3.Cross(l.back, l.right)
	if c.Orthographic {
		l.distance = r3.Norm(l.target) + 2 // outside everything
	} else {
		l.perspective = 1
	}
	return l
}

func (p Picture) lens() lens { return p.lensOf(p.FixedCamera()) }

// lensOf projects into the model's own pane, and looks through a pixel of either.
func (p Picture) lensOf(c Camera) lens {
	l := newLens(c, p.paneWidth(), p.Height)
	if p.Model.Beside != nil {
		l.left = l.width
	}
	if p.side != 0 {
		l.pixel = 2 / c.Zoom / p.side
	}
	return l
}

func (l lens) eye() r3.Vec { return along(l.target, l.distance, l.back) }

func (l lens) onFocalPlane(x, y float64) r3.Vec {
	if x >= l.left {
		x -= l.left
	}
	return along(along(l.target, (x-l.width/2)*l.pixel, l.right), (l.height/2-y)*l.pixel, l.up)
}

// ray is the line of sight through a pixel.
func (l lens) ray(x, y float64) ray {
	through := l.onFocalPlane(x, y)
	origin := vec.Lerp(along(through, l.distance, l.back), l.eye(), l.perspective)
	return ray{origin, r3.Unit(r3.Sub(through, origin))}
}

// project gives the pixel of p in X and Y, and its depth before the eye in Z.
func (l lens) project(p r3.Vec) r3.Vec {
	d := r3.Sub(p, l.eye())
	depth := -r3.Dot(d, l.back)
	pixel := l.pixelAt(depth)
	return r3.Vec{X: l.left + l.width/2 + r3.Dot(d, l.right)/pixel, Y: l.height/2 - r3.Dot(d, l.up)/pixel, Z: depth}
}

func (l lens) pixelAt(depth float64) float64 {
	return l.pixel * (1 + l.perspective*(depth/l.distance-1))
}

// outline is the box round the projections of the points.
func (l lens) outline(points []r3.Vec) r3.Box {
	first := l.project(points[0])
	box := r3.Box{Min: first, Max: first}
	for _, p := range points {
		vec.Include(&box, l.project(p))
	}
	return box
}

// matrix is a 4×4 matrix, by rows.
type matrix [4][4]float32

func row(v r3.Vec, w float64) [4]float32 {
	return [4]float32{float32(v.X), float32(v.Y), float32(v.Z), float32(w)}
}

// view takes the unit ball to the eye's frame: x right, y up, z back.
func (l lens) view() matrix {
	axis := func(v r3.Vec) [4]float32 { return row(v, -r3.Dot(v, l.eye())) }
	return matrix{axis(l.right), axis(l.up), axis(l.back), {3: 1}}
}

// depthRange holds the unit ball, with room for the band round it.
func (l lens) depthRange() (near, far float64) {
	const reach = 1.9
	centre := r3.Dot(l.eye(), l.back)
	near = max(centre-reach, l.distance/100)
	return near, max(centre+reach, 2*near)
}

// projection takes the eye's frame to OpenGL's clip space for one tile of the picture.
// It is upside down, so that OpenGL's rows come out in the order of an image's.
func (l lens) projection(tile image.Rectangle) matrix {
	near, far := l.depthRange()
	w, h := float64(tile.Dx()), float64(tile.Dy())
	shiftX := (l.width - float64(tile.Min.X+tile.Max.X)) / w
	shiftY := (l.height - float64(tile.Min.Y+tile.Max.Y)) / h
	// The homogeneous coordinate, wz·z + w0, is 1 at the target.
	wz, w0 := -l.perspective/l.distance, 1-l.perspective
	wNear, wFar := w0-wz*near, w0-wz*far
	slope := (wNear + wFar) / (far - near)
	return matrix{
		row(r3.Vec{X: 2 / (w * l.pixel), Z: shiftX * wz}, shiftX*w0),
		row(r3.Vec{Y: -2 / (h * l.pixel), Z: shiftY * wz}, shiftY*w0),
		row(r3.Vec{Z: -slope}, -wNear-slope*near),
		row(r3.Vec{Z: wz}, w0),
	}
}
