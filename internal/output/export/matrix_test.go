package export

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/solver"
)

func TestAMatrixThatCannotFitIsRefusedAtOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "m.npy")
	if _, known := atomicfile.Room(path); !known {
		t.Skip("the system does not tell the disk's room")
	}
	if err := (Rows{Size: 1e9, End: 1e9}).Save(t.Context(), path); err == nil || !strings.Contains(err.Error(), "8e+09 GB") {
		t.Errorf("got %v", err)
	}
}

func TestAFailedMatrixLeavesNoFile(t *testing.T) {
	folder, failure := t.TempDir(), errors.New("stopped")
	m := Rows{Size: 2, End: 2, Compute: func(_, _ int, emit func(solver.Row) error) error {
		return errors.Join(emit(solver.Row{Index: 1, Distances: []float64{1, 0}}), failure)
	}}
	for extension := range matrixFormats {
		err := m.Save(t.Context(), filepath.Join(folder, "m"+extension))
		if left, _ := os.ReadDir(folder); !errors.Is(err, failure) || len(left) > 0 {
			t.Errorf("%s: %v, with %v left", extension, err, left)
		}
	}
}

func TestSparseRowsAreTheSameFromMemoryAndFromTheScratchFile(t *testing.T) {
	defer func(usual int64) { maxHeld = usual }(maxHeld)
	var files [][]byte
	for _, maxHeld = range []int64{0, 30, 1 << 20} {
		path := filepath.Join(t.TempDir(), "m.npz")
		if err := Matrix(path, [][]float64{{0, 1, math.Inf(1)}, {1, 0, 2}, {math.Inf(1), 2, 0}}); err != nil {
			t.Fatal(err)
		}
		data, _ := os.ReadFile(path)
		if files = append(files, data); !bytes.Equal(data, files[0]) {
			t.Errorf("with %d bytes held, the file differs", maxHeld)
		}
	}
}
