//go:build !cgo || nogl

package render

import (
	"errors"
	"image"
)

var errNoCgo = errors.New("this build of cphm cannot draw, since it was made without cgo: use the desktop build, or build with CGO_ENABLED=1")

// NewHeadless fails in this build, and says why.
func NewHeadless() (*Renderer, error) { return newRenderer(noContext{}) }

type noContext struct{}

func (noContext) acquire() error { return errNoCgo }
func (noContext) release()       {}
func (noContext) destroy()       {}

type device struct{}

func newDevice(c glContext) (*device, error) { return nil, c.acquire() }

func (*device) drawTile(Picture, *image.RGBA, image.Rectangle) error { return errNoCgo }
