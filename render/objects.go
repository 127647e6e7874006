//go:build cgo && !nogl

package render

import (
	"fmt"
	"image"
	"strings"
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"

	"github.com/cphm-go/cphm/assets"
)

// program is a linked pair of shaders.
type program uint32

func newProgram(defines, vertex, fragment string) (program, error) {
	id := gl.CreateProgram()
	for kind, text := range map[uint32]string{gl.VERTEX_SHADER: vertex, gl.FRAGMENT_SHADER: fragment} {
		shader := gl.CreateShader(kind)
		source, free := gl.Strs("#version 330 core\n" + defines + assets.Common + text + "\x00")
		gl.ShaderSource(shader, 1, source, nil)
		free()
		gl.CompileShader(shader)
		if err := check(shader, gl.COMPILE_STATUS, gl.GetShaderiv, gl.GetShaderInfoLog); err != nil {
			return 0, err
		}
		gl.AttachShader(id, shader)
	}
	gl.LinkProgram(id)
	return program(id), check(id, gl.LINK_STATUS, gl.GetProgramiv, gl.GetProgramInfoLog)
}

func check(id, status uint32, get func(uint32, uint32, *int32), getLog func(uint32, int32, *int32, *uint8)) error {
	var ok, length int32
	if get(id, status, &ok); ok == gl.TRUE {
		return nil
	}
	log := make([]byte, 1024)
	getLog(id, int32(len(log)), &length, &log[0])
	return fmt.Errorf("the graphics driver refuses a shader: %s", strings.Join(strings.Fields(string(log[:length])), " "))
}

func (s program) at(name string) int32 { return gl.GetUniformLocation(uint32(s), gl.Str(name+"\x00")) }

func (s program) setFloat(name string, v float64) { gl.Uniform1f(s.at(name), float32(v)) }

func (s program) setBool(name string, v bool) {
	var bit int32
	if v {
		bit = 1
	}
	gl.Uniform1i(s.at(name), bit)
}

// vertexArray is a buffer of records that are all floats, with their layout.
type vertexArray struct{ array, buffer uint32 }

// newVertexArray takes the number of floats in each attribute. With a divisor of 1, a record is an instance.
func newVertexArray(divisor uint32, sizes ...int32) vertexArray {
	var v vertexArray
	gl.GenVertexArrays(1, &v.array)
	gl.GenBuffers(1, &v.buffer)
	v.bind()
	var stride, offset int32
	for _, size := range sizes {
		stride += 4 * size
	}
	for i, size := range sizes {
		gl.EnableVertexAttribArray(uint32(i))
		gl.VertexAttribPointerWithOffset(uint32(i), size, gl.FLOAT, false, stride, uintptr(offset))
		gl.VertexAttribDivisor(uint32(i), divisor)
		offset += 4 * size
	}
	return v
}

func (v vertexArray) bind() {
	gl.BindVertexArray(v.array)
	gl.BindBuffer(gl.ARRAY_BUFFER, v.buffer)
}

func upload[T vertex | coloredCorner | segment | [3]int32](target uint32, records []T) {
	var record T
	gl.BufferData(target, len(records)*int(unsafe.Sizeof(record)), unsafe.Pointer(unsafe.SliceData(records)), gl.DYNAMIC_DRAW)
}

// mesh is the last painting uploaded.
type mesh struct {
	vertexArray
	geometry *Geometry
	field    *Field
	faces    int
	borders  []segment
}

func newMesh() mesh {
	m := mesh{vertexArray: newVertexArray(0, 3, 3, 4)}
	var indices uint32
	gl.GenBuffers(1, &indices)
	gl.BindBuffer(gl.ELEMENT_ARRAY_BUFFER, indices)
	return m
}

// load binds the mesh, and paints it anew if it holds something else.
func (m *mesh) load(g *Geometry, f *Field) {
	m.bind()
	if m.geometry == g && m.field == f {
		return
	}
	p := paint(g, f)
	upload(gl.ARRAY_BUFFER, p.vertices)
	upload(gl.ELEMENT_ARRAY_BUFFER, p.faces)
	m.geometry, m.field, m.faces, m.borders = g, f, len(p.faces), p.borders
}

// framebuffer is an image with depth to draw into.
type framebuffer struct {
	id, color, depth uint32
	samples          int32
	size             image.Point
}

func newFramebuffer(samples int32) framebuffer {
	f := framebuffer{samples: samples}
	gl.GenFramebuffers(1, &f.id)
	gl.GenRenderbuffers(1, &f.color)
	gl.GenRenderbuffers(1, &f.depth)
	return f
}

func (f *framebuffer) bind(target uint32, size image.Point) {
	gl.BindFramebuffer(target, f.id)
	if f.size == size {
		return
	}
	f.size = size
	attach := func(buffer, format, attachment uint32) {
		gl.BindRenderbuffer(gl.RENDERBUFFER, buffer)
		gl.RenderbufferStorageMultisample(gl.RENDERBUFFER, f.samples, format, int32(size.X), int32(size.Y))
		gl.FramebufferRenderbuffer(target, attachment, gl.RENDERBUFFER, buffer)
	}
	attach(f.color, gl.RGBA8, gl.COLOR_ATTACHMENT0)
	attach(f.depth, gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT)
}
