package version

import (
	"os"
	"regexp"
	"testing"
)

func TestNumberMatchesThePackagingMetadata(t *testing.T) {
	text, err := os.ReadFile("../../../FyneApp.toml")
	if err != nil {
		t.Fatal(err)
	}
	if !regexp.MustCompile(`(?m)^\s*Version = "` + regexp.QuoteMeta(Number) + `"`).Match(text) {
		t.Errorf("FyneApp.toml does not have version %s", Number)
	}
}
