//go:build cgo && linux

package app

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	fynedesktop "fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/app/internal/ui"
	"github.com/cphm-go/cphm/app/internal/uitest"
	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

const (
	soakActions = 500
	soakRounds  = 5
)

// TestSoak takes its seed from CPHM_TEST_SOAK, if that is set.
func TestSoak(t *testing.T) {
	slowtest.Long(t)
	seed := cmp.Or(os.Getenv(soakVariable), "1")
	p := newDesktop(t).start("sphere", soakVariable+"="+seed)
	p.wantCleanExit()
	if t.Log(&p.output); !strings.Contains(p.output.String(), fmt.Sprintf("after %d actions", soakActions)) {
		t.Error("the soak did not finish")
	}
}

// view is the widget that shows the picture.
type view interface {
	fyne.CanvasObject
	fyne.Draggable
	fyne.Scrollable
	fynedesktop.Mouseable
	fynedesktop.Hoverable
}

// monkey uses the window at random, through whatever widgets and menus it finds there.
type monkey struct {
	*ui.Window
	random *rand.Rand
}

// soak runs in the program's process. After each round it checks that the view catches up
// with the scene, and that a fixed scene needs no more memory than after the round before.
func soak(w *ui.Window) {
	seed, err := strconv.ParseUint(os.Getenv(soakVariable), 10, 64)
	exitOn(err)
	exitOn(os.Chdir(os.Getenv("HOME")))
	m := monkey{w, rand.New(rand.NewPCG(seed, 0))}
	exitOn(m.settle())
	var first footprint
	for round := 1; round <= soakRounds; round++ {
		for range soakActions / soakRounds {
			fyne.DoAndWait(m.act)
			time.Sleep(time.Duration(m.random.ExpFloat64() * float64(25*time.Millisecond))) // a user's pace, not a wait
		}
		exitOn(m.settle())
		tapes, view := m.checkTapes(), m.checkComparison()
		now := m.footprint(round)
		fmt.Printf("after %d actions: %d tapes, view %q, %d MB, %d goroutines\n", round*soakActions/soakRounds, tapes, view, now.heap>>20, now.goroutines)
		if round == 1 {
			first = now
		}
		if now.heap > first.heap+48<<20 || now.goroutines > first.goroutines+10 {
			exitOn(errors.New("the memory grows"))
		}
	}
	fyne.Do(w.Close)
}

// checkTapes ends the soak unless the view shows the scene's tapes, and returns their number.
func (m monkey) checkTapes() (n int) {
	fyne.DoAndWait(func() {
		for i, tape := range m.Editor().Scene().Tapes {
			if laid, _ := m.Editor().Tape(i); !reflect.DeepEqual(laid.Tape, tape) {
				exitOn(fmt.Errorf("the view has the tape %+v, and the scene %+v", laid.Tape, tape))
			}
			n++
		}
	})
	return n
}

type footprint struct {
	heap       uint64
	goroutines int
}

// footprint first opens two small scenes, new each round, which push the rest out of the caches.
func (m monkey) footprint(round int) footprint {
	for _, axis := range []string{"y", "z"} {
		scene := scenes.New(scenes.Surface{Implicit: fmt.Sprintf("%s = 1/%d", axis, round+2)})
		scene.Settings.Dx = 0.2
		fyne.DoAndWait(func() { m.Editor().Open(scene, "", exitOn) })
		exitOn(m.settle())
	}
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	return footprint{memory.HeapAlloc, runtime.NumGoroutine()}
}

// settle stops what would take long, and waits for the view to show the scene.
func (m monkey) settle() error {
	s, stale := m.Editor(), errors.New("the window does not come to rest")
	fyne.DoAndWait(func() {
		for s.SetStudy(false, 0, false); s.Working(); {
			s.Stop()
		}
		s.Edit(func(scene *scenes.Scene) {
			for _, settings := range []*scenes.Settings{&scene.Settings, &scene.Compare.Reference} {
				if s.Result() != nil && solver.UnknownsFor(s.Result().Surface, "", cmp.Or(settings.Dx, 1e9)) > solver.DefaultUnknowns {
					settings.Dx = 0
				}
			}
		})
	})
	for deadline, idle := time.Now().Add(patience), false; !idle && time.Now().Before(deadline); time.Sleep(reportInterval) {
		fyne.DoAndWait(func() {
			if idle = s.Idle(); idle && s.Solved() {
				stale = nil
			} else if idle {
				stale = fmt.Errorf("the view is stale: the scene is %+v", s.Scene())
			}
		})
	}
	return stale
}

func choose[T any](m monkey, from ...T) T { return from[m.random.IntN(len(from))] }

func (m monkey) act() {
	if dialog := m.Canvas().Overlays().Top(); dialog != nil {
		choose(m, m.escape, func() { m.useWidget(dialog) })()
		return
	}
	panel := func() { m.useWidget(m.Content()) }
	choose(m, m.layTape, m.compare, m.useMouse, m.useMouse, m.useMouse, m.scroll, panel, panel, panel, m.useMenu, m.useMenu, m.Editor().Undo, m.escape, m.resize)()
}

func (m monkey) escape() {
	if menu, ok := m.Canvas().Focused().(*widget.PopUpMenu); ok {
		menu.Dismiss()
	}
	m.Canvas().OnTypedKey()(&fyne.KeyEvent{Name: fyne.KeyEscape})
}

func (m monkey) resize() {
	m.Resize(fyne.NewSize(choose[float32](m, 800, 1024), choose[float32](m, 560, 700)))
}

func (m monkey) view() view {
	objects := uitest.Objects(m.Content())
	return objects[slices.IndexFunc(objects, func(o fyne.CanvasObject) bool {
		_, ok := o.(view)
		return ok
	})].(view)
}

// somewhere is on a marker, or near the middle of the view.
func (m monkey) somewhere() fyne.PointEvent {
	size, picture := m.view().Size(), m.Editor().Picture()
	x, y := 0.5+0.15*m.random.NormFloat64(), 0.5+0.15*m.random.NormFloat64()
	markers := slices.Clone(picture.Model.Markers)
	for _, tape := range picture.Model.Annotations.Tapes {
		markers = append(markers, tape.Handles...)
	}
	if len(markers) > 0 && m.random.IntN(3) == 0 {
		x, y, _ = picture.Project(choose(m, markers...))
		x, y = x/float64(picture.Width), y/float64(picture.Height)
	}
	return fyne.PointEvent{Position: fyne.NewPos(float32(x)*size.Width, float32(y)*size.Height)}
}

func (m monkey) useMouse() {
	v, primary := m.view(), fynedesktop.MouseButtonPrimary
	press := &fynedesktop.MouseEvent{PointEvent: m.somewhere(), Button: choose(m, primary, primary, primary, fynedesktop.MouseButtonSecondary)}
	v.MouseMoved(press)
	v.MouseDown(press)
	for range choose(m, 0, 0, 3) {
		v.Dragged(&fyne.DragEvent{PointEvent: m.somewhere()})
	}
	v.MouseUp(press)
}

// layTape takes the tool, for which a menu item among so many would seldom be chosen.
func (m monkey) layTape() {
	m.Canvas().OnTypedKey()(&fyne.KeyEvent{Name: fyne.KeyT})
	for range 3 {
		m.useMouse()
	}
}

func (m monkey) scroll() {
	m.view().Scrolled(&fyne.ScrollEvent{PointEvent: m.somewhere(), Scrolled: fyne.Delta{DY: choose[float32](m, -25, 25)}})
}

func (m monkey) useMenu() {
	item := &fyne.MenuItem{ChildMenu: choose(m, m.MainMenu().Items...)}
	for item.ChildMenu != nil {
		item = choose(m, item.ChildMenu.Items...)
	}
	if item.Action != nil && !item.IsQuit {
		item.Action()
	}
}

type textBox interface {
	fyne.Focusable
	SetText(string)
}

type slider interface {
	fyne.Tappable
	SetValue(float64)
}

// target is anything else that takes a click, such as the error plot and its choices.
type target interface {
	fyne.Tappable
	fynedesktop.Hoverable
}

func (m monkey) useWidget(root fyne.CanvasObject) {
	uses := []func(){m.escape}
	for _, object := range uitest.Objects(root) {
		switch w := object.(type) {
		case *widget.Button:
			uses = append(uses, func() { w.Tapped(nil) })
		case *widget.Hyperlink:
			uses = append(uses, w.OnTapped)
		case *widget.Check:
			uses = append(uses, func() { w.SetChecked(!w.Checked) })
		case *widget.Select:
			if !w.Disabled() {
				uses = append(uses, func() { w.SetSelected(choose(m, w.Options...)) })
			}
		case slider:
			uses = append(uses, func() {
				w.Tapped(&fyne.PointEvent{Position: fyne.NewPos((0.35+0.65*m.random.Float32())*object.Size().Width, 0)})
			})
		case textBox:
			uses = append(uses, func() {
				w.SetText(choose(m, "", "0.1", "2", "40", "-1", "1e-9", "0.3, 0.2, 0.5", "1+0.2*y", "max(0, z+0.8)", "-y, x, 0.3", "x^2+y^2+z^2=1", "nonsense("))
				w.TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
			})
		case target:
			uses = append(uses, func() {
				w.Tapped(&fyne.PointEvent{Position: fyne.NewPos(m.random.Float32()*object.Size().Width, m.random.Float32()*object.Size().Height)})
			})
		}
	}
	choose(m, uses...)()
}
