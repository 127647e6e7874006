// Package atomicfile writes files so that a failure leaves the old content, never half of the new.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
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
	return describe(path, replace(path, write))
}

// Check reports why path could not be written, so that long work need not come first.
func Check(path string) error {
	d, err := resolve(path)
	if err != nil || d.isStream() {
		return describe(path, err)
	}
	draft, err := d.createDraft()
	if err == nil {
		err = cmp.Or(draft.Close(), os.Remove(draft.Name()))
	}
	return describe(path, err)
}

func replace(path string, write func(io.Writer) error) error {
	d, err := resolve(path)
	if err != nil {
		return err
	}
	if d.isStream() {
		stream, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(fill(stream, write), stream.Close())
	}
	draft, err := d.createDraft()
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if d.old != nil {
		_ = draft.Chmod(d.old.Mode().Perm()) // some file systems have no permissions
	}
	if err := cmp.Or(fill(draft, write), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), d.path)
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

func (d destination) createDraft() (*os.File, error) {
	name := filepath.Join(filepath.Dir(d.path), ".cphm-"+rand.Text()+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// describe names the user's path, not the draft's.
func describe(path string, err error) error {
	var system *fs.PathError
	switch {
	case err == nil:
		return nil
	case errors.Is(err, fs.ErrNotExist) && errors.As(err, &system):
		return fmt.Errorf("cannot write %s: %w; create the folder %s first", path, system.Err, filepath.Dir(path))
	case errors.As(err, &system):
		return fmt.Errorf("cannot write %s: %w; choose another place", path, system.Err)
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
