//go:build windows || (darwin && cgo)

package filedialog

import (
	"context"
	"errors"
	"net/url"
	"runtime"
	"strings"

	"github.com/sqweek/dialog"
)

// Available reports whether the system has a dialog.
func Available() bool { return true }

// Choose returns a path, or "" if the user cancels. It blocks, so it is not for the window's goroutine.
// Only the user can close this dialog.
func Choose(_ context.Context, r Request) (path string, err error) {
	runtime.LockOSThread() // Windows keeps the dialog's error by thread
	defer runtime.UnlockOSThread()
	if runtime.GOOS == "darwin" { // where the folder is read as a URL
		r.Folder = (&url.URL{Scheme: "file", Path: r.Folder}).String()
	}
	builder := dialog.File().Title(r.Title).SetStartDir(r.Folder).SetStartFile(r.Name)
	if runtime.GOOS == "windows" { // macOS has no way round a filter, and a file's format is told from its content
		var endings []string
		for _, extension := range r.Extensions {
			endings = append(endings, strings.TrimPrefix(extension, "."))
		}
		builder.Filter(r.filterName(), endings...).Filter(allFiles, "*")
	}
	if r.Name == "" {
		path, err = builder.Load()
	} else {
		path, err = builder.Save()
	}
	if errors.Is(err, dialog.ErrCancelled) {
		return "", nil
	}
	return path, err
}
