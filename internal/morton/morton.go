// Package morton orders grid cells along a Z curve, which keeps neighbours close in memory.
package morton

// Bits is the width of each coordinate.
const Bits = 21

// Code interleaves the bits of three coordinates.
func Code(x, y, z int32) uint64 { return spread(x) | spread(y)<<1 | spread(z)<<2 }

func spread(coordinate int32) uint64 {
	v := uint64(coordinate) & (1<<Bits - 1)
	v = (v | v<<32) & 0x001f00000000ffff
	v = (v | v<<16) & 0x001f0000ff0000ff
	v = (v | v<<8) & 0x100f00f00f00f00f
	v = (v | v<<4) & 0x10c30c30c30c30c3
	return (v | v<<2) & 0x1249249249249249
}

// Order returns the indices of the codes from least to greatest, by a stable radix sort.
func Order(codes []uint64) []int32 {
	const digit = 11
	order, spare := make([]int32, len(codes)), make([]int32, len(codes))
	var varying uint64
	for i, code := range codes {
		order[i] = int32(i)
		varying |= code ^ codes[0]
	}
	for shift := 0; varying>>shift != 0; shift += digit {
		var start [1<<digit + 1]int32
		for _, code := range codes {
			start[code>>shift%(1<<digit)+1]++
		}
		for d := range 1 << digit {
			start[d+1] += start[d]
		}
		for _, i := range order {
			d := codes[i] >> shift % (1 << digit)
			spare[start[d]] = i
			start[d]++
		}
		order, spare = spare, order
	}
	return order
}
