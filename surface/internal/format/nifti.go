package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// niftiLayout has the offsets and the types of the fields of one version's header.
type niftiLayout struct {
	size, magic, datatype, dim, pixdim, voxOffset, slope, units, intent, qformCode, quaternion, srow int
	dimType, realType, offsetType, codeType, unitsType                                               scalar
}

var niftiLayouts = []niftiLayout{
	{
		size: 348, magic: 344, datatype: 70, dim: 40, pixdim: 76, voxOffset: 108, slope: 112, units: 123, intent: 68,
		qformCode: 252, quaternion: 256, srow: 280,
		dimType: int16Type, realType: float32Type, offsetType: float32Type, codeType: int16Type, unitsType: uint8Type,
	},
	{
		size: 540, magic: 4, datatype: 12, dim: 16, pixdim: 104, voxOffset: 168, slope: 176, units: 500, intent: 504,
		qformCode: 344, quaternion: 352, srow: 400,
		dimType: int64Type, realType: float64Type, offsetType: int64Type, codeType: int32Type, unitsType: int32Type,
	},
}

var (
	niftiTypes = map[int]scalar{
		2: uint8Type, 4: int16Type, 8: int32Type, 16: float32Type, 64: float64Type,
		256: {class: 'i', size: 1}, 512: uint16Type, 768: uint32Type, 1024: int64Type, 1280: uint64Type,
	}
	niftiChannels = map[int]int{128: 3, 2304: 4} // of the types RGB and RGBA
	niftiUnits    = map[int]string{1: "m", 2: "mm", 3: "µm"}
)

type niftiHeader struct {
	fields
	niftiLayout
}

// findNIfTI tells the version and the byte order by the first field, which is the header's size.
func findNIfTI(data []byte) (h niftiHeader, ok bool) {
	for _, layout := range niftiLayouts {
		for _, bigEndian := range []bool{false, true} {
			if h = (niftiHeader{fields{data, bigEndian}, layout}); len(data) >= 4 && h.whole(int32Type, 0) == layout.size {
				return h, true
			}
		}
	}
	return h, false
}

func isNIfTI(h *head) bool {
	header, ok := findNIfTI(h.raw)
	// An MRC file starts alike if it is as many samples wide.
	return ok && (len(h.raw) > header.magic+3 && h.raw[header.magic] == 'n' || !isMRC(h) && !isAnnotation(h))
}

func niftiExtent(h *head) (int64, error) {
	header, _ := findNIfTI(h.raw)
	size, frames, err := header.dimensions()
	if err != nil {
		return 0, err
	}
	return volumeExtent(size, frames, header.whole(header.offsetType, header.voxOffset))
}

// readNIfTI reads NIfTI-1 and NIfTI-2, in one file or as the .hdr of a pair.
func readNIfTI(ctx context.Context, f *file) (*Content, error) {
	h, _ := findNIfTI(f.data)
	if len(f.data) < h.niftiLayout.size {
		return nil, endsWithin("its NIfTI header")
	}
	size, frames, err := h.dimensions()
	if err != nil {
		return nil, err
	}
	data, err := h.samples(ctx, f)
	if err != nil {
		return nil, err
	}
	c, code := &Content{}, h.whole(int16Type, h.datatype)
	c.File.Units = niftiUnits[h.whole(h.unitsType, h.units)&7]
	t, known := niftiTypes[code]
	if channels := niftiChannels[code]; channels > 0 {
		t, data = uint8Type, everyNth(data, channels)
		c.note("the voxels are colours, so only the red channel was read, where packed atlases keep their labels")
	} else if !known {
		return nil, fmt.Errorf("the samples are of NIfTI's type %d, which is not a real number; save them as float32", code)
	}
	t.bigEndian = h.bigEndian
	if err := c.setFrames(h.place(size), frames, t, data); err != nil {
		return nil, err
	}
	if slope, intercept := h.at(h.realType, h.slope, 0), h.at(h.realType, h.slope, 1); known && slope != 0 && vec.Finite(slope+intercept) {
		c.rescale(slope, intercept)
	}
	return c, nil
}

func (h niftiHeader) dimensions() (size [3]int, frames int, err error) {
	if magic := string(h.data[h.magic:][:2]); magic != "n+" && magic != "ni" {
		return size, 0, errors.New("this is an Analyze 7.5 volume, whose orientation is unknown; convert it to NIfTI")
	}
	if intent := h.whole(h.codeType, h.intent); intent >= 3000 && intent < 3100 {
		return size, 0, errors.New("this is a CIFTI file; take one hemisphere out of it as GIFTI, with wb_command -cifti-separate")
	}
	size, frames = [3]int{1, 1, 1}, 1
	for k := 1; k <= min(h.whole(h.dimType, h.dim), 7); k++ {
		if n := toInt(h.at(h.dimType, h.dim, k)); k <= 3 {
			size[k-1] = n
		} else {
			frames = toInt(float64(frames) * float64(max(n, 1)))
		}
	}
	return size, frames, nil
}

// samples returns the bytes from the first sample on.
func (h niftiHeader) samples(ctx context.Context, f *file) ([]byte, error) {
	data, offset := f.data, h.whole(h.offsetType, h.voxOffset)
	if h.data[h.magic+1] == '+' {
		const extensionFlags = 4
		offset = max(offset, h.niftiLayout.size+extensionFlags)
	} else {
		stem := strings.TrimSuffix(f.path, ".gz")
		image := stem[:len(stem)-len(filepath.Ext(stem))] + ".img"
		if _, err := os.Stat(image + ".gz"); err == nil && stem != f.path {
			image += ".gz"
		}
		var err error
		if data, err = f.loadOther(ctx, "image file", filepath.Base(image)); err != nil {
			return nil, err
		}
		if strings.HasSuffix(image, ".gz") {
			if data, err = readUpTo(ctx, &members{data: bytes.NewBuffer(data)}, math.MaxInt64); err != nil {
				return nil, err
			}
		}
	}
	return data[min(max(offset, 0), len(data)):], nil
}

// place follows the sform, or else the qform, or else the spacing alone.
func (h niftiHeader) place(size [3]int) *Volume {
	v, step := &Volume{Size: size}, h.realType.size
	if h.at(h.codeType, h.qformCode, 1) > 0 {
		column := func(k int) r3.Vec {
			return r3.Vec{X: h.at(h.realType, h.srow, k), Y: h.at(h.realType, h.srow, 4+k), Z: h.at(h.realType, h.srow, 8+k)}
		}
		v.Axes, v.Origin = [3]r3.Vec{column(0), column(1), column(2)}, column(3)
		return v
	}
	for k := range v.Axes {
		if v.Axes[k] = unitAxes[k]; h.at(h.realType, h.pixdim, k+1) != 0 {
			v.Axes[k] = r3.Scale(math.Abs(h.at(h.realType, h.pixdim, k+1)), unitAxes[k])
		}
	}
	if h.at(h.codeType, h.qformCode, 0) > 0 {
		if h.at(h.realType, h.pixdim, 0) < 0 {
			v.Axes[2].Z = -v.Axes[2].Z
		}
		q := h.vector(h.realType, h.quaternion)
		turn := rotation(q, math.Sqrt(max(0, 1-r3.Norm2(q))))
		v.Axes, v.Origin = turn.after(affine{axes: v.Axes}).axes, h.vector(h.realType, h.quaternion+3*step)
	}
	return v
}

func everyNth(data []byte, n int) []byte {
	picked := make([]byte, len(data)/n)
	for i := range picked {
		picked[i] = data[i*n]
	}
	return picked
}

func (c *Content) rescale(slope, intercept float64) {
	if slope == 1 && intercept == 0 {
		return
	}
	if c.Volume != nil {
		for i, x := range c.Volume.Values {
			c.Volume.Values[i] = float32(slope*float64(x) + intercept)
		}
	}
	for k := range c.File.Arrays {
		a := &c.File.Arrays[k]
		a.Integer = false
		for i, x := range a.Values {
			a.Values[i] = slope*x + intercept
		}
	}
}
