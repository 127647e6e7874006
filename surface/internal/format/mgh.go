package format

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"
)

// An MGH file is big-endian, and MGZ is the same in gzip. These are offsets in its header.
const (
	mghSize       = 4
	mghFrames     = 16
	mghType       = 20
	mghHasRAS     = 28
	mghSpacing    = 30
	mghDirections = 42
	mghCentre     = 78
	mghHeader     = 284
)

var mghTypes = map[int]scalar{0: uint8Type, 1: int32Type, 3: float32Type, 4: int16Type, 10: uint16Type}

func isMGH(h *head) bool {
	if len(h.raw) < mghHasRAS {
		return false
	}
	header := fields{h.raw, true}
	size := header.size(int32Type, mghSize)
	return header.whole(int32Type, 0) == 1 && min(size[0], size[1], size[2], header.whole(int32Type, mghFrames)) > 0 &&
		header.whole(uint32Type, mghType) < 16
}

func mghExtent(h *head) (int64, error) {
	header := fields{h.raw, true}
	return volumeExtent(header.size(int32Type, mghSize), header.whole(int32Type, mghFrames), mghHeader)
}

// readMGH places a volume in the scanner's RAS coordinates.
func readMGH(_ context.Context, f *file) (*Content, error) {
	if len(f.data) < mghHeader {
		return nil, endsWithin("its MGH header")
	}
	h := fields{f.data, true}
	t, known := mghTypes[h.whole(int32Type, mghType)]
	if !known {
		return nil, fmt.Errorf("the samples are of MGH's type %d, which is not a plain number; save them as float", h.whole(int32Type, mghType))
	}
	t.bigEndian = true
	v := &Volume{Size: h.size(int32Type, mghSize), Axes: [3]r3.Vec{{X: -1}, {Z: -1}, {Y: 1}}} // coronal, if the header does not say
	if h.whole(int16Type, mghHasRAS) > 0 {
		v.Origin = h.vector(float32Type, mghCentre)
		for k := range v.Axes {
			v.Axes[k] = r3.Scale(h.at(float32Type, mghSpacing, k), h.vector(float32Type, mghDirections+12*k))
		}
	}
	for k, axis := range v.Axes {
		v.Origin = r3.Sub(v.Origin, r3.Scale(float64(v.Size[k])/2, axis))
	}
	c := newFreeSurfer(f)
	return c, c.setFrames(v, h.whole(int32Type, mghFrames), t, f.data[mghHeader:])
}
