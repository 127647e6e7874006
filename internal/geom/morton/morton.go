// Package morton orders grid cells along a Z curve, which keeps neighbours close in memory.
package morton

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/csr"
	"github.com/cphm-go/cphm/internal/sys/hugepage"
	"github.com/cphm-go/cphm/internal/sys/parallel"
)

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

// Codes returns the codes of n points within bounds, on the finest grid that a code can hold.
func Codes(n int, bounds r3.Box, point func(i int32) r3.Vec) []uint64 {
	size := bounds.Size()
	scale := (1<<Bits - 128) / max(size.X, size.Y, size.Z) // the slack takes up rounding
	codes := hugepage.Make[uint64](n)
	parallel.For(n, 1<<13, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			p := r3.Scale(scale, r3.Sub(point(int32(i)), bounds.Min))
			codes[i] = Code(int32(p.X), int32(p.Y), int32(p.Z))
		}
	})
	return codes
}

// Order returns the indices of the codes from least to greatest, by a stable radix sort.
func Order(codes []uint64) []int32 {
	const digit = 13 // bits sorted in a pass: more take fewer passes, until the counters leave the cache
	order, spare := make([]int32, len(codes)), make([]int32, len(codes))
	var varying uint64
	for i, code := range codes {
		order[i] = int32(i)
		varying |= code ^ codes[0]
	}
	if len(codes) < 1<<digit/8 { // too few to pay for the counters
		slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(codes[i], codes[j]) })
		return order
	}
	for shift := 0; varying>>shift != 0; shift += digit {
		sorter := csr.NewSorter(1 << digit)
		for _, code := range codes {
			sorter.Count(int32(code >> shift % (1 << digit)))
		}
		sorter.Allot()
		for _, i := range order {
			spare[sorter.Place(int32(codes[i]>>shift%(1<<digit)))] = i
		}
		order, spare = spare, order
	}
	return order
}
