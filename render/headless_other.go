//go:build cgo && !nogl && !linux

package render

import "github.com/go-gl/glfw/v3.3/glfw"

// NewHeadless makes a renderer for a program with no window. On this system it needs a
// desktop, and must be called on the main thread.
func NewHeadless() (*Renderer, error) {
	if err := glfw.Init(); err != nil {
		return nil, noOpenGL(err)
	}
	return NewWindowed()
}
