package parallel

import (
	"runtime"
	"sync/atomic"
	"time"

	"github.com/cphm-go/cphm/internal/sys/panics"
)

// patience is how long a goroutine with nothing to do spins. The solvers run thousands of loops
// that are shorter than it takes to wake a thread. Spinning longer would, on a busy
// machine, keep a core from the very thread that is waited for.
const patience = 200 * time.Microsecond

var (
	posted atomic.Pointer[job] // the latest job that may have items left
	idle   atomic.Int32        // helpers that are watching for one
)

type job struct {
	do         func(i int)
	size       int64
	next, done atomic.Int64
	finished   chan struct{}
	failure    atomic.Pointer[panics.Panic] // the first
}

// Each calls do(0) … do(n−1) on all cores, and returns when all have ended. Calls may nest and overlap.
// If an item panics, so does Each, on the caller's goroutine and once no item is running.
func Each(n int, do func(i int)) {
	if n <= 1 || runtime.GOMAXPROCS(0) == 1 {
		for i := range n {
			do(i)
		}
		return
	}
	j := &job{do: do, size: int64(n), finished: make(chan struct{})}
	posted.Store(j)
	for range min(n, runtime.GOMAXPROCS(0)) - 1 - int(idle.Load()) {
		go help(j)
	}
	j.work()
	if !spin(func() bool { return j.done.Load() == j.size }) {
		<-j.finished
	}
	if p := j.failure.Load(); p != nil {
		panic(p)
	}
}

// help works on a job, and then on any that follow it closely.
func help(j *job) {
	for ; j != nil; j = posted.Load() {
		j.work()
		idle.Add(1)
		spin(func() bool { return posted.Load() != nil })
		idle.Add(-1)
	}
}

// work takes items until none is left.
func (j *job) work() {
	for i := j.next.Add(1) - 1; i < j.size; i = j.next.Add(1) - 1 {
		j.run(int(i))
	}
	posted.CompareAndSwap(j, nil)
}

func (j *job) run(item int) {
	defer func() {
		if value := recover(); value != nil {
			j.failure.CompareAndSwap(nil, panics.Capture(value))
		}
		if j.done.Add(1) == j.size {
			close(j.finished)
		}
	}()
	j.do(item)
}

// spin reports whether ready comes true within patience.
func spin(ready func() bool) bool {
	for start := time.Now(); !ready(); {
		if time.Since(start) > patience {
			return false
		}
	}
	return true
}
