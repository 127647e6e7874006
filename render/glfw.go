//go:build cgo && !nogl

package render

import (
	"fmt"

	"github.com/go-gl/gl/v3.3-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"
)

// NewWindowed makes a renderer beside a program's GLFW windows. Call it, and later Close,
// on the main thread while GLFW is running.
func NewWindowed() (*Renderer, error) {
	window, err := newHiddenWindow()
	if err != nil {
		return nil, noOpenGL(err)
	}
	return newRenderer(window)
}

// hiddenWindow is never shown: it is there for its context.
type hiddenWindow struct{ *glfw.Window }

func newHiddenWindow() (hidden hiddenWindow, err error) {
	defer func() { // go-gl reports most of GLFW's failures by a panic
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	glfw.DefaultWindowHints()
	defer glfw.DefaultWindowHints() // or they would apply to the program's next window
	glfw.WindowHint(glfw.Visible, glfw.False)
	glfw.WindowHint(glfw.ContextVersionMajor, 3)
	glfw.WindowHint(glfw.ContextVersionMinor, 3)
	glfw.WindowHint(glfw.OpenGLProfile, glfw.OpenGLCoreProfile)
	glfw.WindowHint(glfw.OpenGLForwardCompatible, glfw.True)
	hidden.Window, err = glfw.CreateWindow(1, 1, "", nil, nil)
	if err == nil && hidden.Window == nil {
		err = errNoContext
	}
	return hidden, err
}

func (w hiddenWindow) acquire() error {
	w.MakeContextCurrent()
	return gl.Init()
}

func (hiddenWindow) release()   { glfw.DetachCurrentContext() }
func (w hiddenWindow) destroy() { w.Destroy() }
