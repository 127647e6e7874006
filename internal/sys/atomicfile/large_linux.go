package atomicfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// These are hints. If the disk has a fault, the writes or the final sync report it.

func reserve(file *os.File, size int64) { _ = unix.Fallocate(int(file.Fd()), 0, 0, size) }

func startWriteBack(file *os.File) {
	_ = unix.SyncFileRange(int(file.Fd()), 0, 0, unix.SYNC_FILE_RANGE_WRITE)
}
