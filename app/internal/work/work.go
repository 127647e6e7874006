// Package work runs a window's slow jobs in the background, so that the newest request wins.
//
// Everything here is called on the window's goroutine, and that is where jobs publish their
// results. So the window's state needs no locks, and a cancelled job can never change it.
package work

import (
	"context"
	"log"
	"sync"

	"github.com/cphm-go/cphm/internal/sys/panics"
)

// Job does slow work. It hands publish the functions that show its results.
type Job func(ctx context.Context, publish func(show func()))

// Group is a set of lanes that end together.
type Group struct {
	// Failed is called on the window's goroutine, with an error, after a job has panicked. If it is nil the error is logged.
	Failed func(error)

	post    func(func())
	changed func()
	ctx     context.Context
	cancel  context.CancelFunc
	posting sync.RWMutex // so that nothing is posted once Close has returned
}

// NewGroup takes post, which queues a function for the window's goroutine without waiting,
// and changed, which is called there whenever a job has published or ended.
func NewGroup(post func(func()), changed func()) *Group {
	g := &Group{post: post, changed: changed}
	g.ctx, g.cancel = context.WithCancel(context.Background())
	return g
}

// Post runs f on the window's goroutine, unless the group is closed first. Any goroutine may call it.
func (g *Group) Post(f func()) {
	g.posting.RLock()
	defer g.posting.RUnlock()
	if g.ctx.Err() != nil {
		return
	}
	g.post(func() {
		for _, step := range []func(){f, g.changed} {
			if g.ctx.Err() == nil { // f itself may close the group
				step()
			}
		}
	})
}

// Close cancels every job, without waiting for them.
func (g *Group) Close() {
	g.posting.Lock()
	defer g.posting.Unlock()
	g.cancel()
}

// Lane holds one job at a time.
type Lane struct {
	group   *Group
	running *run
	next    Job
}

type run struct {
	cancel   context.CancelFunc
	followed bool // started by Follow
}

// NewLane returns an idle lane.
func (g *Group) NewLane() *Lane { return &Lane{group: g} }

// Busy reports whether a job has yet to end.
func (l *Lane) Busy() bool { return l.running != nil }

// Cancel stops the lane's job, and drops whatever it has yet to publish.
func (l *Lane) Cancel() {
	if l.running != nil {
		l.running.cancel()
	}
	l.running, l.next = nil, nil
}

// Replace cancels the lane's job, and starts this one.
func (l *Lane) Replace(job Job) {
	l.Cancel()
	l.start(job, false)
}

// Follow is for a stream of requests, as in a drag, where cancelling each would show none.
// It lets a job that Follow started run to its end, and then runs only the newest.
func (l *Lane) Follow(job Job) {
	if l.running != nil && l.running.followed {
		l.next = job
		return
	}
	l.Cancel()
	l.start(job, true)
}

func (l *Lane) start(job Job, followed bool) {
	ctx, cancel := context.WithCancel(l.group.ctx)
	this := &run{cancel, followed}
	l.running = this
	publish := func(show func()) {
		l.group.Post(func() {
			if l.running == this {
				show()
			}
		})
	}
	go func() {
		defer cancel()
		if err := job.run(ctx, publish); err != nil {
			l.group.Post(func() { l.group.fail(err) })
		}
		publish(l.startNext)
	}()
}

// run returns an error if the job panics.
func (job Job) run(ctx context.Context, publish func(show func())) (err error) {
	defer panics.Recover(&err)
	job(ctx, publish)
	return nil
}

func (g *Group) fail(err error) {
	if g.Failed == nil {
		log.Print(err)
		return
	}
	g.Failed(err)
}

func (l *Lane) startNext() {
	next := l.next
	l.running, l.next = nil, nil
	if next != nil {
		l.start(next, true)
	}
}
