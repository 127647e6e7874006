package solver

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/panics"
)

// ErrNoPath reports a point on a part of the surface that has no source.
var ErrNoPath = errors.New("no path: the point is on a separate part of the surface")

// Path is a shortest path along the surface.
type Path struct {
	Points []r3.Vec // ending at the source
	Length float64  // or, with a speed, the travel time; either way with the source's start time

	isRough bool // a tape on a smooth surface could not be polished
}

// Path returns the shortest path to the nearest source, from the point of the surface closest to p.
func (f *Field) Path(p r3.Vec) (Path, error) {
	if err := checkFinite("target", []r3.Vec{p}); err != nil {
		return Path{}, err
	}
	return f.PathFrom(context.Background(), f.solver.Locate(p), 0)
}

// PathFrom returns the shortest path to the nearest source from one of some points, counted from 0.
func (f *Field) PathFrom(ctx context.Context, points Points, i int) (_ Path, err error) {
	defer panics.Recover(&err)
	if i < 0 || i >= len(points.positions) {
		return Path{}, fmt.Errorf("there is no point %d: there are %d", i, len(points.positions))
	}
	sheets := f.solver.own(points).of(i)
	start, _ := f.choose(ctx, Points{first: []int32{0, int32(len(sheets))}, sheets: sheets})
	if len(start) == 0 {
		return Path{}, ErrNoPath
	}
	if radius := f.solver.options.MaxDistance; radius != 0 && f.whole().Distances(ctx, start)[0] > radius {
		return Path{}, fmt.Errorf("%w, or further than %g", ErrNoPath, radius)
	}
	if f.solver.traits().HasMedium && math.IsInf(f.whole().Distances(ctx, start)[0], 1) {
		return Path{}, blockedError{}
	}
	corners, length, err := f.whole().Path(ctx, start[0])
	return Path{Points: corners, Length: length - f.delay}, err
}
