package cli

import (
	"os"
	"os/signal"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/cphm-go/cphm/internal/program/pipe"
)

func pipeCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "python-pipe",
		Short:  "Serve the Python package, over standard input and output",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			signal.Ignore(os.Interrupt) // Python gets it too, and says which call to stop
			go exitWithParent(os.Getppid())
			if err := pipe.Serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout()); err != nil {
				return runError{err}
			}
			return nil
		},
	}
}

// exitWithParent is for a parent that dies while a fork of it keeps the pipe open.
func exitWithParent(parent int) {
	if runtime.GOOS == "windows" { // which has no fork
		return
	}
	for os.Getppid() == parent {
		time.Sleep(time.Second)
	}
	exitAtOnce()
}
