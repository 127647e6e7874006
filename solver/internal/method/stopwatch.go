package method

import "time"

// Timing is how long a stage took.
type Timing struct {
	Stage    string
	Duration time.Duration
}

// Stopwatch times a series of stages, and reports their progress. Its zero value only times them.
type Stopwatch struct {
	Progress func(stage string, fraction float64)

	timings []Timing
	stage   string
	began   time.Time
}

// Start ends the stage under way, and begins another.
func (w *Stopwatch) Start(stage string) {
	w.Stop()
	w.stage, w.began = stage, time.Now()
	w.Report(0)
}

// Report says how much of the stage is done.
func (w *Stopwatch) Report(fraction float64) {
	if w.Progress != nil {
		w.Progress(w.stage, fraction)
	}
}

// Stop ends the stage under way, and returns all the stages.
func (w *Stopwatch) Stop() []Timing {
	if w.stage != "" {
		w.Report(1)
		w.timings, w.stage = append(w.timings, Timing{w.stage, time.Since(w.began)}), ""
	}
	return w.timings
}
