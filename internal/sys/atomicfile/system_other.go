//go:build !linux && !darwin && !windows

package atomicfile

func isHeld(error) bool { return false }

func freeBytes(string) (int64, bool) { return 0, false }
