// Package cli is the cphm command line.
//
// It is a part of the cphm program. The library is packages solver and surface.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/scenes"
)

// The exit codes.
const (
	exitBadInput    = 1
	exitBadUsage    = 2
	exitInterrupted = 130
	exitClosedPipe  = 141 // as a shell reports SIGPIPE
)

// Window opens the window on an INPUT, which may be "". It lets adjust change the scene before showing it.
type Window func(input string, adjust func(*scenes.Scene)) error

// Main runs a command line, given without the program's name, and returns the exit code.
func Main(args []string, window Window) int {
	cobra.OnInitialize(memory.LimitHeap, hugepage.Reserve) // not for --help and --version
	return run(context.Background(), args, os.Stdout, os.Stderr, func(input string, adjust func(*scenes.Scene)) (err error) {
		defer panics.Recover(&err)
		defer onSignal(exitAtOnce, hangUp()...)()
		return window(input, adjust)
	})
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer, window Window) int {
	root := newRoot(window)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil for os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	addHelpAndCompletion(root)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	failed, started := errors.AsType[runError](err)
	switch {
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "cphm: interrupted")
		return exitInterrupted
	case isClosedPipe(err):
		return exitClosedPipe
	case started:
		fmt.Fprintln(stderr, "cphm:", oneLine(failed))
		return exitBadInput
	}
	if cmd.Name() == "help" {
		cmd = root
	}
	fmt.Fprintf(stderr, "cphm: %s (see %s --help)\n", oneLine(err), cmd.CommandPath())
	return exitBadUsage
}

func oneLine(err error) string {
	return strings.Join(strings.FieldsFunc(err.Error(), func(r rune) bool { return r == '\n' || r == '\r' }), " ")
}

// runError is a failure of a command that was typed correctly. Any other error is one of usage.
type runError struct{ error }

func (e runError) Unwrap() error { return e.error }

// isClosedPipe reports whether the reader of standard output has gone, on Windows. Elsewhere SIGPIPE ends the program.
func isClosedPipe(err error) bool {
	const brokenPipe, noData, notConnected = syscall.Errno(109), syscall.Errno(232), syscall.Errno(233)
	failed, ok := errors.AsType[*fs.PathError](err)
	return runtime.GOOS == "windows" && ok && failed.Path == os.Stdout.Name() &&
		(errors.Is(err, brokenPipe) || errors.Is(err, noData) || errors.Is(err, notConnected))
}

// action makes work into a command's body. Ctrl-C cancels it, and a second Ctrl-C ends the program at once.
func action(work func(ctx context.Context, c *console) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, _ []string) (err error) {
		ctx, cancel := context.WithCancel(cmd.Context())
		defer cancel()
		defer onSignal(func() {
			if ctx.Err() != nil {
				exitAtOnce()
			}
			cancel()
		}, append(hangUp(), os.Interrupt, syscall.SIGTERM)...)()
		c := newConsole(ctx, cmd.OutOrStdout(), cmd.ErrOrStderr())
		defer func() {
			c.clearProgress()
			if err != nil {
				err = runError{err}
			}
		}()
		defer panics.Recover(&err)
		return work(ctx, c)
	}
}

// onSignal calls handle for each of the signals that arrives, until stop is called.
func onSignal(handle func(), signals ...os.Signal) (stop func()) {
	arrived := make(chan os.Signal, 2)
	for _, s := range signals {
		signal.Notify(arrived, s)
	}
	go func() {
		for range arrived {
			handle()
		}
	}()
	return func() {
		signal.Stop(arrived)
		close(arrived)
	}
}

// hangUp is SIGHUP, unless that is ignored, as it is under nohup.
func hangUp() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return nil
	}
	return []os.Signal{syscall.SIGHUP}
}

func exitAtOnce() {
	atomicfile.Abandon()
	os.Exit(exitInterrupted)
}
