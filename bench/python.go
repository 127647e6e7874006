package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"strconv"

	"github.com/cphm-go/cphm/solver"
)

const pythonPackage = "bench/peers/python_package.py"

func (b bench) inPython(args ...string) *exec.Cmd {
	cmd := exec.Command(b.python, append([]string{pythonPackage}, args...)...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "PYTHONPATH=python/src", "CPHM_PROGRESS=0"), os.Stderr
	return cmd
}

// pythonSpeed times the Python package beside its peers, and then beside the library.
func (b bench) pythonSpeed() {
	const name, rounds, solves = "bunny.ply", 41, 11
	source, _ := b.exact(name)
	fmt.Printf("%s", must(b.inPython("peers", b.mesh(name), strconv.Itoa(source), b.cortex).Output()))

	// The two take turns, since the machine's speed drifts by more than they differ.
	cmd := b.inPython("repeat", b.mesh(name), strconv.Itoa(source))
	turn, answers := must(cmd.StdinPipe()), bufio.NewReader(must(cmd.StdoutPipe()))
	check(cmd.Start())
	s := setUp(b.open(name), solver.Options{Method: solver.Graph})
	var inGo, inPython, extra []float64
	for range rounds {
		must(fmt.Fprintln(turn, solves))
		python := numbers(must(answers.ReadString('\n')))[0]
		own := timed(solves, func() { distancesFrom(s, source) })
		inGo, inPython, extra = append(inGo, own), append(inPython, python), append(extra, python-own)
	}
	check(turn.Close())
	check(cmd.Wait())
	fmt.Printf("\nA repeated graph solve takes %.2f ms in Go and %.2f ms from Python; in turns, Python's costs %.2f ms more\n",
		1000*middle(inGo), 1000*middle(inPython), 1000*middle(extra))
}
