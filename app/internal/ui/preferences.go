package ui

import (
	"os"
	"slices"

	"fyne.io/fyne/v2"
)

const maxRecent = 10

// preferences are what the window remembers from one run to the next.
type preferences struct{ store fyne.Preferences }

func (p preferences) theme() themeChoice {
	return themeChoice(p.store.StringWithFallback("theme", string(systemTheme)))
}

func (p preferences) setTheme(choice themeChoice) { p.store.SetString("theme", string(choice)) }

func (p preferences) size() fyne.Size {
	side := func(key string, usual float64) float32 {
		return float32(min(max(p.store.FloatWithFallback(key, usual), 400), 8000))
	}
	return fyne.NewSize(side("width", 1240), side("height", 780))
}

func (p preferences) setSize(size fyne.Size) {
	p.store.SetFloat("width", float64(size.Width))
	p.store.SetFloat("height", float64(size.Height))
}

// recent lists files, the latest first.
func (p preferences) recent() []string { return slices.Clone(p.store.StringList("recent")) }

func (p preferences) addRecent(path string) {
	others := slices.DeleteFunc(p.recent(), func(other string) bool { return other == path })
	p.store.SetStringList("recent", append([]string{path}, others[:min(len(others), maxRecent-1)]...))
}

func (p preferences) clearRecent() { p.store.SetStringList("recent", nil) }

// folder is where the file chooser starts.
func (p preferences) folder() string {
	folder := p.store.String("folder")
	if _, err := os.Stat(folder); err != nil {
		folder, _ = os.Getwd()
	}
	return folder
}

func (p preferences) setFolder(folder string) { p.store.SetString("folder", folder) }
