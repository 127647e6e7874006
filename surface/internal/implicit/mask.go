package implicit

import (
	"context"
	"fmt"
	"slices"

	"github.com/cphm-go/cphm/internal/sys/memory"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

const (
	// cropMargin is the samples kept round a mask: two that the blur reaches, and two that the cubics read.
	cropMargin = 4
	// capLayers is the samples added beyond a face of the array to close a mask there.
	capLayers = 2
	// capSlope is the change of value from one such layer to the next: that of a blurred step.
	capSlope = 0.75
	// linesPerChunk is the size of one piece of parallel work.
	linesPerChunk = 256
)

// A Mask is the smooth field of a mask, on the part of its array that holds the surface.
type Mask struct {
	*Samples
	Offset [3]int // the indices, in the whole array, of the first sample
	Closed bool   // it was capped at the array's faces
}

// SmoothMask returns samples whose surface runs through the middle of a mask's steps, which would lengthen
// every path. Unless it is to have open ends, the mask ends at the outer sides of the array's last voxels.
func (v *Samples) SmoothMask(ctx context.Context, spacing [3]float64, openEnds bool) (*Mask, error) {
	// A mask is the samples above the level, unless those surround the others on all sides.
	first, last := v.extent(false)
	inverted := first != node(v.Size) && !v.touchesFace(first, last)
	if !inverted {
		first, last = v.extent(true)
	}
	m := &Mask{Samples: &Samples{}}
	var before, after node // layers to add
	for k, size := range v.Size {
		m.Offset[k] = max(0, first[k]-cropMargin)
		m.Size[k] = min(size-1, last[k]+cropMargin) + 1 - m.Offset[k]
		if !openEnds && first[k] == 0 {
			before[k], m.Closed = capLayers, true
		}
		if !openEnds && last[k] == size-1 {
			after[k], m.Closed = capLayers, true
		}
	}
	// The array itself, and up to three copies of the part that is kept: sharp, blurred and closed.
	if err := memory.Check(len(v.Values)+3*m.Size[0]*m.Size[1]*m.Size[2], 4, "samples, with the copies that smooth the mask,"); err != nil {
		return nil, fmt.Errorf("%w; resample the volume, or use a larger machine", err)
	}
	strides := v.strides()
	m.fill(func(n node) float32 {
		if v.isAbove(n[0] + m.Offset[0] + (n[1]+m.Offset[1])*strides[1] + (n[2]+m.Offset[2])*strides[2]) {
			return 1
		}
		return -1
	})
	if err := m.smooth(ctx, spacing); err != nil {
		return nil, err
	}
	if m.Closed {
		m.close(before, after)
	}
	return m, nil
}

func (v *Samples) touchesFace(first, last node) bool {
	return slices.Contains(first[:], 0) || last[0] == v.Size[0]-1 || last[1] == v.Size[1]-1 || last[2] == v.Size[2]-1
}

// fill gives the samples new values.
func (v *Samples) fill(value func(node) float32) {
	v.Values = make([]float32, v.Size[0]*v.Size[1]*v.Size[2])
	parallel.For(v.Size[1]*v.Size[2], linesPerChunk, func(lo, hi int) {
		for row := lo; row < hi; row++ {
			for n := (node{0, row % v.Size[1], row / v.Size[1]}); n[0] < v.Size[0]; n[0]++ {
				v.Values[row*v.Size[0]+n[0]] = value(n)
			}
		}
	})
}

// close adds layers beyond some faces, and cuts the mask off half a voxel into them. Coming after the blur, the cut keeps its edge.
func (m *Mask) close(before, after node) {
	open, strides := *m.Samples, m.strides()
	for k := range m.Size {
		m.Size[k], m.Offset[k] = m.Size[k]+before[k]+after[k], m.Offset[k]-before[k]
	}
	m.fill(func(n node) float32 {
		index, mirrored, depth := 0, 0, float32(capLayers)
		for k, size := range open.Size {
			at := n[k] - before[k]
			last := max(0, min(size-1, at))
			index, mirrored = index+last*strides[k], mirrored+max(0, min(size-1, 2*last-at))*strides[k]
			if before[k] > 0 {
				depth = min(depth, float32(at)+0.5)
			}
			if after[k] > 0 {
				depth = min(depth, float32(size-at)-0.5)
			}
		}
		// A wall that leans inward goes on doing so, as on a ball that just fits its array.
		return min(open.Values[index], 2*open.Values[index]-open.Values[mirrored], capSlope*depth)
	})
}

// smooth blurs values of ±1 by about a voxel, and puts back the thin parts and gaps that the blur takes away.
func (v *Samples) smooth(ctx context.Context, spacing [3]float64) error {
	if err := v.rampAcrossSlices(ctx, spacing); err != nil {
		return err
	}
	sharp, median := slices.Clone(v.Values), slices.Sorted(slices.Values(spacing[:]))[1]
	for axis, step := range spacing {
		if step >= thickRatio*median {
			continue // a blur across thick slices would wear away what they resolve
		}
		if err := v.eachLine(ctx, axis, func() func([]float32) {
			return func(line []float32) { blur(line); blur(line) }
		}); err != nil {
			return err
		}
	}
	// A sample is in a thin part if the blur leaves none round it firmly on its side.
	const firm = 0.5
	isFirm := func(i int) bool { return v.Values[i]/sharp[i] >= firm }
	var thin []int
	for i := range sharp {
		supported := isFirm(i)
		if !supported {
			v.eachStep(i, 1, func(step int) { supported = supported || sharp[i]*sharp[i+step] > 0 && isFirm(i+step) })
		}
		if !supported {
			thin = append(thin, i)
		}
	}
	for _, i := range thin {
		v.Values[i] = firm * sharp[i]
	}
	return ctx.Err()
}

// blur convolves with the weights 1, 2, 1. The ends stay, so a surface that leaves the array at a slant does not bend.
func blur(line []float32) {
	previous := line[0]
	for i := 1; i < len(line)-1; i++ {
		line[i], previous = (previous+2*line[i]+line[i+1])/4, line[i]
	}
}

// eachLine passes every line of samples along an axis through a filter. Each goroutine has a filter of its own.
func (v *Samples) eachLine(ctx context.Context, axis int, newFilter func() func(line []float32)) error {
	n, stride := v.Size[axis], v.strides()[axis]
	return parallel.ForContext(ctx, len(v.Values)/n, linesPerChunk, func(lo, hi int) {
		filter, line := newFilter(), make([]float32, n)
		for l := lo; l < hi; l++ {
			values := v.Values[l/stride*stride*n+l%stride:]
			for i := range line {
				line[i] = values[i*stride]
			}
			filter(line)
			for i, value := range line {
				values[i*stride] = value
			}
		}
	})
}
