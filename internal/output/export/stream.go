package export

import (
	"encoding/binary"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// stream is a writer whose first error sticks.
type stream struct {
	w   io.Writer
	err error
}

func (s *stream) text(text string) {
	if s.err == nil {
		_, s.err = io.WriteString(s.w, text)
	}
}

// records writes n records in order. They are encoded on all cores, a batch at a time.
func (s *stream) records(n int, encode func(b []byte, i int) []byte) {
	const run, runs = 1 << 10, 16
	var buffers [runs][]byte
	for start := 0; start < n && s.err == nil; start += run * runs {
		count := min(n-start, run*runs)
		parallel.For(count, run, func(lo, hi int) {
			b := buffers[lo/run][:0]
			for i := lo; i < hi; i++ {
				b = encode(b, start+i)
			}
			buffers[lo/run] = b
		})
		for _, b := range buffers[:parallel.Chunks(count, run)] {
			if s.err == nil {
				_, s.err = s.w.Write(b)
			}
		}
	}
}

// appendNumber appends the shortest text that reads back as x.
func appendNumber(b []byte, x float64) []byte { return appendRounded(b, x, 64) }

// appendRounded is appendNumber for a float of so many bits.
func appendRounded(b []byte, x float64, bits int) []byte {
	switch size := math.Abs(x); {
	case math.IsInf(x, 1):
		return append(b, "inf"...)
	case size == 0:
		return append(b, '0')
	case size >= 1e-4 && size < 1e15:
		return strconv.AppendFloat(b, x, 'f', -1, bits)
	}
	return strconv.AppendFloat(b, x, 'e', -1, bits)
}

func appendLine(b []byte, separator byte, numbers ...float64) []byte {
	for i, x := range numbers {
		if i > 0 {
			b = append(b, separator)
		}
		b = appendNumber(b, x)
	}
	return append(b, '\n')
}

func appendDoubles(b []byte, order binary.AppendByteOrder, numbers ...float64) []byte {
	for _, x := range numbers {
		b = order.AppendUint64(b, math.Float64bits(x))
	}
	return b
}

func appendFloats(b []byte, order binary.AppendByteOrder, numbers ...float64) []byte {
	for _, x := range numbers {
		b = order.AppendUint32(b, math.Float32bits(float32(x)))
	}
	return b
}

func appendInts(b []byte, order binary.AppendByteOrder, numbers ...int32) []byte {
	for _, n := range numbers {
		b = order.AppendUint32(b, uint32(n))
	}
	return b
}

func appendPoint(b []byte, order binary.AppendByteOrder, p r3.Vec) []byte {
	return appendDoubles(b, order, p.X, p.Y, p.Z)
}
