package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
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
	if h.at(h.codeType, h.qformCode, 0) > 0 || h.at(h.codeType, h.qformCode, 1) > 0 {
		c.File.Space = shape.RAS
	}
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
		c.rescale(slope, intercept, t.class != 'f')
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
	// NIfTI-1 counts in 16 bits. FreeSurfer marks an overlay of more vertices with −1, and puts their number in glmin.
	const glmin = 144
	if h.dimType == int16Type && size[0] < 0 {
		if size[0] = h.whole(int32Type, glmin); h.at(h.dimType, h.dim, 1) < -1 || size[0] <= 0 { // other writers let the count overflow
			size[0] = h.whole(uint16Type, h.dim+2)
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
		if checkRegular(image+".gz") == nil && (stem != f.path || checkRegular(image) != nil) {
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

// rescale applies a file's scale factor. Where that gives whole numbers but for the rounding of the stored ones, as
// when labels were stretched to fill their type, they are made whole.
func (c *Content) rescale(slope, intercept float64, isStoredWhole bool) {
	if slope == 1 && intercept == 0 {
		return
	}
	slack := 0.0
	if isStoredWhole {
		slack = min(0.51*math.Abs(slope), 0.25)
	}
	if c.Volume != nil {
		c.Segments = nil // they were of the stored numbers
		scale(c.Volume.Values, slope, intercept, slack)
	}
	for k := range c.File.Arrays {
		c.File.Arrays[k].Integer = scale(c.File.Arrays[k].Values, slope, intercept, slack)
	}
}

// scale changes values in place, and rounds them if all are then within the slack of a whole number.
func scale[T float32 | float64](values []T, slope, intercept, slack float64) (areWhole bool) {
	const float32Rounding = 3e-7 // of the slope and the intercept
	areWhole = true
	for i, stored := range values {
		x := slope*float64(stored) + intercept
		values[i] = T(x)
		areWhole = areWhole && math.Abs(x-math.Round(x)) <= slack+float32Rounding*(math.Abs(x)+math.Abs(intercept))
	}
	if areWhole {
		for i, x := range values {
			values[i] = T(math.Round(float64(x)))
		}
	}
	return areWhole
}

// headerOfImage returns the .hdr file that describes an .img file, which holds the samples of a NIfTI pair and nothing else.
func headerOfImage(path string) (header string, ok bool) {
	stem, isImage := strings.CutSuffix(strings.TrimSuffix(path, ".gz"), ".img")
	for _, header := range []string{stem + ".hdr", stem + ".hdr.gz"} {
		if isImage && checkRegular(header) == nil {
			return header, true
		}
	}
	return "", false
}
