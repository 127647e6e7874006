package memory

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// cgroupLimit is the least limit of the process's control groups, of either version, and of the groups above them.
func cgroupLimit(root fs.FS) int64 {
	least := int64(unlimited)
	memberships, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(memberships)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // hierarchy, controllers, group
		switch {
		case len(fields) < 3:
		case fields[1] == "":
			least = min(least, leastLimit(root, "sys/fs/cgroup", fields[2], "memory.max"))
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			least = min(least, leastLimit(root, "sys/fs/cgroup/"+fields[1], fields[2], "memory.limit_in_bytes"))
		}
	}
	return least
}

// leastLimit reads a file in a group and in each above it. A container may have
// a group part of the way down mounted as the root, so each tail of the path is tried.
func leastLimit(root fs.FS, mount, group, file string) int64 {
	least := int64(unlimited)
	names := strings.Split(strings.Trim(group, "/"), "/")
	for first := range names {
		for end := first; end <= len(names); end++ {
			text, _ := fs.ReadFile(root, path.Join(mount, path.Join(names[first:end]...), file))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				least = min(least, limit)
			}
		}
		if _, err := fs.Stat(root, path.Join(mount, path.Join(names[first:]...))); err == nil {
			break
		}
	}
	return least
}
