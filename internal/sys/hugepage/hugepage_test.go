package hugepage

import (
	"slices"
	"testing"
)

func TestMakeGivesZerosAtAnySize(t *testing.T) {
	for _, n := range []int{0, 1, size + 1} {
		if got := Make[int32](n); !slices.Equal(got, make([]int32, n)) {
			t.Errorf("got %d elements for %d, or some are not zero", len(got), n)
		}
	}
}
