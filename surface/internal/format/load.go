package format

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
)

// headSize is how much of a file is looked at to tell its format.
const headSize = 64 << 10

var gzipMagic = []byte{0x1f, 0x8b, 8}

// load returns the bytes of a file or pipe, decompressed if they are gzip.
// It reads no further than the head of a file in a foreign format.
func load(ctx context.Context, path string) ([]byte, error) {
	file, size, err := open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	stream := bufio.NewReaderSize(file, headSize)
	if magic, _ := stream.Peek(len(gzipMagic)); bytes.Equal(magic, gzipMagic) {
		inflated, err := gzip.NewReader(stream)
		if err != nil {
			return nil, unreadable(err)
		}
		stream, size = bufio.NewReaderSize(inflated, headSize), 0
	}
	head, err := stream.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, unreadable(err)
	}
	if err := refuseForeign(head, size); err != nil {
		return nil, err
	}
	data, err := readUpTo(ctx, stream, size, MaxBytes+1)
	if int64(len(data)) > MaxBytes {
		return nil, errTooLarge
	}
	return data, err
}

// loadPlain returns the bytes of a regular file as they are.
func loadPlain(ctx context.Context, path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("this is not a regular file")
	}
	file, size, err := open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return readUpTo(ctx, file, size, size)
}

// open opens a file, and returns its size: 0 for a pipe.
func open(path string) (*os.File, int64, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, 0, unreadable(err)
	case info.IsDir():
		return nil, 0, errors.New("this is a folder; name a file in it")
	case info.Size() > MaxBytes:
		return nil, 0, errTooLarge
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, unreadable(err)
	}
	return file, info.Size(), nil
}

// readUpTo reads to the end of the stream, or to the limit. It allocates the
// size that is known to be there, and beyond that only as data arrives.
func readUpTo(ctx context.Context, stream io.Reader, known, limit int64) ([]byte, error) {
	const step = 16 << 20 // between looks at ctx
	stream = io.LimitReader(stream, limit)
	data := make([]byte, 0, known+bytes.MinRead)
	for ctx.Err() == nil {
		if len(data) == cap(data) {
			data = slices.Grow(data, int(min(int64(len(data)), limit+1-int64(len(data)))))
		}
		n, err := stream.Read(data[len(data):min(cap(data), len(data)+step)])
		data = data[:len(data)+n]
		if errors.Is(err, io.EOF) {
			return data, nil
		}
		if err != nil {
			return nil, unreadable(err)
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
