package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// patience is how long a member of a crew spins before it sleeps. Spinning longer
// would, on a busy machine, keep a core from the very thread that it waits for.
const patience = 200 * time.Microsecond

// Crew is Each for a rapid series of tiny loops. Its helpers stay awake between
// them, since waking a thread takes longer than such a loop does.
type Crew struct {
	job      atomic.Pointer[job]
	posted   chan struct{} // wakes the helpers
	finished chan struct{} // wakes the caller
}

type job struct {
	do         func(i int)
	size       int64
	next, done atomic.Int64
}

// NewCrew returns a crew of at most size workers, the caller among them. Dismiss it after use.
func NewCrew(size int) *Crew {
	helpers := min(size, runtime.GOMAXPROCS(0)) - 1
	c := &Crew{posted: make(chan struct{}, helpers), finished: make(chan struct{}, 1)}
	c.job.Store(new(job))
	for range helpers {
		go func() {
			var last *job
			for await(c.posted, func() bool { return c.job.Load() != last }) {
				if last = c.job.Load(); last.work() {
					ring(c.finished)
				}
			}
		}()
	}
	return c
}

// Each calls do(0) … do(n−1), and returns when all have ended.
func (c *Crew) Each(n int, do func(i int)) {
	j := &job{do: do, size: int64(n)}
	c.job.Store(j)
	for range min(n-1, cap(c.posted)-len(c.posted)) {
		ring(c.posted)
	}
	j.work()
	await(c.finished, func() bool { return j.done.Load() == j.size })
}

// For is to Each as the function For is to the function Each.
func (c *Crew) For(n, size int, do func(lo, hi int)) {
	if n <= size {
		do(0, n)
		return
	}
	c.Each(Chunks(n, size), func(i int) { do(i*size, min(n, (i+1)*size)) })
}

// Dismiss ends the helpers.
func (c *Crew) Dismiss() { close(c.posted) }

// work takes items until none is left, and reports whether it ended the last.
func (j *job) work() (ended bool) {
	for j.next.Load() < j.size {
		if i := j.next.Add(1) - 1; i < j.size {
			j.do(int(i))
			ended = j.done.Add(1) == j.size
		}
	}
	return ended
}

func ring(bell chan struct{}) {
	select {
	case bell <- struct{}{}:
	default:
	}
}

// await returns true once ready is, or false if the bell is closed.
func await(bell chan struct{}, ready func() bool) bool {
	for start := time.Now(); !ready(); {
		if time.Since(start) > patience {
			if _, open := <-bell; !open {
				return false
			}
			start = time.Now()
		}
	}
	return true
}
