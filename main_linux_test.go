package main

import (
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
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

func TestHangUpInterruptsUnlessIgnored(t *testing.T) {
	for setUp, want := range map[string]int{"true": 130, "trap '' HUP": 0} {
		// Opening a pipe waits for its reader, so the command is running by the time that it is open.
		input := filepath.Join(t.TempDir(), "in.obj")
		if err := syscall.Mkfifo(input, 0o600); err != nil {
			t.Fatal(err)
		}
		cmd := inShell(t, setUp, "solve", input, "--source-vertex", "0", "--dx", "0.01")
		if want != 0 && signal.Ignored(syscall.SIGHUP) {
			continue // the tests themselves run under nohup
		}
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		go func() {
			if pipe, err := os.OpenFile(input, os.O_WRONLY, 0); err == nil {
				_ = cmd.Process.Signal(syscall.SIGHUP)
				_, _ = pipe.WriteString("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
				_ = pipe.Close()
			}
		}()
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != want {
			t.Errorf("after %q: %v, want %d", setUp, cmd.ProcessState, want)
		}
	}
}
