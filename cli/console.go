package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// console is a command's output. Results go to standard output, and all else to standard error.
type console struct {
	ctx            context.Context
	stdout, stderr io.Writer

	mutex    sync.Mutex
	terminal bool
	bar      *progressbar.ProgressBar // nil while none is shown
	redraw   time.Time                // the bar rests until then
}

func newConsole(ctx context.Context, stdout, stderr io.Writer) *console {
	const tooShortForABar = 150 * time.Millisecond
	file, isFile := stderr.(*os.File)
	return &console{
		ctx: ctx, stdout: stdout, stderr: stderr,
		terminal: isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb",
		redraw:   time.Now().Add(tooShortForABar),
	}
}

// Write prints results, until the command is interrupted.
func (c *console) Write(text []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	c.clearProgress()
	return c.stdout.Write(text)
}

// say prints each message on a line of standard error.
func (c *console) say(kind string, messages ...string) {
	for _, message := range messages {
		c.clearProgress()
		fmt.Fprintf(c.stderr, "%s: %s\n", kind, printable(message))
	}
}

// progress shows a bar, on a terminal only. A bar that cannot be drawn is no reason to stop.
func (c *console) progress(stage string, fraction float64) {
	const steps, pause = 100, 50 * time.Millisecond
	if !c.terminal {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if time.Now().Before(c.redraw) {
		return
	}
	c.redraw = time.Now().Add(pause)
	if c.bar == nil {
		c.bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(c.stderr), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	c.bar.Describe(fmt.Sprintf("%-12s", stage))
	_ = c.bar.Set(min(int(fraction*steps), steps-1)) // a full bar would ignore the next stage
}

func (c *console) clearProgress() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
		c.bar = nil
	}
}
