package export

import (
	"errors"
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
