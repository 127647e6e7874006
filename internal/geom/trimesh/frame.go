package trimesh

import (
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// Frame is the plane of a half-edge's face. The half-edge runs along x from 0, and the face is above it.
type Frame struct {
	tail, axis r3.Vec
	Length     float64
}

// Frame returns a half-edge's frame.
func (m *Mesh) Frame(h int32) Frame {
	a, b, _ := m.Corners(h)
	length := vec.Chord(a, b)
	return Frame{a, r3.Scale(1/length, r3.Sub(b, a)), length}
}

// Unfold returns a point of the face in the frame.
func (f Frame) Unfold(p r3.Vec) r2.Vec {
	offset := r3.Sub(p, f.tail)
	return r2.Vec{X: r3.Dot(offset, f.axis), Y: vec.Norm(r3.Cross(f.axis, offset))}
}

// Direction returns the unit vector in space along a vector in a half-edge's frame, or zero if that is zero.
func (m *Mesh) Direction(h int32, v r2.Vec) r3.Vec {
	axis := m.Frame(h).axis
	return vec.Unit(r3.Add(r3.Scale(v.X, axis), r3.Scale(v.Y, r3.Cross(m.Normal(h/3), axis))))
}
