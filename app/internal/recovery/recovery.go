// Package recovery keeps a copy of a window's unsaved scene, for the next window to offer after a crash.
//
// A copy is NAME.json, beside NAME.lock, which holds the path of the scene's own file. The window keeps a lock on that,
// and the system lifts it however the program ends. So a copy that can be locked has been abandoned.
package recovery

import (
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/cphm-go/cphm/scenes"
)

const lockExtension = ".lock"

// Copy is a place for one scene, which no other window can take while it is open.
type Copy struct{ lock *os.File }

// New makes an empty place in a folder.
func New(folder string) (*Copy, error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	return take(filepath.Join(folder, rand.Text()+lockExtension), os.O_CREATE|os.O_EXCL)
}

func take(path string, flags int) (*Copy, error) {
	file, err := os.OpenFile(path, os.O_RDWR|flags, 0o600)
	if err != nil {
		return nil, err
	}
	if err := lock(file); err != nil {
		file.Close()
		return nil, err
	}
	return &Copy{file}, nil
}

// Abandoned takes the latest copy that no running window holds, or returns nil.
func Abandoned(folder string) *Copy {
	entries, _ := os.ReadDir(folder) // with no folder there is nothing to recover
	var copies []*Copy
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != lockExtension {
			continue
		}
		c, err := take(filepath.Join(folder, entry.Name()), 0)
		switch {
		case err != nil:
		case c.Time().IsZero():
			c.Discard()
		default:
			copies = append(copies, c)
		}
	}
	if copies == nil {
		return nil
	}
	slices.SortFunc(copies, func(a, b *Copy) int { return b.Time().Compare(a.Time()) })
	for _, older := range copies[1:] {
		older.Close()
	}
	return copies[0]
}

// File is the scene file that holds the copy.
func (c *Copy) File() string { return strings.TrimSuffix(c.lock.Name(), lockExtension) + ".json" }

// Time is when the copy was written, or zero.
func (c *Copy) Time() time.Time {
	info, err := os.Stat(c.File())
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}

// Origin is the scene's own file, or "".
func (c *Copy) Origin() string {
	const longestPath = 1 << 16
	path, _ := io.ReadAll(io.NewSectionReader(c.lock, 0, longestPath)) // without it the scene is only unnamed
	return string(path)
}

// Write replaces the copy. The old origin goes first, so that no crash can pair a scene with another's file.
func (c *Copy) Write(scene scenes.Scene, origin string) error {
	if origin == c.Origin() {
		return scene.Save(c.File())
	}
	if err := errors.Join(c.lock.Truncate(0), scene.Save(c.File())); err != nil {
		return err
	}
	_, err := c.lock.WriteAt([]byte(origin), 0)
	return err
}

// Close leaves the copy for a later window.
func (c *Copy) Close() { c.lock.Close() }

// Discard removes the copy.
func (c *Copy) Discard() {
	os.Remove(c.File())
	c.Close() // Windows removes no open file
	os.Remove(c.lock.Name())
}
