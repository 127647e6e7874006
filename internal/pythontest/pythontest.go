// Package pythontest runs other tools' readers and writers for the tests, in the
// Python environment that make test installs.
package pythontest

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Run runs Python with these arguments, and fails the test if it fails.
// Without the environment, it skips the test.
func Run(t testing.TB, arguments ...string) {
	t.Helper()
	_, self, _, _ := runtime.Caller(0)
	python := filepath.Join(filepath.Dir(self), "../../.tools/venv/bin/python")
	if _, err := os.Stat(python); err != nil {
		t.Skip("needs the Python environment that make test installs in .tools/venv")
	}
	if output, err := exec.CommandContext(t.Context(), python, arguments...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}
