package format

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

var nrrdSpaces = map[string]shape.Space{"ras": shape.RAS, "right-anterior-superior": shape.RAS, "lps": shape.LPS, "left-posterior-superior": shape.LPS}

// readNRRD reads a volume whose data follows the header, or is in a file that the header names.
func readNRRD(ctx context.Context, f *file) (*Content, error) {
	data := toUTF8(f.data)
	h := readNRRDHeader(data)
	c, layers := &Content{}, h.layers()
	c.Volume, c.File.Units = h.grid(layers), h.units()
	c.File.Space = nrrdSpaces[h.keyword("space")]
	if h.lacksOrigin() {
		c.note("the origin is nan, so the first sample was put at (0, 0, 0)")
	}
	t, lines, skip := h.scalar(), h.integer("lineskip", 0), h.integer("byteskip", -1)
	if h.err != nil {
		return nil, h.err
	}
	count, err := sampleCount(c.Volume.Size)
	if err != nil {
		return nil, err
	}
	if err := f.expand(count, layers*float32Type.size); err != nil {
		return nil, err
	}
	if c.Segments, err = h.segments(layers); err != nil {
		return nil, err
	}
	data, start, err := h.payload(ctx, f, data)
	if err != nil {
		return nil, err
	}
	for ; lines > 0 && start < len(data); lines-- {
		start = lineEnd(data, start)
	}
	if h.isText() {
		values, err := textSamples(ctx, data, min(len(data), start+max(skip, 0)), count*layers)
		c.setLayers(values, layers)
		return c, err
	}
	if data, err = h.binarySamples(ctx, data[start:], skip, count*layers*t.size); err != nil {
		return nil, err
	}
	return c, c.setSamples(t, data, count, layers)
}

// binarySamples decodes the data, and skips some bytes of it. A skip of −1 says that the samples, of this size, end it.
func (h *nrrdHeader) binarySamples(ctx context.Context, data []byte, skip, size int) ([]byte, error) {
	needed := int64(maxBytes)
	if skip >= 0 {
		needed = int64(skip + size)
	}
	data, err := h.decode(ctx, data, needed)
	if skip < 0 {
		skip = max(0, len(data)-size)
	}
	return data[min(skip, len(data)):], err
}

// payload returns the bytes that hold the samples, and where in them these start.
func (h *nrrdHeader) payload(ctx context.Context, f *file, data []byte) ([]byte, int, error) {
	name := h.fields["datafile"].value
	if name == "" {
		return data, h.end, nil
	}
	if words := strings.Fields(name); words[0] == "LIST" || len(words) >= 4 && strings.Contains(words[0], "%") {
		h.refuse("datafile", "the name of a single file that holds all the slices")
		return nil, 0, h.err
	}
	detached, err := f.loadOther(ctx, "data file", name)
	return detached, 0, err
}

// decode undoes the encoding. It inflates no more than is needed.
func (h *nrrdHeader) decode(ctx context.Context, data []byte, needed int64) ([]byte, error) {
	var stream io.Reader
	switch h.keyword("encoding") {
	case "raw":
		return data, nil
	case "gzip", "gz":
		stream = &members{data: bytes.NewBuffer(data)}
	case "bzip2", "bz2":
		stream = bzip2.NewReader(bytes.NewReader(data))
	case "hex":
		stream = hex.NewDecoder(bytes.NewReader(bytes.Join(bytes.Fields(data), nil)))
	default:
		h.refuse("encoding", "raw, gzip, bzip2, ascii or hex")
		return nil, h.err
	}
	// Asking for one byte more has the checksum checked.
	return readUpTo(ctx, stream, needed+1)
}

// members reads the gzip members that follow one another in data, and takes the rest for padding.
type members struct {
	data     *bytes.Buffer
	inflater gzip.Reader
	within   bool
}

func (m *members) Read(p []byte) (int, error) {
	if !m.within {
		if err := m.inflater.Reset(m.data); err != nil {
			return 0, err
		}
		m.inflater.Multistream(false)
		m.within = true
	}
	n, err := m.inflater.Read(p)
	if errors.Is(err, io.EOF) && bytes.HasPrefix(m.data.Bytes(), gzipMagic) {
		m.within, err = false, nil
	}
	return n, err
}

func textSamples(ctx context.Context, data []byte, start, count int) ([]float32, error) {
	header, samples := tidy(data[:start]), tidy(data[start:])
	if !bytes.Contains(samples, []byte(";")) { // then commas part the numbers
		samples = bytes.ReplaceAll(samples, []byte(","), []byte(" "))
	}
	all := split(slices.Concat(header, samples), len(header))
	parts := make([][]float32, len(all))
	err := all.scan(ctx, func(i int, s *scanner) {
		var values []float32
		for s.nextLine() {
			for s.err == nil && s.more() {
				values = append(values, float32(s.number()))
			}
		}
		parts[i] = values
	})
	values := concat(parts)
	switch {
	case err != nil:
		return nil, err
	case len(values) < count:
		return nil, cutShort(count, len(values), "samples")
	case len(values) > count:
		return nil, fmt.Errorf("the header promises %d samples, but the file holds %d; correct the sizes, and write decimals with a point", count, len(values))
	}
	return values, nil
}
