package formula

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

const (
	maxSplits = 64 * len(Set{})
	// maxFolds bounds the folds. Each one cuts across the whole surface, whether or not there is anything thin on it.
	maxFolds = 24
)

// Splits are functions whose zeros divide space into regions where a formula is smooth, and has nothing thin.
//
// A crease is where abs, min or max changes branch. A fold is where the argument of an even power or of hypot changes sign.
// Thin parts lie along these: the fin abs(z) < 0.001 lies along z = 0, and the wire hypot(x,y) < 0.001 where
// x = 0 meets y = 0. So a grid that is cut along them has nodes inside such parts, however thin they are.
type Splits struct {
	f      *Formula
	splits []split
	ofStep map[int32]int // by register: the split at which its step changes branch
}

// A split is one register less another, plus an offset.
type split struct {
	a, b int32 // b is −1 for none
	// offset is tiny, and differs for each split. Where the zeros of two coincide, rounding would otherwise choose the side.
	offset float64
}

// A Set is a set of splits.
type Set [4]uint64

// Has reports whether split k is in the set.
func (s *Set) Has(k int) bool { return s[k/64]>>(k%64)&1 != 0 }

// Add puts split k in the set.
func (s *Set) Add(k int) { s[k/64] |= 1 << (k % 64) }

// A Branch is one smooth piece of a formula: the creases that bound it, and on which side of each it lies.
type Branch struct{ creases, negative Set }

// Between yields the splits whose zeros lie between two branches.
func (b Branch) Between(c Branch) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range b.creases {
			for word := b.creases[i] & c.creases[i] & (b.negative[i] ^ c.negative[i]); word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Splits returns the formula's creases in a box, and its folds if they are asked for; or nil if there are none.
// Inner ones come first, so each is smooth within the regions that the earlier ones leave.
func (f *Formula) Splits(box r3.Box, withFolds bool) *Splits {
	s := &Splits{f: f, ofStep: map[int32]int{}}
	folds := 0
	for i, step := range f.steps {
		switch register := int32(variables + i); {
		case step.fn == absolute:
			s.ofStep[register] = s.add(split{a: step.a, b: -1})
		case step.fn == minimum || step.fn == maximum:
			s.ofStep[register] = s.add(split{a: step.a, b: step.b})
		case withFolds && (step.fn == functions["hypot"] || step.op == wholePower && int(step.value)%2 == 0):
			before := len(s.splits)
			s.add(split{a: step.a, b: -1})
			s.add(split{a: step.b, b: -1})
			folds += len(s.splits) - before
		}
	}
	if folds > maxFolds {
		return f.Splits(box, false)
	}
	if len(s.splits) == 0 {
		return nil
	}
	s.chooseOffsets(box)
	return s
}

// add returns the number of a split, or −1 if there is no room for it.
func (s *Splits) add(one split) int {
	if k := slices.Index(s.splits, one); k >= 0 || len(s.splits) == maxSplits {
		return k
	}
	s.splits = append(s.splits, one)
	return len(s.splits) - 1
}

// chooseOffsets scales each offset to the median size of its split in the box.
func (s *Splits) chooseOffsets(box r3.Box) {
	const samples, share = 9, 1e-10
	for k := range s.splits {
		sizes := []float64{0}
		for i := 1.0; i <= samples; i++ {
			// Multiples of irrational numbers spread the samples evenly.
			size := box.Size()
			p := r3.Vec{X: size.X * math.Mod(i*math.Phi, 1), Y: size.Y * math.Mod(i*math.Sqrt2, 1), Z: size.Z * math.Mod(i*math.E, 1)}
			if value := math.Abs(s.Value(k, r3.Add(box.Min, p))); vec.Finite(value) {
				sizes = append(sizes, value)
			}
		}
		slices.Sort(sizes)
		s.splits[k].offset = share * sizes[len(sizes)/2] * (1 + math.Mod(float64(k)*math.Phi, 1))
	}
}

// Len returns the number of splits.
func (s *Splits) Len() int { return len(s.splits) }

func (s *split) value(r []float64) float64 {
	if s.b < 0 {
		return r[s.a] + s.offset
	}
	return r[s.a] - r[s.b] + s.offset
}

// Sample returns the formula's value at p, and the splits that are negative there.
func (s *Splits) Sample(p r3.Vec) (value float64, negative Set) {
	var room [stackRegisters]float64
	r := registers(s.f, room[:])
	value = s.f.run(p, r)
	for k := range s.splits {
		if s.splits[k].value(r) < 0 {
			negative.Add(k)
		}
	}
	return value, negative
}

// upTo returns as much of the formula as split k needs.
func (s *Splits) upTo(k int) Formula {
	return Formula{steps: s.f.steps[:max(0, max(s.splits[k].a, s.splits[k].b)+1-variables)]}
}

// Value evaluates split k.
func (s *Splits) Value(k int, p r3.Vec) float64 {
	var room [stackRegisters]float64
	f := s.upTo(k)
	r := registers(&f, room[:])
	f.run(p, r)
	return s.splits[k].value(r)
}

// Gradient evaluates split k, without its offset, and its derivatives.
func (s *Splits) Gradient(k int, p r3.Vec) (float64, r3.Vec) {
	var room, slopeRoom [stackRegisters]float64
	f, one := s.upTo(k), s.splits[k]
	r, slopes := registers(&f, room[:]), registers(&f, slopeRoom[:])
	f.run(p, r)
	if slopes[one.a]++; one.b >= 0 {
		slopes[one.b]--
	}
	return one.value(r) - one.offset, f.runBackward(r, slopes)
}

// Branch returns the piece of the formula that holds where the given splits are negative.
func (s *Splits) Branch(negative Set) (b Branch) {
	needed := make([]bool, variables+len(s.f.steps))
	needed[s.f.result] = true
	for register := s.f.result; register >= variables; register-- {
		step := s.f.step(register)
		if !needed[register] || step.op == constant {
			continue
		}
		if k, ok := s.ofStep[register]; ok && k >= 0 {
			if b.creases.Add(k); negative.Has(k) {
				b.negative.Add(k)
			}
			if negative.Has(k) == (step.fn == minimum) {
				step.b = step.a
			} else {
				step.a = step.b
			}
		}
		needed[step.a], needed[step.b] = true, true
	}
	return b
}
