//go:build cgo

package app

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"fyne.io/fyne/v2"
	fyneapp "fyne.io/fyne/v2/app"
	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/cphm-go/cphm/app/internal/filedialog"
	"github.com/cphm-go/cphm/app/internal/ui"
	"github.com/cphm-go/cphm/assets"
	"github.com/cphm-go/cphm/internal/sys/version"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
)

// Run opens the window on a built-in name, a surface file, a scene file or "", and returns
// when it has closed. The first scene passes through adjust. Call it on the main goroutine.
func Run(input string, adjust func(*scenes.Scene)) error {
	return run(input, adjust, func(*ui.Window) {})
}

func run(input string, adjust func(*scenes.Scene), started func(*ui.Window)) error {
	if _, err := scenes.Open(input); err != nil && !ui.CanMend(err) {
		return err
	}
	if err := checkDisplay(); err != nil {
		return err
	}
	draw, closeRenderer := newRenderer()
	fyneapp.SetMetadata(metadata())
	application := fyneapp.NewWithID("") // with an ID, Fyne would keep and watch a file of its own
	window := ui.NewWindow(application, preferencesFile(), fyne.Do, draw, closeRenderer)
	application.Lifecycle().SetOnStarted(func() {
		closeOnSignal(window)
		if native := nativeWindow(window); native != nil {
			fitScreen(window, native)
			watchKeys(window, native)
		}
		go offerSystemDialog(window)
		window.Start(input, adjust)
		started(window)
	})
	window.ShowAndRun()
	return nil
}

func offerSystemDialog(window *ui.Window) {
	if filedialog.Available() {
		window.Editor().Post(func() { window.UseSystemDialog(filedialog.Choose) })
	}
}

// preferencesFile returns "" if the user has no folder for settings.
func preferencesFile() string {
	folder, err := os.UserConfigDir()
	if err != nil {
		return ""
	}
	return filepath.Join(folder, "cphm", "preferences.json")
}

// metadata repeats FyneApp.toml, which go install does not embed.
func metadata() fyne.AppMetadata {
	return fyne.AppMetadata{
		Name: "CPHM", Version: version.Number, Build: 1,
		Icon:       fyne.NewStaticResource("icon.png", assets.Icon),
		Migrations: map[string]bool{"fyneDo": true},
	}
}

// newRenderer gives a draw that says why it cannot, if OpenGL 3.3 is missing. The window is still of use for exports.
func newRenderer() (draw scenes.Draw, closeRenderer func()) {
	renderer, err := render.NewWindowed()
	if err != nil {
		return func(context.Context, render.Picture) (*image.RGBA, error) { return nil, err }, func() {}
	}
	return renderer.Draw, renderer.Close
}

// checkDisplay finds out whether a window can be made at all, since Fyne panics or hangs if not.
func checkDisplay() (err error) {
	defer log.SetOutput(log.Writer())
	log.SetOutput(io.Discard) // GLFW logs its failure, and panics at the next call
	defer func() {
		if recover() != nil {
			err = errors.New("there is no display to open the window on: run cphm on a desktop, " +
				"or use cphm render, which draws to a file")
		}
	}()
	if err := glfw.Init(); err != nil {
		return fmt.Errorf("cannot open a window: %w", err)
	}
	defer glfw.DefaultWindowHints()
	glfw.WindowHint(glfw.Visible, glfw.False)
	probe, err := glfw.CreateWindow(1, 1, "", nil, nil)
	if err != nil || probe == nil {
		return errors.New("the window needs OpenGL 3.3, and this display has no OpenGL: " +
			"update the graphics driver, or install Mesa (on Debian: libgl1-mesa-dri libglx-mesa0)")
	}
	probe.Destroy()
	return nil
}

// closeOnSignal takes the signals over from Fyne, which would end GLFW while the renderer is using it.
func closeOnSignal(window *ui.Window) {
	signals := make(chan os.Signal, 1)
	takeOver := func() {
		signal.Reset(os.Interrupt, syscall.SIGTERM)
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	}
	takeOver()
	// Fyne asks for them in a goroutine that has only just been started, so ours must be the last word.
	for wait := time.Millisecond; wait < 2*time.Second; wait *= 2 {
		time.AfterFunc(wait, takeOver)
	}
	go func() {
		<-signals
		window.Close()
	}()
}
