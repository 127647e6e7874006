package format

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	headSize  = 64 << 10 // of a file is looked at to tell its format
	blockSize = 4 << 20  // is read between looks at the context
)

var gzipMagic = []byte{0x1f, 0x8b, 8}

// load reads a file or pipe, and decompresses it if it is gzip.
// It reads no further than the head of a file in a foreign format.
func (f *file) load(ctx context.Context) error {
	source, size, err := open(f.path)
	if err != nil {
		return err
	}
	defer source.Close()

	stream := bufio.NewReaderSize(source, headSize)
	if magic, _ := stream.Peek(len(gzipMagic)); bytes.Equal(magic, gzipMagic) {
		inflated, err := gzip.NewReader(stream)
		if err != nil {
			return unreadable(err)
		}
		stream, size = bufio.NewReaderSize(inflated, headSize), 0
	}
	head, err := stream.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return unreadable(err)
	}
	limit := int64(math.MaxInt64)
	if len(head) == headSize {
		h := f.head(head, size)
		found, err := h.identify()
		if err == nil && found.extent != nil {
			limit, err = found.extent(h)
		}
		if err != nil {
			return err
		}
	}
	if size > 0 {
		f.data, err = readWhole(ctx, source, size)
	} else {
		f.data, err = readUpTo(ctx, stream, limit)
	}
	return err
}

// checkRegular refuses a device or a pipe, which a file could name to have us wait for ever.
func checkRegular(path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return unreadable(err)
	case !info.Mode().IsRegular():
		return errors.New("this is not a regular file")
	}
	return nil
}

// loadPlain returns the bytes of a regular file as they are.
func loadPlain(ctx context.Context, path string) ([]byte, error) {
	if err := checkRegular(path); err != nil {
		return nil, err
	}
	source, size, err := open(path)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	return readWhole(ctx, source, size)
}

// open opens a file, and returns its size: 0 for a pipe.
func open(path string) (*os.File, int64, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, 0, unreadable(err)
	case info.IsDir():
		return nil, 0, errors.New("this is a folder; name a file in it")
	}
	var size int64
	if info.Mode().IsRegular() {
		size = info.Size()
	}
	if err := checkBytes(size); err != nil {
		return nil, 0, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, unreadable(err)
	}
	return file, size, nil
}

// readWhole reads a regular file on all cores, since the time goes into fresh memory.
func readWhole(ctx context.Context, file *os.File, size int64) ([]byte, error) {
	data := hugepage.Make[byte](int(size))
	failures := make([]error, parallel.Chunks(len(data), blockSize))
	err := parallel.ForContext(ctx, len(data), blockSize, func(lo, hi int) {
		if _, err := file.ReadAt(data[lo:hi], int64(lo)); errors.Is(err, io.EOF) {
			failures[lo/blockSize] = errors.New("the file shrank while it was read; try again once it is saved")
		} else if err != nil {
			failures[lo/blockSize] = unreadable(err)
		}
	})
	return data, cmp.Or(cmp.Or(failures...), err)
}

// readUpTo reads to the end of a stream, or to the limit. It allocates only as data arrives.
func readUpTo(ctx context.Context, stream io.Reader, limit int64) ([]byte, error) {
	var blocks [][]byte
	for total := int64(0); ctx.Err() == nil; {
		block := bytes.NewBuffer(make([]byte, 0, min(total, blockSize)+headSize+bytes.MinRead))
		wanted := min(int64(block.Cap()-bytes.MinRead), limit-total)
		n, err := block.ReadFrom(io.LimitReader(stream, wanted))
		if err != nil {
			return nil, unreadable(err)
		}
		blocks, total = append(blocks, block.Bytes()), total+n
		if err := checkBytes(total); err != nil {
			return nil, err
		}
		if n < wanted || total == limit {
			return concat(blocks), nil
		}
	}
	return nil, ctx.Err()
}

// unreadable words a failure to read. It leaves out the path, which the caller puts first.
func unreadable(err error) error {
	var system *fs.PathError
	if errors.As(err, &system) {
		return fmt.Errorf("%w; check the file's name and permissions", system.Err)
	}
	return fmt.Errorf("the compressed data is cut short or damaged (%w); copy or export the file again", err)
}
