package work

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cphm-go/cphm/app/internal/worktest"
)

type rig struct {
	worktest.Queue
	group *Group
	lane  *Lane
	gate  chan struct{}
	ended chan error
	shown []int
}

func newRig(t *testing.T) *rig {
	r := &rig{gate: make(chan struct{}), ended: make(chan error, 10)}
	r.group = NewGroup(r.Post, func() {})
	r.lane = r.group.NewLane()
	t.Cleanup(r.group.Close)
	return r
}

// job waits for the gate, and then publishes its number even if it has been cancelled.
func (r *rig) job(n int) Job {
	return func(ctx context.Context, publish func(func())) {
		<-r.gate
		publish(func() { r.shown = append(r.shown, n) })
		r.ended <- ctx.Err()
	}
}

// finish lets so many jobs end, and checks what was shown and how many were cancelled.
func (r *rig) finish(t *testing.T, jobs, cancelled int, shown ...int) {
	t.Helper()
	close(r.gate)
	if !r.RunUntil(time.Minute, func() bool { return len(r.ended) == jobs }) {
		t.Fatal("the jobs did not end")
	}
	drained := false
	r.Post(func() { drained = true })
	r.RunUntil(time.Minute, func() bool { return drained })
	for range jobs {
		if <-r.ended != nil {
			cancelled--
		}
	}
	if !slices.Equal(r.shown, shown) || cancelled != 0 {
		t.Errorf("showed %v, want %v; %d too few were cancelled", r.shown, shown, cancelled)
	}
}

func TestReplaceShowsOnlyTheNewest(t *testing.T) {
	r := newRig(t)
	for n := range 3 {
		r.lane.Replace(r.job(n))
	}
	r.finish(t, 3, 2, 2)
}

func TestFollowFinishesOneAndSkipsToTheNewest(t *testing.T) {
	r := newRig(t)
	for n := range 5 {
		r.lane.Follow(r.job(n))
	}
	r.finish(t, 2, 0, 0, 4)
}

func TestFollowDoesNotWaitForAReplacement(t *testing.T) {
	r := newRig(t)
	r.lane.Replace(r.job(0))
	r.lane.Follow(r.job(1))
	r.finish(t, 2, 1, 1)
}

func TestCancelDropsWhatIsWaiting(t *testing.T) {
	r := newRig(t)
	r.lane.Follow(r.job(0))
	r.lane.Follow(r.job(1))
	r.lane.Cancel()
	r.finish(t, 1, 1)
}

func TestNothingIsShownAfterClose(t *testing.T) {
	r := newRig(t)
	r.lane.Replace(r.job(0))
	r.group.Close()
	r.finish(t, 1, 1)
}

func TestPanicReachesTheWindowAndFreesTheLane(t *testing.T) {
	posted := make(chan func(), 8)
	group := NewGroup(func(f func()) { posted <- f }, func() {})
	var failure error
	group.Failed = func(err error) { failure = err }
	lane := group.NewLane()
	lane.Replace(func(context.Context, func(func())) { panic("job broke") })
	for lane.Busy() {
		(<-posted)()
	}
	if failure == nil || !strings.Contains(failure.Error(), "job broke") {
		t.Errorf("got %v", failure)
	}
}
