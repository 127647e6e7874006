//go:build !windows && !(darwin && cgo)

package filedialog

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/godbus/dbus/v5"
)

// The names of the desktop portal, through which GNOME, KDE and others lend their dialogs.
const (
	portalName   = "org.freedesktop.portal.Desktop"
	portalPath   = "/org/freedesktop/portal/desktop"
	chooserFace  = "org.freedesktop.portal.FileChooser"
	requestFace  = "org.freedesktop.portal.Request"
	startTimeout = 30 * time.Second // the portal may have to be started, with its back end
)

// connect joins the session's bus, and starts none if there is none.
func connect() (*dbus.Conn, error) {
	bus, err := dbus.SessionBusPrivateNoAutoStartup()
	if err != nil {
		return nil, err
	}
	if err = bus.Auth(nil); err == nil {
		err = bus.Hello()
	}
	if err != nil {
		bus.Close()
		return nil, err
	}
	return bus, nil
}

// Available reports whether the system has a dialog. It may take a while.
func Available() bool {
	bus, err := connect()
	if err != nil {
		return false
	}
	defer bus.Close()
	ctx, cancel := context.WithTimeout(context.Background(), startTimeout)
	defer cancel()
	return bus.Object(portalName, portalPath).CallWithContext(ctx, "org.freedesktop.DBus.Properties.Get", 0, chooserFace, "version").Err == nil
}

// Choose returns a path, or "" if the user cancels. It blocks, so it is not for the window's goroutine.
// The dialog closes when ctx ends.
func Choose(ctx context.Context, r Request) (string, error) {
	bus, err := connect()
	if err != nil {
		return "", err
	}
	defer bus.Close() // the portal closes the dialogs of a caller that has gone
	responses := make(chan *dbus.Signal, 8)
	bus.Signal(responses)
	if err := bus.AddMatchSignalContext(ctx, dbus.WithMatchInterface(requestFace), dbus.WithMatchMember("Response")); err != nil {
		return "", err
	}
	method, options := r.call()
	var request dbus.ObjectPath
	if err := bus.Object(portalName, portalPath).CallWithContext(ctx, method, 0, "", r.Title, options).Store(&request); err != nil {
		return "", err
	}
	for {
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case response, open := <-responses:
			if !open {
				return "", errors.New("the desktop's bus has closed")
			}
			if response.Path == request {
				return chosenPath(response)
			}
		}
	}
}

type filter struct {
	Name     string
	Patterns []pattern
}

type pattern struct {
	Kind uint32 // 0 for a glob
	Glob string
}

func (r Request) call() (method string, options map[string]dbus.Variant) {
	known := filter{Name: r.filterName()}
	for _, extension := range r.Extensions {
		known.Patterns = append(known.Patterns, pattern{Glob: "*" + extension}, pattern{Glob: "*" + strings.ToUpper(extension)})
	}
	options = map[string]dbus.Variant{
		"filters":        dbus.MakeVariant([]filter{known, {allFiles, []pattern{{Glob: "*"}}}}),
		"current_folder": dbus.MakeVariant([]byte(r.Folder + "\x00")),
	}
	if r.Name == "" {
		return chooserFace + ".OpenFile", options
	}
	options["current_name"] = dbus.MakeVariant(r.Name)
	return chooserFace + ".SaveFile", options
}

func chosenPath(response *dbus.Signal) (string, error) {
	var status uint32
	var results map[string]dbus.Variant
	if err := dbus.Store(response.Body, &status, &results); err != nil {
		return "", err
	}
	uris, _ := results["uris"].Value().([]string)
	const cancelled = 1
	if status == cancelled {
		return "", nil
	}
	if status != 0 || len(uris) == 0 {
		return "", errors.New("the desktop's portal ended with no file")
	}
	uri, err := url.Parse(uris[0])
	if err != nil || uri.Scheme != "file" {
		return "", fmt.Errorf("%s is not a file on this computer", uris[0])
	}
	return uri.Path, nil
}
