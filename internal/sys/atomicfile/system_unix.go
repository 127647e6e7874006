//go:build linux || darwin

package atomicfile

import "golang.org/x/sys/unix"

func isHeld(error) bool { return false }

func freeBytes(folder string) (int64, bool) {
	var disk unix.Statfs_t
	err := unix.Statfs(folder, &disk)
	// Some network and virtual file systems report no size at all.
	return int64(disk.Bavail * uint64(disk.Bsize)), err == nil && disk.Blocks > 0
}
