package recovery

import (
	"os"
	"testing"

	"github.com/cphm-go/cphm/scenes"
)

func TestACopyIsOfferedOnlyOnceItsWindowHasGone(t *testing.T) {
	folder := t.TempDir()
	scene, _ := scenes.FindBuiltin("lens")
	running, err := New(folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, origin := range []string{"/a/long/name.json", "/b.json"} {
		if err := running.Write(scene, origin); err != nil {
			t.Fatal(err)
		}
	}
	if Abandoned(folder) != nil {
		t.Fatal("a running window's copy was taken")
	}
	running.Close()
	left := Abandoned(folder)
	if left == nil || Abandoned(folder) != nil {
		t.Fatal("the copy did not go to exactly one window")
	}
	if got, err := scenes.Open(left.File()); err != nil || !got.Equal(scene) || left.Origin() != "/b.json" {
		t.Errorf("recovered %+v of %q: %v", got, left.Origin(), err)
	}
	left.Discard()
	if err := os.Remove(folder); err != nil {
		t.Errorf("files are left: %v", err)
	}
}
