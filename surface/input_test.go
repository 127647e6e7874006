package surface_test

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/surface"
)

func TestAnInputOutlivesItsFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "square.ply")
	text := "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nproperty float depth\n" +
		"element face 2\nproperty list uchar int vertex_indices\nend_header\n0 0 0 5\n1 0 0 6\n1 1 0 7\n0 1 0 8\n3 0 0 1\n4 0 1 2 3\n"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	input, err := surface.Read(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	first, err := input.Surface(t.Context(), surface.Options{})
	if err != nil {
		t.Fatal(err)
	}
	encoded, err := input.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	var decoded surface.Input
	if err := decoded.UnmarshalBinary(encoded); err != nil {
		t.Fatal(err)
	}
	second, err := decoded.Surface(t.Context(), surface.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if second.Area() != 1 || !reflect.DeepEqual(second.Arrays()[0].Values, []float64{5, 6, 7, 8}) || !reflect.DeepEqual(first.Notes(), second.Notes()) {
		t.Errorf("area %g, arrays %v, notes %q after %q", second.Area(), second.Arrays(), second.Notes(), first.Notes())
	}
}

func TestMeshInputChecksItsPolygons(t *testing.T) {
	square := []r3.Vec{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}
	for want, polygon := range map[string][]int32{"at least 3 corners": {0, 1}, "there are 4 vertices": {0, 1, 2, 4}} {
		if _, err := surface.MeshInput(square, [][]int32{polygon}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", polygon, err, want)
		}
	}
	input, err := surface.MeshInput(square, [][]int32{{0, 1, 2, 3}})
	if err != nil {
		t.Fatal(err)
	}
	if s, err := input.Surface(t.Context(), surface.Options{}); err != nil || math.Abs(s.Area()-1) > 1e-15 {
		t.Errorf("the square is %v, %v", s, err)
	}
}
