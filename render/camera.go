package render

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Camera is a turntable view. Its lengths are in radii of the surface, so it suits any surface.
type Camera struct {
	Yaw          float64    `json:"yaw"`   // degrees round the up axis; 0 is the front, 90 the right
	Pitch        float64    `json:"pitch"` // degrees above the horizon
	Zoom         float64    `json:"zoom"`  // at 1 the bounding sphere fills the shorter side; 0 fits the surface
	Pan          [3]float64 `json:"pan"`   // the point looked at, from the surface's centre
	Up           Axis       `json:"up"`
	Orthographic bool       `json:"orthographic"`
}

const (
	minZoom, maxZoom = 0.05, 2000
	maxPan           = 100
	degree           = math.Pi / 180
)

// DefaultCamera looks at the whole surface from a little above, with z up.
func DefaultCamera() Camera { return Camera{Yaw: 25, Pitch: 22, Up: Z} }

// Validate reports the first setting that cannot be drawn.
func (c Camera) Validate() error {
	switch {
	case !c.Up.valid():
		return fmt.Errorf("unknown up axis %q: use x, y or z", c.Up)
	case !vec.Finite(c.Yaw) || !within(c.Pitch, -90, 90):
		return errors.New("the camera needs a finite yaw, and a pitch of -90 to 90 degrees")
	case c.Zoom != 0 && !within(c.Zoom, minZoom, maxZoom):
		return fmt.Errorf("the zoom is %g: give %g to %d, or 0 to fit", c.Zoom, minZoom, maxZoom)
	case !within(r3.Norm(c.target()), 0, maxPan):
		return fmt.Errorf("the camera is panned too far: keep it within %d radii", maxPan)
	}
	return nil
}

// Orbited is the camera turned by these angles, in degrees.
func (c Camera) Orbited(yaw, pitch float64) Camera {
	c.Yaw = math.Remainder(c.Yaw+yaw, 360)
	c.Pitch = vec.Clamp(c.Pitch+pitch, -90, 90)
	return c
}

// Fitted is the camera set to show the whole surface, from the same side.
func (c Camera) Fitted() Camera {
	c.Zoom, c.Pan = 0, [3]float64{}
	return c
}

func (c Camera) target() r3.Vec { return r3.Vec{X: c.Pan[0], Y: c.Pan[1], Z: c.Pan[2]} }

func (c Camera) lookingAt(p r3.Vec) Camera {
	if r3.Norm(p) < maxPan {
		c.Pan = [3]float64{p.X, p.Y, p.Z}
	}
	return c
}

// compass gives the directions of yaw 0, yaw 90 and pitch 90.
func (c Camera) compass() (front, right, up r3.Vec) {
	up, right = c.Up.unit(), r3.Vec{X: 1}
	if c.Up == X {
		right = r3.Vec{Y: 1}
	}
	return r3.Cross(right, up), right, up
}

// Panned is the camera after the surface has been dragged by so many pixels.
func (p Picture) Panned(dx, dy float64) Camera {
	c := p.FixedCamera()
	l := p.lensOf(c)
	return c.lookingAt(along(along(l.target, -dx*l.pixel, l.right), dy*l.pixel, l.up))
}

// Zoomed is the camera that magnifies by a factor, and keeps what is at pixel (x, y) in its place.
func (p Picture) Zoomed(factor, x, y float64) Camera {
	c := p.FixedCamera()
	l := p.lensOf(c)
	anchor, ok := p.hit(l.ray(x, y))
	if !ok {
		anchor = l.onFocalPlane(x, y)
	}
	zoom := vec.Clamp(c.Zoom*factor, minZoom, maxZoom)
	c = c.lookingAt(vec.Lerp(anchor, l.target, c.Zoom/zoom))
	c.Zoom = zoom
	return c
}

// CloseUp is the camera that faces a point of the surface, with so much of it in view on either side.
// Of the normal's two ends it takes one from which the point can be seen.
func (p Picture) CloseUp(point, normal r3.Vec, reach float64) Camera {
	f := p.Model.Geometry.frame
	if r3.Dot(normal, p.lens().back) < 0 {
		normal = r3.Scale(-1, normal)
	}
	front, right, up := p.Camera.compass()
	for _, side := range []float64{1, -1, 1} { // if neither will do, the one that is nearer to the present view
		back := r3.Scale(side, normal)
		p.Camera.Yaw = math.Atan2(r3.Dot(back, right), r3.Dot(back, front)) / degree
		p.Camera.Pitch = math.Asin(vec.Clamp(r3.Dot(back, up), -1, 1)) / degree
		p.Camera = p.Camera.lookingAt(f.in(point))
		p.Camera.Zoom = 1
		if _, _, visible := p.Project(point); visible {
			break
		}
	}
	p.Camera.Zoom = vec.Clamp(f.radius/reach, minZoom, maxZoom)
	return p.Camera
}

// FixedCamera is the camera with its fit worked out, so that it stays the same as the view turns.
func (p Picture) FixedCamera() Camera {
	c := p.Camera
	if c.Zoom != 0 {
		return c
	}
	c.Zoom, c.Pan = 1, [3]float64{}
	if p.Model.Geometry == nil {
		return c
	}
	w, h := float64(p.paneWidth()), float64(p.Height)
	const barRoom = 80
	fillDown, fillAcross := 0.86, min(0.76, 1-2*barRoom*p.barPoint()/w) // leaves room for the colour bar
	if p.Model.Beside != nil {
		fillAcross = 0.92
	}
	if p.Model.Caption != "" {
		fillDown = 0.8
	}
	return p.fit(fillAcross*w, fillDown*h)
}

// fit returns the camera under which the model is centred, and just fits into so many pixels across and down.
func (p Picture) fit(across, down float64) Camera {
	c, hull := p.Camera, p.hull()
	c.Zoom, c.Pan = 1, [3]float64{}
	for range 4 { // perspective changes the outline a little with each step
		l := p.lensOf(c)
		seen := l.outline(hull)
		middle, size := seen.Center(), seen.Size()
		c = c.lookingAt(l.onFocalPlane(middle.X, middle.Y))
		c.Zoom = vec.Clamp(c.Zoom*min(across/size.X, down/size.Y), minZoom, 1.8)
	}
	return c
}

// hull is enough points to give the outline of the surface, and of the band if that is drawn.
func (p Picture) hull() []r3.Vec {
	const samples = 2000
	f, nodes := p.Model.Geometry.frame, p.Model.Nodes
	if p.Model.Slice != nil {
		nodes = p.Model.Slice.Nodes
	}
	hull := slices.Clip(f.hull)
	for i := 0; i < len(nodes); i += 1 + len(nodes)/samples {
		hull = append(hull, f.in(nodes[i]))
	}
	return hull
}
