package ui

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
)

const maxRecent = 10

// preferences are what the window remembers from one run to the next.
// Fyne's own store is not used, as it empties its file before writing it.
type preferences struct {
	path string // "" keeps them for this run alone
	kept struct {
		Theme     themeChoice `json:"theme"`
		Width     float32     `json:"width"`
		Height    float32     `json:"height"`
		Recent    []string    `json:"recent"`
		Folder    string      `json:"folder"`
		OwnDialog bool        `json:"ownDialog"`
	}
}

func loadPreferences(path string) *preferences {
	p := &preferences{path: path}
	p.kept.Theme, p.kept.Width, p.kept.Height = systemTheme, 1240, 780
	if text, err := os.ReadFile(path); err == nil {
		_ = json.Unmarshal(text, &p.kept) // what cannot be read stays at its default
	}
	return p
}

func (p *preferences) save() {
	if p.path != "" && os.MkdirAll(filepath.Dir(p.path), 0o700) == nil {
		// A read-only home is no reason to interrupt the work.
		_ = atomicfile.Write(p.path, func(w io.Writer) error { return json.NewEncoder(w).Encode(p.kept) })
	}
}

func (p *preferences) theme() themeChoice { return p.kept.Theme }

func (p *preferences) setTheme(choice themeChoice) {
	p.kept.Theme = choice
	p.save()
}

// ownDialog reports whether the user would rather not have the system's file dialog.
func (p *preferences) ownDialog() bool { return p.kept.OwnDialog }

func (p *preferences) setOwnDialog(own bool) {
	p.kept.OwnDialog = own
	p.save()
}

func (p *preferences) size() fyne.Size {
	return fyne.NewSize(min(max(p.kept.Width, 400), 8000), min(max(p.kept.Height, 400), 8000))
}

func (p *preferences) setSize(size fyne.Size) {
	p.kept.Width, p.kept.Height = size.Width, size.Height
	p.save()
}

// recent lists files, the latest first.
func (p *preferences) recent() []string { return slices.Clone(p.kept.Recent) }

func (p *preferences) addRecent(path string) {
	others := slices.DeleteFunc(p.recent(), func(other string) bool { return other == path })
	p.kept.Recent = append([]string{path}, others[:min(len(others), maxRecent-1)]...)
	p.save()
}

func (p *preferences) clearRecent() {
	p.kept.Recent = nil
	p.save()
}

// folder is where the file chooser starts.
func (p *preferences) folder() string {
	if _, err := os.Stat(p.kept.Folder); err == nil {
		return p.kept.Folder
	}
	folder, _ := os.Getwd()
	return folder
}

func (p *preferences) setFolder(folder string) {
	p.kept.Folder = folder
	p.save()
}
