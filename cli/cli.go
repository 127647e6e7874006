// Package cli is the cphm command line.
//
// It is a part of the cphm program. The library is packages solver and surface.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cphm-go/cphm/scenes"
)

// The exit codes.
const (
	exitBadInput    = 1
	exitBadUsage    = 2
	exitInterrupted = 130
)

// Window opens the window on an INPUT, which may be "". It lets adjust change the scene before showing it.
type Window func(input string, adjust func(*scenes.Scene)) error

// Main runs a command line, given without the program's name, and returns the exit code.
func Main(args []string, window Window) int {
	return run(context.Background(), args, os.Stdout, os.Stderr, window)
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

// action makes work into a command's body. Ctrl-C cancels it, and a second Ctrl-C ends the program at once.
func action(work func(ctx context.Context, c *console) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, _ []string) error {
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		context.AfterFunc(ctx, stop)
		c := newConsole(ctx, cmd.OutOrStdout(), cmd.ErrOrStderr())
		defer c.clearProgress()
		if err := work(ctx, c); err != nil {
			return runError{err}
		}
		return nil
	}
}
