// Package slowtest marks the tests that are too slow to run under the race detector as well.
package slowtest

import "testing"

// Mark skips the test under -short.
func Mark(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}
