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
	"path/filepath"
	"slices"
	"strings"
)

// readNRRD reads a volume whose data follows the header, or is in a file that the header names.
func readNRRD(ctx context.Context, data []byte, dir string) (*Content, error) {
	h := readNRRDHeader(data)
	volume, t := h.grid(), h.scalar()
	lines, skip := h.integer("lineskip", 0), h.integer("byteskip", -1)
	if h.err != nil {
		return nil, h.err
	}
	count, err := sampleCount(volume.Size)
	if err != nil {
		return nil, err
	}
	data, start, err := h.payload(ctx, data, dir)
	if err != nil {
		return nil, err
	}
	for ; lines > 0 && start < len(data); lines-- {
		start = lineEnd(data, start)
	}
	if slices.Contains([]string{"ascii", "text", "txt"}, h.keyword("encoding")) {
		volume.Values, err = textSamples(ctx, data, min(len(data), start+max(skip, 0)), count)
		return &Content{Volume: volume}, err
	}
	if data, err = h.decode(ctx, data[start:], int64(max(skip, 0)+count*t.size)); err != nil {
		return nil, err
	}
	if skip < 0 { // the samples end the file
		skip = max(0, len(data)-count*t.size)
	}
	volume.Values, err = t.samples(data[min(skip, len(data)):], count)
	return &Content{Volume: volume}, err
}

// payload returns the bytes that hold the samples, and where in them these start.
func (h *nrrdHeader) payload(ctx context.Context, data []byte, dir string) ([]byte, int, error) {
	name := h.fields["datafile"].value
	if name == "" {
		return data, h.end, nil
	}
	if words := strings.Fields(name); words[0] == "LIST" || len(words) >= 4 && strings.Contains(words[0], "%") {
		h.refuse("datafile", "the name of a single file that holds all the slices")
		return nil, 0, h.err
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(dir, name)
	}
	detached, err := loadPlain(ctx, name)
	if err != nil {
		return nil, 0, fmt.Errorf("its data file %q: %w", name, err)
	}
	return detached, 0, nil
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
