package main

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/cphm-go/cphm/solver"
)

// unzipCortex returns the path of the cortex as plain GIFTI.
func (b bench) unzipCortex() string {
	path := filepath.Join(b.scratch, "cortex.surf.gii")
	check(os.WriteFile(path, must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile(b.cortex))))))), 0o666))
	return path
}

// neighbours finds the pairs within 6 mm, beside Workbench's smoothing at σ = 2 mm, which finds the same pairs.
func (b bench) neighbours() {
	const runs = 9
	defer b.removeScratch("cortex.*")
	path, values := b.unzipCortex(), filepath.Join(b.scratch, "cortex.func.gii")
	b.run(b.cphm, "solve", path, "--source-vertex", "0", "-o", values)
	peer, ours := math.Inf(1), math.Inf(1)
	for range runs {
		peer = min(peer, b.run("wb_command", "-metric-smoothing", path, values, "2", filepath.Join(b.scratch, "cortex.smooth.func.gii")).seconds)
		ours = min(ours, b.run(b.cphm, "matrix", path, "--vertices", "--max-distance", "6", "-o", filepath.Join(b.scratch, "cortex.npz")).seconds)
	}
	fmt.Printf("Neighbours within 6 mm take %.0f ms, or %.2f of Workbench's %.0f ms.\n", 1000*ours, ours/peer, 1000*peer)
}

// allPairs makes a cortex's whole matrix, beside Connectome Workbench.
func (b bench) allPairs() {
	defer b.removeScratch("cortex.*")
	path, ourFile, peerFile := b.unzipCortex(), filepath.Join(b.scratch, "cortex.npy"), filepath.Join(b.scratch, "cortex.dconn.nii")
	mesh := open(path)
	exact, n := setUp(mesh, solver.Options{Method: solver.Exact}), len(mesh.Vertices())
	measure := func(title, file string, command ...string) (float64, errs) {
		run := b.run(append(command, file)...)
		matrix, worst, meanSum := readMatrix(file, n), errs{}, 0.0
		check(os.Remove(file))
		const rows = 20
		for k := range rows {
			row := make([]float64, n)
			for j := range row {
				row[j] = matrix(k*n/rows, j)
			}
			e := compare(row, distancesFrom(exact, k*n/rows))
			worst, meanSum = worst.worse(e), meanSum+e.mean
		}
		e := errs{meanSum / rows, worst.max}
		fmt.Printf("%s: %.3g s, %.0f MB, errors %v %%, asymmetry %.2g\n", title, run.seconds, run.megabytes, e, asymmetry(matrix, n))
		return run.seconds, e
	}
	peerSeconds, peer := measure("Workbench", peerFile, "wb_command", "-surface-geodesic-distance-all-to-all", path)
	seconds, ours := measure("ours", ourFile, b.cphm, "matrix", path, "--vertices", "--float32", "-o")
	fmt.Printf("On %d vertices we are %.1f times as fast, with a %.0fth of the mean error.\n", n, peerSeconds/seconds, peer.mean/ours.mean)
	disk := b.run("dd", "if=/dev/zero", "of="+ourFile, fmt.Sprint("bs=", 4*n), fmt.Sprint("count=", n), "conv=fsync").seconds
	fmt.Printf("The disk takes %.3g s for a file of that size.\n", disk)
}

// readMatrix reads the n × n float32 that end a file, as they do both NumPy's and CIFTI's.
func readMatrix(path string, n int) func(i, j int) float64 {
	data := must(os.ReadFile(path))
	data = data[len(data)-4*n*n:]
	return func(i, j int) float64 {
		return float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*(i*n+j):])))
	}
}

// asymmetry returns the largest relative difference between an entry and its mirror image.
func asymmetry(matrix func(i, j int) float64, n int) (most float64) {
	for i := range n {
		for j := range i {
			most = max(most, math.Abs(matrix(i, j)/matrix(j, i)-1))
		}
	}
	return most
}
