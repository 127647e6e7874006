package memory

import (
	"io/fs"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"sync"

	"golang.org/x/sys/unix"
)

const (
	// fixedOverhead is set aside under a ulimit, as the heap grows by 64 MB at a time.
	fixedOverhead = 64 << 20
	// overheadPerCore is set aside for the stacks and caches of threads that have yet to start.
	overheadPerCore = 2 << 20
	// unfragmentedShare of the room can be counted on: the heap never unmaps its holes.
	unfragmentedShare = 0.85
)

func installed() int64 {
	root := os.DirFS("/")
	total, ok := kilobytes(root, "proc/meminfo", "MemTotal")
	if !ok {
		total = assumed
	}
	return min(total, cgroupLimit(root))
}

// roomUnderUlimits is how large the heap may grow. These limits count what is mapped,
// used or not, and the Go runtime maps over a gigabyte as it starts.
var roomUnderUlimits = sync.OnceValue(func() int64 {
	room := int64(unlimited)
	for resource, field := range map[int]string{unix.RLIMIT_AS: "VmSize", unix.RLIMIT_DATA: "VmData"} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) != nil || limit.Cur >= unlimited {
			continue
		}
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		taken, _ := kilobytes(os.DirFS("/"), "proc/self/status", field)
		left := int64(limit.Cur) - taken - fixedOverhead - overheadPerCore*int64(runtime.GOMAXPROCS(0))
		room = min(room, int64(stats.HeapSys)+int64(unfragmentedShare*float64(max(left, 0))))
	}
	return room
})

// kilobytes returns, in bytes, the value on a line such as "MemTotal: 1024 kB".
func kilobytes(root fs.FS, file, field string) (int64, bool) {
	text, _ := fs.ReadFile(root, file)
	match := regexp.MustCompile(field + `:\s*(\d+) kB`).FindSubmatch(text)
	if match == nil {
		return 0, false
	}
	n, err := strconv.ParseInt(string(match[1]), 10, 64)
	return n << 10, err == nil
}
