package pipe

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
)

// client is the Python side of a pipe.
type client struct {
	t        *testing.T
	requests io.Writer
	replies  *bufio.Reader
}

func newClient(t *testing.T) client {
	in, requests := io.Pipe()
	replies, out := io.Pipe()
	go func() { out.CloseWithError(Serve(t.Context(), in, out)) }()
	t.Cleanup(func() { requests.Close(); replies.Close() })
	return client{t, requests, bufio.NewReader(replies)}
}

func (c client) send(r request, arrays ...[]byte) {
	for _, a := range arrays {
		r.Sizes = append(r.Sizes, len(a))
	}
	header, _ := json.Marshal(r)
	if _, err := c.requests.Write(slices.Concat(binary.NativeEndian.AppendUint32(nil, uint32(len(header))), header, slices.Concat(arrays...))); err != nil {
		c.t.Fatal(err)
	}
}

// last returns the next reply that ends a call, with its arrays, which must be of float64.
func (c client) last() (r reply, values []float64) {
	for !r.Last {
		var length uint32
		err := binary.Read(c.replies, binary.NativeEndian, &length)
		r = reply{}
		if err = cmp.Or(err, json.NewDecoder(io.LimitReader(c.replies, int64(length))).Decode(&r)); err != nil {
			c.t.Fatal(err)
		}
		for _, a := range r.Arrays {
			values = make([]float64, a.Shape[0])
			_ = binary.Read(c.replies, binary.NativeEndian, values) // a short read fails the next header
		}
	}
	return r, values
}

func (c client) call(r request, arrays ...[]byte) (reply, []float64) {
	c.send(r, arrays...)
	return c.last()
}

// onDisk makes the unit disk as object 1, and a solver of it as object 2.
func onDisk(t *testing.T, settings scenes.Settings) client {
	c := newClient(t)
	c.call(request{Op: "builtin", ID: 1, Makes: 1, Name: 1}, []byte("disk"))
	c.call(request{Op: "solver", ID: 2, Makes: 2, Surface: 1, Settings: settings})
	return c
}

func point(x float64) []byte {
	bytes, _ := binary.Append(nil, binary.NativeEndian, [3]float64{x})
	return bytes
}

func solveRequest(id int, limit float64) request {
	return request{Op: "solve", ID: id, Solver: 2, Sources: []places{{Points: 1}}, At: &places{Points: 2}, MaxDistance: limit}
}

func TestCallsRunSideBySideAndEachHasItsOwnLimit(t *testing.T) {
	c := onDisk(t, scenes.Settings{Dx: 0.1})
	const first, calls = 10, 6
	go func() {
		for i := range calls {
			c.send(solveRequest(first+i, 0.1+0.16*float64(i)), point(0), point(0.5))
		}
	}()
	for range calls {
		r, values := c.last()
		limit := 0.1 + 0.16*float64(r.ID-first)
		if len(values) != 1 || r.Plan.Method != solver.Refined || r.Plan.MaxDistance != limit {
			t.Fatalf("got %+v", r)
		}
		if isCut := math.IsInf(values[0], 1); isCut != (limit < 0.5) || !isCut && math.Abs(values[0]-0.5) > 0.01 {
			t.Errorf("within %g the distance is %g", limit, values[0])
		}
	}
}

func TestAFaultEndsOnlyItsOwnCall(t *testing.T) {
	c := onDisk(t, scenes.Settings{Dx: 0.2})
	for _, bad := range []request{{Op: "dance", ID: 3}, {Op: "solve", ID: 4, Solver: 2}, {Op: "read", ID: 5, Field: 99}} {
		if r, _ := c.call(bad); r.Error == "" || r.ID != bad.ID {
			t.Errorf("%s: got %+v", bad.Op, r)
		}
	}
	if r, values := c.call(solveRequest(6, 0), point(0), point(0.5)); r.Error != "" || math.Abs(values[0]-0.5) > 0.02 {
		t.Errorf("got %v and %+v", values, r)
	}
}

func TestACallCanBeCancelled(t *testing.T) {
	c := onDisk(t, scenes.Settings{Dx: 0.002})
	c.send(solveRequest(3, 0), point(0), point(0.5))
	if r, _ := c.call(request{Op: "cancel", ID: 3}); r.Error != context.Canceled.Error() {
		t.Errorf("got %+v", r)
	}
}

func TestOtherInputIsRefused(t *testing.T) {
	if err := Serve(t.Context(), strings.NewReader("help\n"), io.Discard); err == nil {
		t.Error("text was taken for a message")
	}
}
