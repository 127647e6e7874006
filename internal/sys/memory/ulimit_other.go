//go:build !linux

package memory

func roomUnderUlimits() int64 { return unlimited }
