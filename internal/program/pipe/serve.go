// Package pipe is the Go side of the Python package, in python/. It keeps that package's surfaces,
// solvers and fields, and answers its calls. The protocol is private: the two sides are released together.
//
// A message is the length of its header, in four bytes; the header, as JSON; and the bytes of the arrays
// that the header lists. All numbers are in the machine's own order. Calls run side by side. Each is answered
// by any number of replies, of progress or of a matrix's rows, and then by one that is marked as the last.
package pipe

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"sync"
	"time"

	"github.com/cphm-go/cphm/internal/sys/panics"
	"github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/solver"
)

var operations = map[string]func(*call) error{
	"open": (*call).open, "restore": (*call).restore, "builtin": (*call).builtin, "implicit": (*call).implicit,
	"mesh": (*call).mesh, "cloud": (*call).cloud, "volume": (*call).volume, "cut": (*call).cut,
	"parametric": (*call).parametric, "terrain": (*call).terrain, "remesh": (*call).remesh, "pointsAt": (*call).pointsAt, "uv": (*call).uv,
	"describe": (*call).describe, "data": (*call).data, "region": (*call).namedRegion, "tape": (*call).tape,
	"solver": (*call).newSolver, "prepare": (*call).prepare, "sample": (*call).sample,
	"solve": (*call).solve, "read": (*call).read, "path": (*call).path, "isolines": (*call).isolines, "polar": (*call).polar,
	"matrix": (*call).matrix, "regionMatrix": (*call).regionMatrix, "pairs": (*call).pairs,
	"drawn": (*call).drawn, "save": (*call).save,
}

// server is the state of one pipe. The Python side numbers the calls and the objects, from one series.
type server struct {
	writing sync.Mutex
	out     *bufio.Writer

	mutex    sync.Mutex
	running  map[int]context.CancelFunc
	surfaces map[int]*heldSurface
	solvers  map[int]*heldSolver
	fields   map[int]*heldField
	tidy     *time.Timer
}

// Serve answers calls until the input ends. It does not wait for those that are under way.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &server{
		out: bufio.NewWriter(out), running: map[int]context.CancelFunc{},
		surfaces: map[int]*heldSurface{}, solvers: map[int]*heldSolver{}, fields: map[int]*heldField{},
		tidy: time.AfterFunc(time.Second, debug.FreeOSMemory),
	}
	defer s.tidy.Stop()
	for buffered := bufio.NewReader(in); ; {
		r, err := readRequest(buffered)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("this command serves only the Python package of its own release: %w", err)
		}
		s.start(ctx, r)
	}
}

// start never waits for a call, so that a cancellation and the end of the input are seen at once.
func (s *server) start(ctx context.Context, r *request) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch r.Op {
	case "cancel":
		if cancel := s.running[r.ID]; cancel != nil {
			cancel()
		}
	case "release":
		delete(s.surfaces, r.ID)
		delete(s.solvers, r.ID)
		delete(s.fields, r.ID)
		s.tidyWhenIdle()
	default:
		c := &call{request: r, server: s, surface: s.surfaces[r.Surface], solver: s.solvers[r.Solver], field: s.fields[r.Field]}
		c.ctx, s.running[r.ID] = context.WithCancel(progress.To(ctx, c.progress))
		c.nextReport = time.Now().Add(reportEvery)
		s.tidy.Stop()
		go c.run()
	}
}

// tidyWhenIdle gives memory back to the system after a second with no call. Left idle, the collector would keep it for minutes.
func (s *server) tidyWhenIdle() {
	if len(s.running) == 0 {
		s.tidy.Reset(time.Second)
	}
}

// call is a request under way, with the objects that it names.
type call struct {
	*request
	ctx     context.Context
	server  *server
	surface *heldSurface
	solver  *heldSolver
	field   *heldField
	reply   reply

	reporting  sync.Mutex
	nextReport time.Time
}

func (c *call) run() {
	if err := c.operate(); err != nil {
		c.reply = reply{Error: err.Error(), NoPath: errors.Is(err, solver.ErrNoPath)}
	}
	c.reply.Last = true
	_ = c.send(&c.reply) // if Python has gone, the input ends too
	s := c.server
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.running[c.ID]()
	delete(s.running, c.ID)
	s.tidyWhenIdle()
}

func (c *call) operate() (err error) {
	defer panics.Recover(&err)
	operation := operations[c.Op]
	switch {
	case operation == nil:
		return fmt.Errorf("there is no operation %q", c.Op)
	case c.field != nil:
		c.solver = c.field.held
	}
	if c.solver != nil {
		c.surface = c.solver.surface
	}
	return operation(c)
}

// keep holds the object that a call has made. One that was cancelled may have been released already, so it is dropped.
func keep[T heldSurface | heldSolver | heldField](c *call, objects map[int]*T, object *T) error {
	c.server.mutex.Lock()
	defer c.server.mutex.Unlock()
	if c.ctx.Err() == nil && c.Makes != 0 {
		objects[c.Makes] = object
	}
	return c.ctx.Err()
}

func (c *call) send(r *reply) error {
	r.ID = c.ID
	c.server.writing.Lock()
	defer c.server.writing.Unlock()
	return r.write(c.server.out)
}

const reportEvery = 100 * time.Millisecond

func (c *call) progress(stage string, fraction float64) {
	c.reporting.Lock()
	defer c.reporting.Unlock()
	if now := time.Now(); now.After(c.nextReport) {
		c.nextReport = now.Add(reportEvery)
		_ = c.send(&reply{Stage: stage, Fraction: fraction})
	}
}

func (c *call) note(notes ...string)    { c.reply.Notes = append(c.reply.Notes, notes...) }
func (c *call) warn(warnings ...string) { c.reply.Warnings = append(c.reply.Warnings, warnings...) }
