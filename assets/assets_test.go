package assets

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"unicode"
)

// Some drivers refuse a shader with any other byte, even in a comment.
func TestShadersAreASCII(t *testing.T) {
	shaders, _ := filepath.Glob("shaders/*")
	if len(shaders) == 0 {
		t.Fatal("there are no shaders")
	}
	for _, path := range shaders {
		text, err := os.ReadFile(path)
		if i := slices.IndexFunc(text, func(b byte) bool { return b > unicode.MaxASCII }); err != nil || i >= 0 {
			t.Errorf("%s: byte %d is not ASCII: %v", path, i, err)
		}
	}
}
