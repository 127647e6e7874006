// Package hugepage allocates large arrays on huge pages, where the system offers them.
// These fault in far faster than small pages, and make scattered access cheaper.
package hugepage

import (
	"runtime"
	"runtime/debug"
	"unsafe"

	"github.com/cphm-go/cphm/internal/sys/memory"
)

// size is that of a huge page on amd64 and arm64.
const size = 2 << 20

// Make is make([]T, n), for an array that is about to be filled.
func Make[T any](n int) []T {
	array := make([]T, n)
	if bytes := n * int(unsafe.Sizeof(array[0])); bytes >= 2*size {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(&array[0])), bytes))
	}
	return array
}

// Reserve has the next gigabyte of the heap put on huge pages, as it comes to be used.
// It is for a program to call as it starts, and takes no memory by itself.
func Reserve() {
	const reserved = 1 << 30
	// Under a tight limit the range may not be had, and its pages would be too coarse.
	if runtime.GOOS == "linux" && memory.Total() >= 2*reserved {
		Make[byte](reserved)
		debug.FreeOSMemory() // hands the range back to the allocator, with its advice
	}
}
