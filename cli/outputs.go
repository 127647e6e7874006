package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/cphm-go/cphm/internal/sys/atomicfile"
)

// checkOutputs finds, before the solve and not after it, a file that cannot be written,
// or whose writing would destroy an input or another output. It passes over empty names.
func checkOutputs(inputs []string, outputs ...string) error {
	for i, output := range outputs {
		if output == "" {
			continue
		}
		if err := atomicfile.Check(output); err != nil {
			return err
		}
		isOutput := func(path string) bool { return path != "" && sameFile(path, output) }
		switch {
		case slices.ContainsFunc(inputs, isOutput):
			return fmt.Errorf("%s is an input: choose another name for the output", output)
		case slices.ContainsFunc(outputs[:i], isOutput):
			return fmt.Errorf("%s is named for two outputs: give each its own file", output)
		}
	}
	return nil
}

// sameFile reports whether two paths lead to one regular file, which need not be there yet.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	absoluteA, errA := filepath.Abs(a)
	absoluteB, errB := filepath.Abs(b)
	return errA == nil && errB == nil && absoluteA == absoluteB
}
