package cli

import (
	"fmt"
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
		isOutput := func(path string) bool { return path != "" && atomicfile.Same(path, output) }
		switch {
		case slices.ContainsFunc(inputs, isOutput):
			return fmt.Errorf("%s is an input: choose another name for the output", output)
		case slices.ContainsFunc(outputs[:i], isOutput):
			return fmt.Errorf("%s is named for two outputs: give each its own file", output)
		}
	}
	return nil
}
