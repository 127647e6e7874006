package ui

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
)

func TestPreferencesLastFromRunToRun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cphm", "preferences.json")
	first := loadPreferences(path)
	first.setSize(fyne.NewSize(1100, 720))
	first.addRecent("a.obj")
	if next := loadPreferences(path); next.size() != fyne.NewSize(1100, 720) || !slices.Equal(next.recent(), []string{"a.obj"}) {
		t.Errorf("got %+v", next.kept)
	}
	if err := os.WriteFile(path, []byte("{\"wid"), 0o600); err != nil {
		t.Fatal(err)
	}
	if damaged := loadPreferences(path); damaged.size() != loadPreferences("").size() || damaged.theme() != systemTheme {
		t.Errorf("a damaged file gave %+v", damaged.kept)
	}
}
