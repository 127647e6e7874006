// Package editor is the window without its widgets: the open scene and its history, the
// pointer's tools, and the background work that keeps the picture in step with them.
//
// An action only changes the scene. After each action, and each piece of work that ends,
// the editor compares what is shown with the scene, and starts whatever is missing.
// All methods are for the window's goroutine.
package editor

import (
	"image"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// Host is what an editor needs of its window.
type Host struct {
	Post    func(func()) // queues a function for the window's goroutine, from any other
	Draw    scenes.Draw
	Changed func()            // something that widgets show may have changed
	Frame   func(*image.RGBA) // a new image for the view
	Failed  func(error)
	Region  func(name string) // the region tool has been used on a region
}

// Editor is the state of one window.
type Editor struct {
	host       Host
	group      *work.Group
	runner     *scenes.Runner
	background render.Background // of new scenes

	doc      document
	solving  solving
	frames   frames
	pointer  pointer
	probe    probe
	tasks    []*task
	progress progress
	study    studying
	previews previews

	thumbnails *work.Lane

	laying     laying
	leading    leading
	annotating annotating
	measuring  measuring
	tidying    tidying
	front      front
}

// New returns an editor on a scene, which is not solved until something is asked of the editor.
func New(host Host, scene scenes.Scene) *Editor {
	e := &Editor{host: host, background: scene.Look.Background, doc: newDocument(scene, "")}
	e.group = work.NewGroup(host.Post, e.advance)
	e.group.Failed = host.Failed
	e.runner = scenes.NewRunner(e.reporter(&e.progress))
	for _, lane := range []**work.Lane{&e.solving.solves, &e.solving.layers, &e.solving.plans,
		&e.frames.lane, &e.probe.lane, &e.study.lane, &e.previews.lane, &e.measuring.lane, &e.tidying.lane, &e.thumbnails} {
		*lane = e.group.NewLane()
	}
	e.laying.lane, e.leading.lane, e.front.lane = e.group.NewLane(), e.group.NewLane(), e.group.NewLane()
	return e
}

// Close cancels all work. The host is not called again.
func (e *Editor) Close() { e.group.Close() }

// Post runs f on the window's goroutine, unless the editor has closed. Any goroutine may call it.
func (e *Editor) Post(f func()) { e.group.Post(f) }

// guarded turns a panic into an error, for work that would be started again unless its failure is dealt with.
func guarded[T any](do func() (T, error)) (_ T, err error) {
	defer panics.Recover(&err)
	return do()
}

// advance starts whatever work the present state calls for.
func (e *Editor) advance() {
	e.advanceSolving()
	e.advanceLayer()
	e.lockErrorRange()
	e.advanceProbe()
	e.advanceLaying()
	e.advanceLead()
	e.advanceAnnotations()
	e.advanceFront()
	e.advanceFrames()
	e.advanceMeasuring()
	e.advanceStudy()
	e.advancePreviews()
	e.advanceTidying()
	e.host.Changed()
}

// Idle reports whether the view shows the present scene in full, with no work under way that the user waits for.
func (e *Editor) Idle() bool {
	return !e.solving.solves.Busy() && !e.solving.plans.Busy() && !e.solving.layers.Busy() && !e.frames.lane.Busy() && !e.laying.lane.Busy() && !e.leading.lane.Busy() &&
		!e.probe.lane.Busy() && !e.study.lane.Busy() && !e.measuring.lane.Busy() && !e.thumbnails.Busy() && len(e.tasks) == 0
}
