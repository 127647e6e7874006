package main

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// inShell returns the program as a shell would start it after some set-up.
func inShell(t *testing.T, setUp string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "sh", append([]string{"-c", setUp + ` && exec "$0" "$@"`, os.Args[0]}, args...)...)
	cmd.Env = append(os.Environ(), asProgram+"=1")
	return cmd
}

func TestWorksOrRefusesUnderUlimits(t *testing.T) {
	for _, limit := range []string{"ulimit -v 2400000", "ulimit -d 1000000"} {
		limit += " && export GOMAXPROCS=16"
		if out, err := inShell(t, limit, "--version").CombinedOutput(); err != nil && strings.Contains(string(out), "Sanitizer") {
			t.Skip("the race detector needs more address space")
		}
		if out, err := inShell(t, limit, "solve", "torus", "-o", filepath.Join(t.TempDir(), "out.csv")).CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%.500s", limit, err, out)
		}
		out, _ := inShell(t, limit, "solve", "torus", "--dx", "0.005").CombinedOutput()
		if text := string(out); !strings.Contains(text, "too fine") || strings.Count(text, "\n") != 1 {
			t.Errorf("%s: got %.500s", limit, out)
		}
	}
}

// printing starts a command, and returns once it is printing more results than its pipe holds.
func printing(t *testing.T, setUp string) (*exec.Cmd, io.Reader) {
	t.Helper()
	cmd := inShell(t, setUp, "solve", "torus")
	results, err := cmd.StdoutPipe()
	if err := errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	if _, err := results.Read(make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
	return cmd, results
}

func TestHangUpsInterrupt(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("the tests run under nohup")
	}
	cmd, _ := printing(t, "true")
	go func() {
		for cmd.Process.Signal(syscall.SIGHUP) == nil {
			time.Sleep(10 * time.Millisecond)
		}
	}()
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 130 {
		t.Errorf("got %v", err)
	}
}

func TestHangUpIsIgnoredUnderNohup(t *testing.T) {
	cmd, results := printing(t, "trap '' HUP")
	signalled := cmd.Process.Signal(syscall.SIGHUP)
	_, read := io.Copy(io.Discard, results)
	if err := errors.Join(signalled, read, cmd.Wait()); err != nil {
		t.Error(err)
	}
}
