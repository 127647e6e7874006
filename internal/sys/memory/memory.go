// Package memory tells how much memory the program may use.
package memory

import (
	"fmt"
	"math"
	"runtime/debug"
	"sync"
)

const (
	unlimited = math.MaxInt64
	// assumed is the memory of a system that does not tell.
	assumed = 16 << 30
	// heapShare of the memory is for Go's heap. The rest covers C's, and garbage that the collector has yet to reach.
	heapShare = 0.9
	// cappedGCPercent trades collections for fewer holes in the heap, which a ulimit counts as used.
	cappedGCPercent = 10
)

// Total returns, in bytes, the least of the machine's memory, the limits of its
// control groups, the room under ulimit -v and -d, and the Go runtime's soft limit.
func Total() int64 { return min(available(), debug.SetMemoryLimit(-1)) }

// LimitHeap has the garbage collector keep within Total. It is for a program to call as it starts.
func LimitHeap() {
	debug.SetMemoryLimit(min(int64(heapShare*float64(available())), debug.SetMemoryLimit(-1)))
	if roomUnderUlimits() <= available() {
		debug.SetGCPercent(cappedGCPercent)
	}
}

var available = sync.OnceValue(func() int64 { return min(installed(), roomUnderUlimits()) })

// Check returns an error if so many things, of a size in bytes, would not fit in Total.
func Check(count, bytesEach int, things string) error {
	if total := Total(); int64(count) > total/int64(bytesEach) {
		return fmt.Errorf("%d %s are more than the %d that fit in %.3g GB of memory", count, things, total/int64(bytesEach), float64(total)/1e9)
	}
	return nil
}
