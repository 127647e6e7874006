package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writing(text string, result error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, result)
	}
}

func expect(t *testing.T, path, text string, files int) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != text {
		t.Errorf("the file holds %.20q (%v), want %q", got, err, text)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != files {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestFailureLeavesTheOldFile(t *testing.T) {
	path, failure := filepath.Join(t.TempDir(), "out"), errors.New("disk full")
	if err := errors.Join(Check(path), Write(path, writing("old", nil)), Check(path)); err != nil {
		t.Fatal(err)
	}
	if err := Write(path, writing(strings.Repeat("new", 1<<16), failure)); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	expect(t, path, "old", 1)
}

func TestLinkAndPermissionsSurvive(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Symlink(path, path+".link")); err != nil {
		t.Skip("no links here:", err)
	}
	if err := Write(path+".link", writing("new", nil)); err != nil {
		t.Fatal(err)
	}
	expect(t, path, "new", 2)
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}
}

func TestBadPlacesAreNamed(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{dir: "is a folder", filepath.Join(dir, "absent", "out"): "create the folder", "": "file name"} {
		for _, err := range []error{Check(path), Write(path, writing("", nil))} {
			if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), ".tmp") {
				t.Errorf("%q: got %v, want %q", path, err, want)
			}
		}
	}
}

func TestDanglingLinkGetsItsTarget(t *testing.T) {
	links, target := t.TempDir(), filepath.Join(t.TempDir(), "out")
	first := filepath.Join(links, "first")
	if err := errors.Join(os.Symlink("second", first), os.Symlink(target, filepath.Join(links, "second"))); err != nil {
		t.Skip("no links here:", err)
	}
	if err := Write(first, writing("new", nil)); err != nil {
		t.Fatal(err)
	}
	expect(t, target, "new", 1)
	expect(t, first, "new", 2)
}

func TestAbandonLeavesNoDraft(t *testing.T) {
	t.Cleanup(func() { drafts.abandoned = false })
	path := filepath.Join(t.TempDir(), "out")
	err := Write(path, func(io.Writer) error {
		Abandon()
		expect(t, path, "", 0)
		return nil
	})
	if err == nil || Write(path, writing("new", nil)) == nil {
		t.Error("a file was written afterwards")
	}
	expect(t, path, "", 0)
}

func TestRetryOutlastsAHeldFile(t *testing.T) {
	results := []error{os.ErrPermission, os.ErrPermission, os.ErrInvalid, nil}
	err := retry(func() error {
		defer func() { results = results[1:] }()
		return results[0]
	}, os.IsPermission)
	if !errors.Is(err, os.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}

func TestRoom(t *testing.T) {
	if bytes, known := Room(filepath.Join(t.TempDir(), "out")); !known || bytes <= 0 {
		t.Errorf("got %d, %v", bytes, known)
	}
	if _, known := Room(os.DevNull); known {
		t.Error("a device has a known room")
	}
}
