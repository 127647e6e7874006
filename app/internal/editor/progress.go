package editor

import (
	"sync"
	"time"
)

// progressInterval keeps the bar from taking the cores that the work needs,
// and from flashing up for work that is over at once.
const progressInterval = 200 * time.Millisecond

// Activity is work that the user is waiting for.
type Activity struct {
	Title    string
	Stage    string
	Fraction float64
}

// progress is how far some work has come. Any goroutine may report to it.
type progress struct {
	mutex           sync.Mutex
	stage           string
	fraction        float64
	started, posted time.Time
}

func (p *progress) reset() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.stage, p.fraction, p.started, p.posted = "", 0, time.Now(), time.Now()
}

func (p *progress) activity(title string) (Activity, bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return Activity{title, p.stage, p.fraction}, time.Since(p.started) >= progressInterval
}

// begin starts the clock of some work, and has the window look again when it is worth showing.
func (e *Editor) begin(p *progress) {
	p.reset()
	time.AfterFunc(progressInterval, e.wake)
}

func (e *Editor) wake() { e.group.Post(func() {}) }

func (e *Editor) reporter(p *progress) func(stage string, fraction float64) {
	return func(stage string, fraction float64) {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.stage, p.fraction = stage, fraction
		if time.Since(p.posted) >= progressInterval {
			p.posted = time.Now()
			e.wake()
		}
	}
}

// Activity is the work to show a progress bar for, if there is any.
func (e *Editor) Activity() (Activity, bool) {
	switch {
	case len(e.tasks) > 0:
		return e.tasks[0].progress.activity(e.tasks[0].title)
	case e.solving.opening:
		return e.progress.activity("Opening")
	case e.solving.solves.Busy():
		return e.progress.activity("Solving")
	case e.solving.layers.Busy():
		return e.solving.layerProgress.activity("Drawing")
	}
	return Activity{}, false
}

// Stop cancels the work that Activity gives. A scene that is left unsolved gives way to the last solved one.
func (e *Editor) Stop() {
	switch {
	case len(e.tasks) > 0:
		e.endTask(e.tasks[0])
	case e.solving.solves.Busy():
		e.giveUp()
	case e.solving.layers.Busy():
		e.giveUpLayer()
	}
	e.advance()
}
