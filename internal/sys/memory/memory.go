// Package memory tells how much memory the program may use.
package memory

import (
	"os"
	"regexp"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
)

// assumed is the memory of a system that does not tell.
const assumed = 16 << 30

// Total returns, in bytes, the least of the machine's memory, its container's limit and GOMEMLIMIT.
func Total() int64 { return min(installed(), debug.SetMemoryLimit(-1)) }

var installed = sync.OnceValue(func() int64 {
	total := int64(assumed)
	if info, err := os.ReadFile("/proc/meminfo"); err == nil {
		if match := regexp.MustCompile(`MemTotal:\s*(\d+) kB`).FindSubmatch(info); match != nil {
			if kilobytes, err := strconv.ParseInt(string(match[1]), 10, 64); err == nil {
				total = kilobytes << 10
			}
		}
	}
	if text, err := os.ReadFile("/sys/fs/cgroup/memory.max"); err == nil {
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
			total = min(total, limit)
		}
	}
	return total
})
