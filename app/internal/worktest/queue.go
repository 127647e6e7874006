// Package worktest gives tests an event loop.
package worktest

import (
	"sync"
	"time"
)

// Queue stands in for a window's event loop, where there is none.
type Queue struct {
	mutex   sync.Mutex
	waiting []func()
}

// Post queues f. Any goroutine may call it.
func (q *Queue) Post(f func()) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.waiting = append(q.waiting, f)
}

// RunUntil runs what is posted until done holds, and reports whether it did in time.
func (q *Queue) RunUntil(timeout time.Duration, done func() bool) bool {
	for deadline := time.Now().Add(timeout); !done(); {
		if time.Now().After(deadline) {
			return false
		}
		if f := q.take(); f != nil {
			f()
		} else {
			time.Sleep(200 * time.Microsecond)
		}
	}
	return true
}

func (q *Queue) take() func() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if len(q.waiting) == 0 {
		return nil
	}
	f := q.waiting[0]
	q.waiting[0], q.waiting = nil, q.waiting[1:]
	return f
}
