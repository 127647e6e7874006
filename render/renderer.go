package render

import (
	"context"
	"errors"
	"image"
	"runtime"
	"sync"

	"github.com/cphm-go/cphm/internal/sys/panics"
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
// cancelled and other pictures get their turn.
func (r *Renderer) Draw(ctx context.Context, p Picture) (*image.RGBA, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	return r.draw(ctx, p)
}

func (r *Renderer) draw(ctx context.Context, p Picture) (*image.RGBA, error) {
	p.Camera = p.FixedCamera()
	img := image.NewRGBA(image.Rect(0, 0, p.Width, p.Height))
	if p.Model.Beside != nil {
		return img, r.drawPanes(ctx, p, img)
	}
	for _, tile := range p.tiles() {
		if err := r.do(ctx, func(d *device) error { return d.drawTile(p, img, tile) }); err != nil {
			return nil, err
		}
	}
	if err := p.drawCaptions(img); err != nil {
		return nil, err
	}
	if err := p.drawColorBar(img); err != nil {
		return nil, err
	}
	return img, p.drawOverlay(img)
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
