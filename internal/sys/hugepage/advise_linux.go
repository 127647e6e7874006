package hugepage

import "golang.org/x/sys/unix"

func advise(array []byte) {
	_ = unix.Madvise(array, unix.MADV_HUGEPAGE) // if refused, small pages serve
}
