package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// status is MEMORYSTATUSEX.
type status struct {
	length, _ uint32
	physical  uint64
	_         [6]uint64
}

func installed() int64 {
	s := status{length: uint32(unsafe.Sizeof(status{}))}
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&s))); ok == 0 {
		return assumed
	}
	return int64(s.physical)
}
