package main

import (
	"os"
	"os/exec"
	"testing"

	"github.com/cphm-go/cphm/internal/sys/version"
)

// asProgram makes the test binary run as cphm itself, with all its packages' start-up code.
const asProgram = "CPHM_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

func TestStartUpIsSilentInAnyLocale(t *testing.T) {
	for _, locale := range []string{"C", "C.UTF-8", "POSIX", "de_DE.UTF-8", ""} {
		cmd := exec.CommandContext(t.Context(), os.Args[0], "--version")
		cmd.Env = append(os.Environ(), asProgram+"=1", "LC_ALL="+locale)
		if out, err := cmd.CombinedOutput(); err != nil || string(out) != "cphm "+version.Number+"\n" {
			t.Errorf("under %q: %v\n%s", locale, err, out)
		}
	}
}
