package render

import (
	"context"
	"errors"
	"image"
	"runtime"
	"sync"

	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/render/internal/page"
)

// Renderer owns an OpenGL context, on a thread of its own. It is safe for concurrent use.
type Renderer struct {
	jobs    chan func(*device)
	closing chan struct{}
	closed  chan struct{}
	close   func()
}

// glContext is an OpenGL context that any one thread may take.
type glContext interface {
	acquire() error // makes it current, and loads OpenGL's functions
	release()
	destroy() // on the thread that made it
}

var errClosed = errors.New("the renderer has been closed")

func newRenderer(c glContext) (*Renderer, error) {
	r := &Renderer{jobs: make(chan func(*device)), closing: make(chan struct{}), closed: make(chan struct{})}
	r.close = sync.OnceFunc(func() {
		close(r.closing)
		<-r.closed
		c.destroy()
	})
	started := make(chan error)
	go r.serve(c, started)
	if err := <-started; err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Renderer) serve(c glContext, started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer close(r.closed)
	defer c.release()
	d, err := newDevice(c)
	started <- err
	for err == nil {
		select {
		case job := <-r.jobs:
			job(d)
		case <-r.closing:
			return
		}
	}
}

// Close waits for the tile in hand, and frees the context.
func (r *Renderer) Close() { r.close() }

// Draw gives the picture's image. A big one is drawn in tiles, between which it can be
// cancelled and other pictures get their turn. A figure that is cropped may be smaller than the picture.
func (r *Renderer) Draw(ctx context.Context, p Picture) (*image.RGBA, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	l := p.layout()
	whole := page.Raster{RGBA: image.NewRGBA(image.Rectangle{Max: l.size})}
	err := p.compose(whole, l, func(pane pane) error {
		part := whole.Part(pane.box)
		for _, tile := range pane.tiles() {
			if err := r.do(ctx, func(d *device) error { return d.drawTile(pane.Picture, part.RGBA, tile) }); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return whole.RGBA, nil
}

func (r *Renderer) do(ctx context.Context, job func(*device) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	done := make(chan error, 1)
	select {
	case r.jobs <- func(d *device) { done <- d.run(job) }:
		return <-done
	case <-ctx.Done():
		return ctx.Err()
	case <-r.closing:
		return errClosed
	}
}

// run keeps a panic on the renderer's thread from ending the program.
func (d *device) run(job func(*device) error) (err error) {
	defer panics.Recover(&err)
	return job(d)
}
