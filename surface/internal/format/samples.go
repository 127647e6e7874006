package format

import (
	"errors"
	"fmt"
	"slices"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// sampleCount returns how many samples a volume of this size has.
func sampleCount(size [3]int) (int, error) {
	if min(size[0], size[1], size[2]) < 2 {
		return 0, errors.New("a volume needs at least 2 samples along each of its 3 axes")
	}
	if float64(size[0])*float64(size[1])*float64(size[2]) > maxSamples {
		return 0, fmt.Errorf("the volume has %d × %d × %d samples, and the limit is %d in all; crop or downsample it", size[0], size[1], size[2], maxSamples)
	}
	count := size[0] * size[1] * size[2]
	return count, checkMemory(int64(count), memoryPerSample, "samples")
}

// samples decodes the first count numbers of data.
func (t scalar) samples(data []byte, count int) ([]float32, error) {
	if room := len(data) / t.size; room < count {
		return nil, cutShort(count, room, "samples")
	}
	values := hugepage.Make[float32](count)
	parallel.For(count, 1<<16, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			values[i] = float32(t.read(data[i*t.size:]))
		}
	})
	return values, nil
}

// setVolume reads the samples of a volume whose size and place are known.
func (c *Content) setVolume(v *Volume, t scalar, data []byte) error {
	c.Volume = v
	count, err := sampleCount(v.Size)
	if err != nil {
		return err
	}
	return c.setSamples(t, data, count, 1)
}

// setSamples reads the samples of the volume, whose fastest axis counts its layers.
func (c *Content) setSamples(t scalar, data []byte, count, layers int) error {
	values, err := t.samples(data, count*layers)
	if err != nil {
		return err
	}
	if c.setLayers(values, layers); layers == 1 && t.size >= 4 && (t.class != 'f' || t.size == 8) {
		c.separateLargeLabels(func(i int) float64 { return t.read(data[i*t.size:]) })
	}
	return nil
}

// setFrames is setVolume for the formats of brain imaging. They keep values for the
// vertices of a surface as a volume that is one sample thick, with a frame for each array.
func (c *Content) setFrames(v *Volume, frames int, t scalar, data []byte) error {
	if min(v.Size[0], v.Size[1], v.Size[2]) != 1 {
		if frames > 1 {
			return fmt.Errorf("the file holds %d volumes; save one of them alone, as with fslroi or mri_convert --frame", frames)
		}
		return c.setVolume(v, t, data)
	}
	in, count := cursor{data: data, bigEndian: t.bigEndian}, toInt(float64(v.Size[0])*float64(v.Size[1])*float64(v.Size[2]))
	for ; frames > 0 && in.err == nil; frames-- {
		c.File.Arrays = append(c.File.Arrays, shape.Array{Integer: t.class != 'f', Components: 1, Values: in.tuples(t, count, 1, "values")})
	}
	return in.err
}

// volumeExtent returns how many bytes a file can need whose samples start at an offset.
func volumeExtent(size [3]int, frames, offset int) (int64, error) {
	// Reading on past what follows the samples has gzip's checksum checked.
	const widestSample, longestTrailer = 8, 16 << 20
	if slices.Min(size[:]) > 1 {
		if _, err := sampleCount(size); err != nil {
			return 0, err
		}
		frames = 1 // any more are refused
	}
	count := toInt(max(0, float64(size[0])*float64(size[1])*float64(size[2])*float64(frames)))
	return int64(max(offset, 0) + count*widestSample + longestTrailer), checkCount(count, maxSamples, "samples")
}
