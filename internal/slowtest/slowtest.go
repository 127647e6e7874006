// Package slowtest marks the tests that would take minutes under the race detector.
package slowtest

import "testing"

// Mark skips the test under -short.
func Mark(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}
