package editor

import (
	"context"

	"github.com/cphm-go/cphm/app/internal/work"
	"github.com/cphm-go/cphm/scenes"
)

// previews builds a mesh's graph while nothing else is to be done, so that isolines can follow a drag.
type previews struct {
	lane     *work.Lane
	prepared *scenes.Result // the last one whose graph was asked for
}

func (e *Editor) advancePreviews() {
	p := &e.previews
	switch {
	case e.doc.adjusting: // a drag is what the graph is for
	case !e.Solved() || e.solving.solves.Busy() || e.solving.layers.Busy() || e.Working() || e.study.lane.Busy():
		p.lane.Cancel()
		p.prepared = nil
	case p.prepared != e.Result() && e.Idle():
		p.prepared = e.Result()
		scene := e.doc.scene
		p.lane.Replace(func(ctx context.Context, _ func(func())) {
			_ = e.runner.PreparePreviews(ctx, scene) // with no graph, previews come from a coarse grid
		})
	}
}
