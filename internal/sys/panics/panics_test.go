package panics

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func element(list []error, i int) (err error) {
	defer Recover(&err)
	return list[i]
}

func TestPanicBecomesOneLineWithItsPlace(t *testing.T) {
	err := element(nil, 3)
	if text := err.Error(); !strings.Contains(text, "panics/panics_test.go:12: runtime error: index out of range [3]") || strings.Contains(text, "\n") {
		t.Errorf("got %v", err)
	}
	if err := element([]error{io.EOF}, 0); !errors.Is(err, io.EOF) {
		t.Errorf("without a panic, got %v", err)
	}
}
