package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
)

// writeBackStep is how many bytes gather before the disk is asked to start on them.
const writeBackStep = 16 << 20

// IsStream reports whether path is a device or a pipe, which can only be written in order.
func IsStream(path string) bool {
	d, err := resolve(path)
	return err == nil && d.isStream()
}

// WriteAt is [Write] for a large file of known size, whose parts come in any order and from several goroutines.
// The disk works while they come, so that little is left to wait for at the end. The path must not be a stream.
func WriteAt(path string, size int64, write func(io.WriterAt) error) error {
	return describe(path, replace(path, func(file *os.File) error {
		reserve(file, size)
		w := &eagerFile{file: file, due: make(chan struct{}, 1)}
		done := make(chan struct{})
		go func() {
			defer close(done)
			for range w.due {
				startWriteBack(file)
			}
		}()
		defer func() {
			close(w.due)
			<-done
		}()
		return write(w)
	}))
}

// eagerFile tells when another step's worth has been written.
type eagerFile struct {
	file    *os.File
	written atomic.Int64
	due     chan struct{}
}

func (f *eagerFile) WriteAt(b []byte, offset int64) (int, error) {
	n, err := f.file.WriteAt(b, offset)
	if total := f.written.Add(int64(n)); total/writeBackStep > (total-int64(n))/writeBackStep {
		select {
		case f.due <- struct{}{}:
		default: // it is due already
		}
	}
	return n, err
}

// Scratch lends use a file beside path, where there should be room for it, and removes it afterwards.
func Scratch(path string, use func(*os.File) error) error {
	d, err := resolve(path)
	if err != nil {
		return describe(path, err)
	}
	if d.isStream() {
		d.path = os.TempDir() + string(os.PathSeparator)
	}
	scratch, err := d.createDraft()
	if err != nil {
		return describe(path, err)
	}
	defer discard(scratch)
	err = use(scratch)
	if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == scratch.Name() {
		return describe(path, err)
	}
	return err
}
