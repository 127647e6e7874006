package format

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// These are offsets in the header of an MRC or CCP4 map.
const (
	mrcMode      = 12
	mrcStart     = 16
	mrcIntervals = 28
	mrcCell      = 40
	mrcAngles    = 52
	mrcAxes      = 64
	mrcMaximum   = 80
	mrcExtended  = 92
	mrcVersion   = 108
	mrcIMOD      = 152
	mrcOrigin    = 196
	mrcMark      = 208
	mrcHeader    = 1024
)

// IMOD stamps its files, and follows the stamp with flags.
const (
	imodStamp          = 1146047817
	imodSignedBytes    = 1
	imodStandardOrigin = 4
)

var mrcModes = map[int]scalar{0: {class: 'i', size: 1}, 1: int16Type, 2: float32Type, 6: uint16Type, 12: {class: 'f', size: 2}}

// findMRC takes the byte order in which the header makes sense, since the machine stamp and the mark are often missing.
func findMRC(h *head) (header fields, ok bool) {
	if len(h.raw) < mrcMark+4 {
		return header, false
	}
	const highestMode, longestAxis = 101, 1 << 20
	best := math.MaxInt
	for _, bigEndian := range []bool{false, true} {
		candidate := fields{h.raw, bigEndian}
		size, axes := candidate.size(uint32Type, 0), candidate.size(uint32Type, mrcAxes)
		slices.Sort(axes[:])
		marked := string(h.raw[mrcMark:][:3]) == "MAP" || slices.Contains([]string{".mrc", ".map", ".rec"}, h.extension)
		longest := slices.Max(size[:])
		if slices.Min(size[:]) > 0 && longest < best && (marked || longest < longestAxis) && candidate.whole(uint32Type, mrcMode) <= highestMode &&
			(axes == [3]int{1, 2, 3} || marked && axes == [3]int{}) {
			header, ok, best = candidate, true, longest
		}
	}
	return header, ok
}

func isMRC(h *head) bool {
	_, ok := findMRC(h)
	return ok
}

func mrcExtent(h *head) (int64, error) {
	header, _ := findMRC(h)
	return volumeExtent(header.size(int32Type, 0), 1, mrcHeader+header.whole(uint32Type, mrcExtended))
}

// readMRC puts the first sample at the header's origin or, if that is zero, at its start indices.
func readMRC(_ context.Context, f *file) (*Content, error) {
	h, _ := findMRC(&head{raw: f.data, extension: ".mrc"})
	start := mrcHeader + h.whole(uint32Type, mrcExtended)
	if len(f.data) < start {
		return nil, endsWithin("its MRC header")
	}
	t, err := mrcType(h)
	if err != nil {
		return nil, err
	}
	c := &Content{}
	steps, hasCell := mrcSteps(h)
	if !vec.FinitePoint(steps[2]) {
		return nil, errors.New("the cell's lengths and angles make no solid; correct them in the header")
	}
	if hasCell {
		c.File.Units = "Å"
	}
	v := &Volume{Size: h.size(int32Type, 0), Origin: h.vector(float32Type, mrcOrigin)}
	hasOrigin, isIMOD, flags := v.Origin != r3.Vec{}, h.whole(int32Type, mrcIMOD) == imodStamp, h.whole(int32Type, mrcIMOD+4)
	const firstStandard = 20140
	if isIMOD && flags&imodStandardOrigin == 0 && h.whole(int32Type, mrcVersion) < firstStandard {
		v.Origin = r3.Sub(r3.Vec{}, v.Origin) // IMOD's own origin is subtracted from a sample's position
	}
	for k, axis := range h.size(int32Type, mrcAxes) {
		if v.Axes[k] = steps[k]; axis > 0 {
			v.Axes[k] = steps[axis-1]
		}
		if !hasOrigin {
			v.Origin = r3.Add(v.Origin, r3.Scale(h.at(int32Type, mrcStart, k), v.Axes[k]))
		}
	}
	if err := c.setVolume(v, t, f.data[start:]); err != nil {
		return nil, err
	}
	if isIMOD && t.size == 1 && t.class == 'i' {
		c.rescale(1, 128, true)
		c.note("IMOD stores the bytes 0 to 255 as −128 to 127, so 128 was added to each sample")
	}
	return c, nil
}

func mrcType(h fields) (scalar, error) {
	mode := h.whole(int32Type, mrcMode)
	t, known := mrcModes[mode]
	if !known {
		return t, fmt.Errorf("the samples are in MRC's mode %d, which is complex, colour or packed; save them in mode 2", mode)
	}
	// Bytes are signed by the standard, but not in older files, nor in IMOD's unless its flag says so.
	isIMOD := h.whole(int32Type, mrcIMOD) == imodStamp
	if mode == 0 && (isIMOD && h.whole(int32Type, mrcIMOD+4)&imodSignedBytes == 0 || !isIMOD && h.at(float32Type, mrcMaximum, 0) > math.MaxInt8) {
		t = uint8Type
	}
	t.bigEndian = h.bigEndian
	return t, nil
}

// mrcSteps returns a voxel's edges along the cell's a, b and c. As in crystallography, a lies along x, and b in z = 0.
func mrcSteps(h fields) (steps [3]r3.Vec, hasCell bool) {
	var cos [3]float64
	for k := range cos {
		if angle := h.at(float32Type, mrcAngles, k); angle != 0 && angle != 90 {
			cos[k] = math.Cos(angle * math.Pi / 180)
		}
	}
	sinGamma := math.Sqrt(1 - cos[2]*cos[2])
	y := (cos[0] - cos[1]*cos[2]) / sinGamma
	steps = [3]r3.Vec{{X: 1}, {X: cos[2], Y: sinGamma}, {X: cos[1], Y: y, Z: math.Sqrt(1 - cos[1]*cos[1] - y*y)}}
	for k := range steps {
		if length, intervals := h.at(float32Type, mrcCell, k), h.at(int32Type, mrcIntervals, k); length > 0 && intervals > 0 {
			steps[k], hasCell = r3.Scale(length/intervals, steps[k]), true
		}
	}
	return steps, hasCell
}
