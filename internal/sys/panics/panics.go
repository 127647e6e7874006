// Package panics turns a panic into an error, so that a bug fails one job and not the whole program.
package panics

import (
	"fmt"
	"path"
	"runtime"
	"runtime/debug"
	"strings"
)

// Recover ends a panic, and sets *err to a line that says what and where it was. It must be deferred directly.
func Recover(err *error) {
	if value := recover(); value != nil {
		p := Capture(value)
		*err = fmt.Errorf("internal error at %s: %s; this is a bug in cphm, so please report it", p.place, p.message)
	}
}

// Panic is a recovered panic. Another goroutine may panic with it again.
type Panic struct{ message, place, stack string }

// String is what the runtime prints if nothing recovers it.
func (p *Panic) String() string { return p.message + "\n\n" + p.stack }

// Capture records the result of recover. Call it from the deferred function, while the stack is still there.
func Capture(value any) *Panic {
	if p, ok := value.(*Panic); ok {
		return p
	}
	return &Panic{fmt.Sprint(value), place(), string(debug.Stack())}
}

// place is the innermost line outside the runtime that led to the panic.
func place() string {
	var callers [32]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers[:])])
	for panicking := false; ; {
		frame, more := frames.Next()
		if !more || panicking && !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf("%s/%s:%d", path.Base(path.Dir(frame.File)), path.Base(frame.File), frame.Line)
		}
		panicking = panicking || frame.Function == "runtime.gopanic"
	}
}
