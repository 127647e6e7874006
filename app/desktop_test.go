//go:build cgo && linux

package app

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

const patience = 3 * time.Minute

// desktop is an X server of the test's own, and a home folder.
type desktop struct {
	t               *testing.T
	display, folder string
}

func newDesktop(t *testing.T) *desktop {
	for _, tool := range []string{"Xvfb", "xdotool"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("%s is not installed; make test installs it", tool)
		}
	}
	d := &desktop{t: t, folder: t.TempDir()}
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-fbdir", d.folder, "-nolisten", "tcp", "-noreset")
	server.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	out, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		_ = server.Wait()
	})
	number, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		t.Fatalf("Xvfb did not start: %v", err)
	}
	d.display = ":" + strings.TrimSpace(number)
	return d
}

// startWindowManager gives windows their frames and their focus, as on a real desktop.
func (d *desktop) startWindowManager() {
	if _, err := exec.LookPath("openbox"); err != nil {
		d.t.Skip("openbox is not installed; make test installs it")
	}
	ready := filepath.Join(d.folder, "managed")
	manager := exec.Command("openbox", "--sm-disable", "--startup", "touch "+ready)
	manager.Env, manager.SysProcAttr = d.environment(), &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	if err := manager.Start(); err != nil {
		d.t.Fatal(err)
	}
	d.t.Cleanup(func() {
		_ = manager.Process.Kill()
		_ = manager.Wait()
	})
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(reportInterval) {
		if _, err := os.Stat(ready); err == nil {
			return
		}
	}
	d.t.Fatal("openbox did not start")
}

func (d *desktop) environment() []string {
	return append(os.Environ(), "DISPLAY="+d.display, "WAYLAND_DISPLAY=", "HOME="+d.folder, "XDG_CONFIG_HOME="+d.folder,
		"XDG_CACHE_HOME="+d.folder, "LANGUAGE=en_US", "LC_ALL=en_US.UTF-8", "FYNE_SCALE=1", "DBUS_SESSION_BUS_ADDRESS=disabled:")
}

func (d *desktop) xdotool(args ...string) {
	d.t.Helper()
	command := exec.Command("xdotool", args...)
	command.Env = append(d.environment(), "LC_ALL=C")
	if out, err := command.CombinedOutput(); err != nil {
		d.t.Fatalf("xdotool %v: %v: %s", args, err, out)
	}
}

// screen reads the file in which Xvfb keeps its pixels. Red and blue are swapped.
func (d *desktop) screen() image.Image {
	d.t.Helper()
	dump, err := os.ReadFile(filepath.Join(d.folder, "Xvfb_screen0"))
	if err != nil {
		d.t.Fatal(err)
	}
	header := func(word int) int { return int(binary.BigEndian.Uint32(dump[4*word:])) }
	size, width, height, stride, colours := header(0), header(4), header(5), header(12), header(19)
	return &image.RGBA{Pix: dump[size+12*colours:], Stride: stride, Rect: image.Rect(0, 0, width, height)}
}

// program is the real window, in a process of its own: see TestMain.
type program struct {
	*desktop
	command *exec.Cmd
	output  bytes.Buffer
	ended   chan struct{}
	err     error
}

func (d *desktop) start(input string, environment ...string) *program {
	p := &program{desktop: d, command: exec.Command(os.Args[0], input), ended: make(chan struct{})}
	_ = os.Remove(p.stateFile()) // an earlier program's
	p.command.Env = append(append(d.environment(), stateVariable+"="+p.stateFile()), environment...)
	p.command.Stdout, p.command.Stderr = &p.output, &p.output
	if err := p.command.Start(); err != nil {
		d.t.Fatal(err)
	}
	go func() {
		p.err = p.command.Wait()
		close(p.ended)
	}()
	d.t.Cleanup(p.kill)
	return p
}

func (p *program) kill() {
	_ = p.command.Process.Kill() // it may have ended
	<-p.ended
}

func (p *program) stateFile() string { return filepath.Join(p.folder, "state.json") }

func (p *program) state() (s state) {
	if text, err := os.ReadFile(p.stateFile()); err == nil {
		_ = json.Unmarshal(text, &s) // before the first report, the zero state serves
	}
	return s
}

func (p *program) await(what string, holds func(state) bool) {
	p.t.Helper()
	for deadline := time.After(patience); !holds(p.state()); {
		select {
		case <-p.ended:
			p.t.Fatalf("the program ended before %s: %v: %s", what, p.err, &p.output)
		case <-deadline:
			p.kill()
			p.t.Fatalf("waited in vain until %s: %+v: %s", what, p.state(), &p.output)
		case <-time.After(reportInterval):
		}
	}
}

func (p *program) awaitScreen(what string, holds func(image.Image) bool) {
	p.t.Helper()
	p.await(what, func(state) bool { return holds(p.screen()) })
}

func (p *program) wait() error {
	p.t.Helper()
	select {
	case <-p.ended:
	case <-time.After(2 * patience):
		_ = p.command.Process.Signal(syscall.SIGQUIT) // for its stacks
		<-p.ended
	}
	return p.err
}

func (p *program) wantCleanExit() {
	p.t.Helper()
	if err := p.wait(); err != nil || strings.Contains(p.output.String(), "Fyne") {
		p.t.Fatalf("the program ended with %v: %s", err, &p.output)
	}
}

// focus does what a window manager would, and puts the window at the corner of the screen.
func (p *program) focus() state {
	p.xdotool("search", "--sync", "--onlyvisible", "--name", "CPHM$", "windowmove", "0", "0", "windowfocus", "--sync")
	return p.state()
}

// click waits for the window to see the pointer arrive, since Fyne looks at its place only once a frame.
func (p *program) click(area image.Rectangle) {
	centre := area.Min.Add(area.Max).Div(2)
	p.xdotool("mousemove", strconv.Itoa(centre.X), strconv.Itoa(centre.Y))
	reports := p.state().Reports
	p.await("the pointer has arrived", func(s state) bool { return s.Reports > reports+3 })
	p.xdotool("click", "1")
}

func (p *program) enter(text string) {
	p.xdotool("type", "--delay", "1", text)
	p.xdotool("key", "Return")
}

// dialog presses a shortcut, and types an answer into each dialog that follows. One with no box gets Enter.
func (p *program) dialog(shortcut string, answers ...string) {
	p.t.Helper()
	last := p.state().Dialog
	p.xdotool("key", shortcut)
	for len(answers) > 0 {
		p.await("a dialog opens", func(s state) bool { return s.Dialog != "" && s.Dialog != last })
		now := p.state()
		if last = now.Dialog; now.Typing {
			p.enter(answers[0])
			answers = answers[1:]
		} else {
			p.xdotool("key", "Return")
		}
	}
}
