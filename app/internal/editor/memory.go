package editor

import (
	"context"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/cphm-go/cphm/app/internal/work"
)

const (
	// tidyDelay is how long the editor rests before it gives memory back. A user who is trying settings needs it again sooner.
	tidyDelay = 2 * time.Second
	// smallHeap is not worth a collection.
	smallHeap = 256 << 20
)

// tidying gives the memory of large solves back to the system. Go's runtime alone would keep it for many minutes.
type tidying struct {
	lane *work.Lane
	due  bool
}

func (e *Editor) advanceTidying() {
	t := &e.tidying
	switch {
	case e.solving.solves.Busy() || e.solving.layers.Busy() || e.study.lane.Busy() || e.measuring.lane.Busy() || e.Working():
		t.lane.Cancel()
		t.due = true
	case t.due && e.Solved() && e.Idle():
		t.due = false
		shown := e.solving.shown
		t.lane.Replace(func(ctx context.Context, _ func(func())) {
			select {
			case <-time.After(tidyDelay):
				e.runner.Trim(shown.result, shown.reference)
				releaseMemory()
			case <-ctx.Done():
			}
		})
	}
}

func releaseMemory() {
	var heap runtime.MemStats
	if runtime.ReadMemStats(&heap); heap.HeapSys-heap.HeapReleased > smallHeap {
		runtime.GC() // pools are emptied only by a second collection
		debug.FreeOSMemory()
	}
}
