package cli

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cphm-go/cphm/internal/slowtest"
)

// Each row is a shape on which a distance is easily wrong, with its true value.
func TestAwkwardShapesGetTheirTrueDistance(t *testing.T) {
	slowtest.Mark(t)
	t.Chdir("testdata/faults")
	rows, err := csv.NewReader(strings.NewReader(read(t, "expected.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		input, flags, source, target := row[0], row[1], strings.ReplaceAll(row[2], " ", ","), row[3]
		t.Run(input+flags, func(t *testing.T) {
			at := filepath.Join(t.TempDir(), "at.txt")
			if err := os.WriteFile(at, []byte(target+"\n"), 0o600); err != nil {
				t.Fatal(err)
			}
			if source != "" {
				source = "--source " + source
			}
			o := succeed(t, strings.Join([]string{"solve", input, flags, source, "--at", at}, " "))
			truth := numbers(t, row[4]+" "+row[5], " ")[0]
			if math.IsInf(truth[0], 1) && o.stdout != "inf\n" {
				if !strings.Contains(o.stderr, "warning:") || !strings.Contains(o.stderr, "joined") {
					t.Errorf("parts are joined, with only %q", o.stderr)
				}
				return
			}
			expect(t, numbers(t, o.stdout, " "), row[4], math.Abs(truth[0])*truth[1]/100)
		})
	}
}
