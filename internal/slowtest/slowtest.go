// Package slowtest marks the tests that some runs leave out.
package slowtest

import (
	"os"
	"testing"
)

// Mark skips a test that is too slow to run under the race detector as well, which uses -short.
func Mark(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}

// Long skips a test that is too slow for every change, unless "make test-long" runs it.
func Long(t testing.TB) {
	t.Helper()
	if os.Getenv("CPHM_TEST_LONG") == "" {
		t.Skip("run by make test-long")
	}
}
