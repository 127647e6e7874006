package format

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// scalar is a type of number in binary data.
type scalar struct {
	class     byte // as NumPy has them: 'i' signed, 'u' unsigned, 'f' floating point
	size      int  // in bytes
	bigEndian bool
}

// scalarNames has the names that PLY and NRRD use.
var scalarNames = func() map[string]scalar {
	types := map[string]scalar{}
	add := func(class byte, size int, names ...string) {
		for _, name := range names {
			types[name] = scalar{class: class, size: size}
		}
	}
	add('i', 1, "int8", "int8_t", "char", "signed char")
	add('u', 1, "uint8", "uint8_t", "uchar", "unsigned char")
	add('i', 2, "int16", "int16_t", "short", "short int", "signed short", "signed short int")
	add('u', 2, "uint16", "uint16_t", "ushort", "unsigned short", "unsigned short int")
	add('i', 4, "int32", "int32_t", "int", "signed int")
	add('u', 4, "uint32", "uint32_t", "uint", "unsigned int")
	add('i', 8, "int64", "int64_t", "longlong", "long long", "long long int", "signed long long", "signed long long int")
	add('u', 8, "uint64", "uint64_t", "ulonglong", "unsigned long long", "unsigned long long int")
	add('f', 4, "float32", "float")
	add('f', 8, "float64", "double")
	return types
}()

// read returns the number at the start of data.
func (t scalar) read(data []byte) float64 {
	raw := t.raw(data)
	switch {
	case t.class == 'u':
		return float64(raw)
	case t.class == 'i':
		unused := 64 - 8*t.size
		return float64(int64(raw<<unused) >> unused)
	case t.size == 4:
		return float64(math.Float32frombits(uint32(raw)))
	case t.size == 8:
		return math.Float64frombits(raw)
	}
	return halfFloat(raw)
}

// all returns every number in data.
func (t scalar) all(data []byte) []float64 {
	values := hugepage.Make[float64](len(data) / t.size)
	parallel.For(len(values), 1<<16, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			values[i] = t.read(data[i*t.size:])
		}
	})
	return values
}

func (t scalar) raw(data []byte) uint64 {
	var value uint64
	switch t.size {
	case 1:
		return uint64(data[0])
	case 2:
		value = uint64(binary.LittleEndian.Uint16(data))
	case 4:
		value = uint64(binary.LittleEndian.Uint32(data))
	default:
		value = binary.LittleEndian.Uint64(data)
	}
	if t.bigEndian {
		value = bits.ReverseBytes64(value) >> (64 - 8*t.size)
	}
	return value
}

// halfFloat decodes IEEE 754 binary16.
func halfFloat(raw uint64) float64 {
	sign, exponent, fraction := 1-2*float64(raw>>15), int(raw>>10&31), float64(raw&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
