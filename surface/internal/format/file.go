package format

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// file is a file that is being read.
type file struct {
	path     string
	purpose  purpose
	data     []byte
	others   []string // the files that it refers to
	expanded int64    // bytes that have been unpacked from it, or loaded for it
}

// text returns the file as tidy UTF-8. It may write to the data.
func (f *file) text() []byte { return tidy(toUTF8(f.data)) }

// expand counts things that are about to be unpacked against the limit on a file's size.
func (f *file) expand(count, bytesEach int) error {
	f.expanded = int64(min(float64(f.expanded)+float64(count)*float64(bytesEach), maxBytes+1))
	return checkBytes(f.expanded)
}

// remote matches a URL, and a share on a Windows network. A single letter before a colon is a drive.
var remote = regexp.MustCompile(`^([a-zA-Z][-+.\w]+:/|[/\\]{2})`)

// locate returns the path of a file that this one names. A name from another
// machine, with backslashes or a folder that is not here, is looked for beside it too.
func (f *file) locate(name string) (string, error) {
	if remote.MatchString(name) {
		return "", errors.New("files are never fetched from a network; save it beside this one, and refer to it by its name")
	}
	portable := strings.ReplaceAll(name, `\`, "/")
	var paths []string
	for _, path := range []string{name, portable, portable[strings.LastIndex(portable, "/")+1:]} {
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(f.path), path)
		}
		paths = append(paths, path)
	}
	found := slices.IndexFunc(paths, func(path string) bool { _, err := os.Stat(path); return err == nil })
	path := paths[max(found, 0)]
	if !slices.Contains(f.others, path) {
		f.others = append(f.others, path)
	}
	return path, checkRegular(path)
}

// loadOther returns the bytes of a file that this one names.
func (f *file) loadOther(ctx context.Context, role, name string) ([]byte, error) {
	var data []byte
	path, err := f.locate(name)
	if err == nil {
		data, err = loadPlain(ctx, path)
	}
	if err != nil {
		return nil, fmt.Errorf("its %s %.200q: %w", role, name, err)
	}
	return data, f.expand(len(data), 1)
}

// addTexture lists an image file, and returns its index. If it is missing, that is a note and −1.
func (f *file) addTexture(c *Content, name string) int32 {
	path, err := f.locate(name)
	if err != nil {
		c.note("ignored the texture %.200q: %v", name, err)
		return -1
	}
	paint := c.File.Paint
	i := slices.IndexFunc(paint.Images, func(image shape.Image) bool { return image.Path == path })
	if i < 0 {
		i, paint.Images = len(paint.Images), append(paint.Images, shape.Image{Name: name, Path: path})
	}
	return int32(i)
}
