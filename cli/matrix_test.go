package cli

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/cphm-go/cphm/internal/pythontest"
	"github.com/cphm-go/cphm/solver"
)

func write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// writeGrid writes grid.obj, a flat plate of unit squares whose vertex i is at (i mod across, i div across),
// and bands.txt, which names its first two columns, its last two, and the rest.
func writeGrid(t *testing.T, across, down int) {
	t.Helper()
	var vertices, faces, bands strings.Builder
	for i := range across * down {
		x, y := i%across, i/across
		fmt.Fprintln(&vertices, "v", x, y, 0)
		if x < across-1 && y < down-1 {
			fmt.Fprintln(&faces, "f", i+1, i+2, i+across+2, i+across+1)
		}
		switch {
		case x < 2:
			bands.WriteString("left\n")
		case x >= across-2:
			bands.WriteString("@right\n")
		default:
			bands.WriteString("middle\n")
		}
	}
	write(t, "grid.obj", vertices.String()+faces.String())
	write(t, "bands.txt", bands.String())
}

func TestMatrixOfVerticesIsReadByNumPyAndSciPy(t *testing.T) {
	enterFolder(t)
	writeGrid(t, 12, 9)
	for _, flags := range []string{
		"-o exact.npy", "--method graph --float32 -o graph.npy", "--rows 100:200 -o end.npy", "--rows 3:7 --float32 -o part.csv",
		"--max-distance 2.5 -o near.npz", "--max-distance 2.5 --method graph --float32 --rows 5:50 -o part.npz", "--max-distance 2.5 -o near.txt",
	} {
		succeed(t, "matrix grid.obj --vertices "+flags)
	}
	pythontest.Run(t, "-c", `
import numpy as np, scipy.sparse as sparse
i = np.arange(108)
truth = np.hypot(i[:, None] % 12 - i % 12, i[:, None] // 12 - i // 12)
def same(got, want, rtol=1e-9):
    assert got.shape == want.shape
    np.testing.assert_allclose(got, want, rtol=rtol)
same(np.load("exact.npy"), truth)
same(np.load("end.npy"), truth[100:])
same(np.loadtxt("part.csv", delimiter=","), truth[3:7], 1e-7)
same(np.loadtxt("near.txt"), np.where(truth <= 2.5, truth, np.inf))
graph = np.load("graph.npy")
assert graph.dtype == np.float32
assert (graph >= truth * (1 - 1e-7)).all() and (graph - truth).max() < 0.002 * truth.max()
same(graph, graph.T, 2e-7)
for name, want, rtol in ("near.npz", truth, 1e-9), ("part.npz", truth[5:50], 2e-3):
    near = sparse.load_npz(name)
    near.check_format()
    assert near.format == "csr" and near.nnz == (want <= 2.5).sum()
    same(near.toarray(), np.where(want <= 2.5, want, 0), rtol)
`)
}

func TestMeshCommandsChooseTheirMethod(t *testing.T) {
	enterFolder(t)
	writeGrid(t, 40, 40)
	for line, want := range map[string]solver.Method{
		"matrix grid.obj --at edge.txt":                            solver.Exact,
		"matrix grid.obj --at edge.txt --tolerance 0.01":           solver.Graph,
		"matrix grid.obj --at edge.txt --dx 2":                     solver.Refined,
		"matrix grid.obj --vertices --rows 0:1":                    solver.Graph,
		"matrix grid.obj --vertices --rows 0:1 --max-distance 1.5": solver.Exact,
		"sample grid.obj -n 2":                                     solver.Exact,
		"solve grid.obj --source-vertex 0 --max-distance 3":        solver.Exact,
		"solve disk --max-distance 0.5":                            solver.Refined,
	} {
		if succeed(t, line+" --stats stats.json"); readStats(t).Method != want {
			t.Errorf("cphm %s took %s", line, readStats(t).Method)
		}
	}
	if o := succeed(t, "solve grid.obj --source-vertex 0 --method exact --dx 1"); !strings.Contains(o.stderr, "note: ignored --dx") {
		t.Errorf("got %q", o.stderr)
	}
}

func TestMatrixPassesOnTheDoubtsOfAGrid(t *testing.T) {
	at := t.TempDir() + "/at.txt"
	write(t, at, "0 500 0\n0 500 3\n")
	if o := succeed(t, "matrix testdata/faults/coil-on-plate.obj --dx 20 --at "+at); !strings.Contains(o.stderr, "warning:") {
		t.Errorf("got %q with %q", o.stdout, o.stderr)
	}
}

// namedRows returns the numbers of CSV whose rows have these names, and its header.
func namedRows(t *testing.T, text string, names ...string) (rows [][]float64, header string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(records) != len(names)+1 {
		t.Fatalf("%v in %q", err, text)
	}
	for i, record := range records[1:] {
		if record[0] != names[i] {
			t.Errorf("row %d is named %q", i, record[0])
		}
		rows = append(rows, numbers(t, strings.Join(record[1:], " "), " ")...)
	}
	return rows, strings.Join(records[0], "|")
}

func TestMatrixOfRegions(t *testing.T) {
	enterFolder(t)
	writeGrid(t, 9, 3)
	write(t, "ends.txt", strings.Repeat("1\n1\n1\n0\n0\n0\n2\n2\n2\n", 3))
	var within, between float64
	for a := range 9 {
		for b := range 9 {
			within += math.Hypot(float64(a%3-b%3), float64(a/3-b/3)) / 81
			between += math.Hypot(float64(6+a%3-b%3), float64(a/3-b/3)) / 81
		}
	}
	for by, want := range map[string]string{"min": "0 4|4 0", "centre": "0 6|6 0", "mean": fmt.Sprintf("%g %g|%[2]g %[1]g", within, between)} {
		rows, _ := namedRows(t, succeed(t, "matrix grid.obj --regions ends.txt --by "+by).stdout, "1", "2")
		expect(t, rows, want, 1e-6)
	}
	o := succeed(t, "matrix grid.obj --regions bands.txt --exclude bands.txt=left")
	if !strings.Contains(o.stderr, "cut away: left") || !strings.Contains(o.stdout, `"'@right"`) {
		t.Errorf("got %q with %q", o.stdout, o.stderr)
	}
	write(t, "faces.txt", strings.Repeat("1\n0\n0\n2\n2\n3\n3\n3\n", 2))
	rows, _ := namedRows(t, succeed(t, "matrix grid.obj --regions faces.txt").stdout, "1", "2", "3")
	expect(t, rows, "0 2 4|2 0 0|4 0 0", 1e-9)
}

func TestNamesOfPointsReachCSV(t *testing.T) {
	enterFolder(t)
	write(t, "named.csv", "name,x,y,z\n\"tip, left\",0,0,0\n=1+1,2,0,0\n")
	rows, header := namedRows(t, succeed(t, "matrix plate.obj --at named.csv --names").stdout, "tip, left", "'=1+1")
	if expect(t, rows, "0 2|2 0", 1e-9); header != "name|tip, left|'=1+1" {
		t.Errorf("the header is %s", header)
	}
	rows, _ = namedRows(t, succeed(t, "solve plate.obj --source-vertex 0 --method exact --at named.csv --names").stdout, "tip, left", "'=1+1")
	expect(t, rows, "0 0 0 0|2 0 0 2", 1e-9)
}

// cancelling ends a command at its first output.
type cancelling struct {
	cancel context.CancelFunc
	writes int
}

func (c *cancelling) Write(b []byte) (int, error) {
	c.cancel()
	c.writes++
	return len(b), nil
}

func TestAStreamedMatrixStopsWhenInterrupted(t *testing.T) {
	enterFolder(t)
	writeGrid(t, 20, 20)
	ctx, cancel := context.WithCancel(t.Context())
	out := &cancelling{cancel: cancel}
	if code := run(ctx, strings.Fields("matrix grid.obj --vertices --method graph"), out, new(strings.Builder), nil); code != exitInterrupted || out.writes != 1 {
		t.Errorf("exit %d after %d writes", code, out.writes)
	}
}
