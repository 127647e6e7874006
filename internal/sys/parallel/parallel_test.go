package parallel

import (
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func TestNestedLoopsDoEachItemOnce(t *testing.T) {
	Each(3, func(int) { expectEachItemOnce(t) })
}

func expectEachItemOnce(t *testing.T) {
	for n := range 300 {
		counts := make([]int, n)
		For(n, 7, func(lo, hi int) {
			if n%50 == 0 && lo == 7 {
				time.Sleep(3 * patience)
			}
			for i := lo; i < hi; i++ {
				counts[i]++
			}
		})
		for i, count := range counts {
			if count != 1 {
				t.Errorf("item %d of %d was done %d times", i, n, count)
			}
		}
	}
}

func TestSumCoversTheRange(t *testing.T) {
	if got := Sum(1000, 64, func(lo, hi int) float64 { return float64(hi*hi - lo*lo) }); got != 1e6 {
		t.Errorf("got %v, want 1e6", got)
	}
}

func TestPanicReachesTheCallerWithItsStack(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var ended atomic.Int32
	defer func() {
		if got := fmt.Sprint(recover()); !strings.Contains(got, "item failed") || !strings.Contains(got, "parallel.failAtSeven") || ended.Load() != 3*19 {
			t.Errorf("after %d items, got %s", ended.Load(), got)
		}
	}()
	Each(3, func(int) {
		Each(20, func(i int) {
			failAtSeven(i)
			ended.Add(1)
		})
	})
}

func failAtSeven(i int) {
	if i == 7 {
		panic("item failed")
	}
}
