// Package nearby gives the distance close to the sources, where no grid can resolve its cone.
package nearby

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/band"
	"github.com/cphm-go/cphm/internal/parallel"
	"github.com/cphm-go/cphm/internal/trimesh"
)

// Pace is the time that a unit of length takes: one over the speed. Nil is 1 everywhere.
type Pace func(r3.Vec) float64

// At returns the pace at a point.
func (pace Pace) At(p r3.Vec) float64 {
	if pace == nil {
		return 1
	}
	return pace(p)
}

// Time returns the time along a short path of the given length from a to b, by Simpson's rule.
func (pace Pace) Time(a, b r3.Vec, length float64) float64 {
	if pace == nil {
		return length
	}
	return length * (pace(a) + 4*pace(trimesh.Lerp(a, b, 0.5)) + pace(b)) / 6
}

// Sources knows the way to the nearest source from everywhere within a radius.
type Sources struct {
	Band   *band.Band
	Pace   Pace
	Seeds  []trimesh.Seed
	Labels []int32 // the source that each seed belongs to
	Rows   []Row   // those within the radius

	vicinity *trimesh.Vicinity
}

// Sight is the way from a spot to the nearest source.
type Sight struct {
	trimesh.Sighting
	Time float64
}

// Row is a row of the band that is near a source.
type Row struct {
	Row int32
	Sight
}

// Find measures a radius, in cells, round the seeds.
func Find(ctx context.Context, b *band.Band, pace Pace, seeds []trimesh.Seed, labels []int32, radius float64) (*Sources, error) {
	vicinity, err := b.Surface.Mesh.Vicinity(ctx, seeds, radius*b.Dx)
	if err != nil {
		return nil, err
	}
	s := &Sources{Band: b, Pace: pace, Seeds: seeds, Labels: labels, vicinity: vicinity}
	const roughness, chunk = 3, 256 // cells by which the rings may be off; patches
	rings := b.Rings(seeds, nil, 1.1*radius+roughness)
	patches := rings.Range(0, rings.Len())
	found := make([][]Row, parallel.Chunks(len(patches), chunk))
	err = parallel.ForContext(ctx, len(patches), chunk, func(from, to int) {
		for _, patch := range patches[from:to] {
			for row, hi := b.Rows(patch); row < hi; row++ {
				if sight, ok := s.Look(b.Spots[row]); ok {
					found[from/chunk] = append(found[from/chunk], Row{row, sight})
				}
			}
		}
	})
	for _, rows := range found {
		s.Rows = append(s.Rows, rows...)
	}
	return s, err
}

// Look returns the way to the nearest source, if one is within the radius.
func (s *Sources) Look(spot trimesh.Spot) (Sight, bool) {
	sighting, ok := s.vicinity.Look(spot)
	if !ok {
		return Sight{}, false
	}
	_, sighting.Distance = s.Band.Surface.Lift(sighting.From, spot.At, sighting.Distance)
	return Sight{sighting, s.Pace.Time(sighting.From, spot.At, sighting.Distance)}, true
}

// Uphill returns the unit vector in which distance grows at the spot where the sight was taken.
func (s *Sources) Uphill(spot trimesh.Spot, sight Sight) r3.Vec {
	return s.vicinity.Uphill(spot, sight.Sighting)
}

// Trail returns the corners of the way to the source from the spot where the sight was taken.
func (s *Sources) Trail(spot trimesh.Spot, sight Sight) []r3.Vec {
	trail := s.vicinity.Trail(spot, sight.Sighting)
	for i, p := range trail {
		trail[i] = s.Band.Surface.Settle(p)
	}
	return trail
}
