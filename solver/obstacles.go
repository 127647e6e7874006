package solver

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/sys/note"
)

// blockedError is ErrNoPath, for another reason.
type blockedError struct{}

func (blockedError) Error() string {
	return "no path: the point is in an obstacle, or obstacles shut it off"
}
func (blockedError) Unwrap() error { return ErrNoPath }

var errInObstacle = errors.New("is in an obstacle: the speed is 0 there")

// checkSources finds the sources that lie wholly in obstacles.
func (f *Field) checkSources(ctx context.Context) error {
	points := make([]trimesh.SurfacePoint, len(f.sources.seeds))
	for i, seed := range f.sources.seeds {
		points[i] = seed.SurfacePoint
	}
	isFree := map[int32]bool{}
	for i, time := range f.field.Distances(ctx, points) {
		isFree[f.sources.labels[i]] = isFree[f.sources.labels[i]] || !math.IsInf(time, 1)
	}
	blocked := slices.IndexFunc(f.sources.labels, func(source int32) bool { return !isFree[source] })
	if blocked < 0 {
		return ctx.Err()
	}
	at := points[blocked].At
	fault := fmt.Errorf("source %d, at (%.6g, %.6g, %.6g), %w", f.sources.labels[blocked], at.X, at.Y, at.Z, errInObstacle)
	if !slices.Contains(slices.Collect(maps.Values(isFree)), true) {
		return fault
	}
	f.notes = append(f.notes, note.Warningf(note.Sources, "%v, so no wave leaves it", fault).Near(at))
	return ctx.Err()
}
