// Package atomicfile writes files so that a failure leaves the old content, never half of the new.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives write a buffered writer, and puts the result at path once it is complete.
// A file already there keeps its permissions, and a link is followed. A device or a
// pipe is written to directly.
func Write(path string, write func(io.Writer) error) error {
	return describe(path, replace(path, func(file *os.File) error { return fill(file, write) }))
}

// Check reports why path could not be written, so that long work need not come first.
func Check(path string) error {
	d, err := resolve(path)
	if err != nil || d.isStream() {
		return describe(path, err)
	}
	draft, err := d.createDraft()
	if err == nil {
		discard(draft)
	}
	return describe(path, err)
}

// Room returns the bytes that are free on the disk where path would be written.
// They are not known for a device or a pipe, or if the system does not tell.
func Room(path string) (bytes int64, known bool) {
	d, err := resolve(path)
	if err != nil || d.isStream() {
		return 0, false
	}
	folder, _ := filepath.Split(d.path)
	return freeBytes(cmp.Or(folder, "."))
}

func replace(path string, write func(*os.File) error) error {
	d, err := resolve(path)
	if err != nil {
		return err
	}
	if d.isStream() {
		stream, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(write(stream), stream.Close())
	}
	draft, err := d.createDraft()
	if err != nil {
		return err
	}
	defer discard(draft)
	if d.old != nil {
		_ = draft.Chmod(d.old.Mode().Perm()) // some file systems have no permissions
	}
	if err := write(draft); err != nil {
		return err
	}
	if err := cmp.Or(draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return retry(func() error { return os.Rename(draft.Name(), d.path) }, isHeld)
}

func fill(file *os.File, write func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(file, 1<<16)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// destination is where a path leads.
type destination struct {
	path string
	old  fs.FileInfo // nil if nothing is there yet
}

func (d destination) isStream() bool { return d.old != nil && !d.old.Mode().IsRegular() }

func resolve(path string) (destination, error) {
	old, err := os.Stat(path)
	d := destination{path, old}
	switch {
	case path == "":
		return d, errors.New("give a file name")
	case errors.Is(err, fs.ErrNotExist):
		d.path = followDangling(path)
		return d, nil
	case err != nil || d.isStream() && !old.IsDir():
		return d, err
	case old.IsDir():
		return d, errors.New("it is a folder; give a file name")
	}
	// Renaming would replace even a file that is protected from writing.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return d, err
	}
	d.path, err = filepath.EvalSymlinks(path)
	return d, cmp.Or(err, file.Close())
}

// followDangling returns the name at the end of a chain of links, where no file is yet.
func followDangling(path string) string {
	const maxLinks = 255 // beyond what any system follows
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(path)
			target = folder + target // not cleaned: ".." after a linked folder is for the system to resolve
		}
		path = target
	}
	return path
}

// describe names the user's path, not the draft's.
func describe(path string, err error) error {
	var system *fs.PathError
	switch {
	case err == nil:
		return nil
	case errors.Is(err, fs.ErrNotExist) && errors.As(err, &system):
		return fmt.Errorf("cannot write %s: %w; create the folder %s first", path, system.Err, filepath.Dir(followDangling(path)))
	case errors.As(err, &system):
		return fmt.Errorf("cannot write %s: %w; choose another place", path, system.Err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// Same reports whether two paths lead to one regular file, which need not be there yet.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	absoluteA, errA := filepath.Abs(followDangling(a))
	absoluteB, errB := filepath.Abs(followDangling(b))
	return errA == nil && errB == nil && absoluteA == absoluteB
}
