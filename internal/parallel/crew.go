package parallel

import (
	"runtime"
	"sync/atomic"
)

// Crew is Each for a rapid series of tiny loops. Its helpers stay awake between
// them, since waking a thread takes longer than such a loop does.
type Crew struct {
	job       atomic.Pointer[job]
	dismissed atomic.Bool
}

type job struct {
	do         func(i int)
	size       int64
	next, done atomic.Int64
}

// NewCrew returns a crew of at most size workers, the caller among them. Dismiss it after use.
func NewCrew(size int) *Crew {
	c := new(Crew)
	for range min(size, runtime.GOMAXPROCS(0)) - 1 {
		go func() {
			for !c.dismissed.Load() {
				if j := c.job.Load(); j != nil {
					j.work()
				}
				runtime.Gosched()
			}
		}()
	}
	return c
}

// Each calls do(0) … do(n−1), and returns when all have ended.
func (c *Crew) Each(n int, do func(i int)) {
	j := &job{do: do, size: int64(n)}
	c.job.Store(j)
	for j.work(); j.done.Load() < j.size; {
		runtime.Gosched()
	}
}

// Dismiss ends the helpers.
func (c *Crew) Dismiss() { c.dismissed.Store(true) }

func (j *job) work() {
	for j.next.Load() < j.size {
		if i := j.next.Add(1) - 1; i < j.size {
			j.do(int(i))
			j.done.Add(1)
		}
	}
}
