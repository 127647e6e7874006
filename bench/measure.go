package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// outcome is one run of a program.
type outcome struct {
	seconds, megabytes float64
	stdout, stderr     string
}

// run times a whole command. GNU time gives its peak memory, which the kernel would mix up with ours.
func (b bench) run(command ...string) outcome {
	memory := filepath.Join(b.scratch, "memory.txt")
	cmd := exec.Command("/usr/bin/time", slices.Concat([]string{"-f", "%M", "-o", memory}, command)...)
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		log.Fatalf("%s: %v\n%s", strings.Join(command, " "), err, &stderr)
	}
	return outcome{time.Since(start).Seconds(), numbers(string(must(os.ReadFile(memory))))[0] * 1024 / 1e6, stdout.String(), stderr.String()}
}

// solved is one run of cphm solve.
type solved struct {
	outcome
	Unknowns float64
	Stages   map[string]float64 `json:"seconds"`
}

// solve returns the median of some runs. The program may begin with env and its settings.
func (b bench) solve(runs int, program string, args ...string) solved {
	stats, all := filepath.Join(b.scratch, "stats.json"), make([]solved, runs)
	for i := range all {
		all[i].outcome = b.run(slices.Concat(strings.Fields(program), []string{"solve", "--stats", stats}, args)...)
		check(json.Unmarshal(must(os.ReadFile(stats)), &all[i]))
	}
	slices.SortFunc(all, func(a, b solved) int { return cmp.Compare(a.seconds, b.seconds) })
	return all[runs/2]
}

func (s solved) String() string {
	text := fmt.Sprintf("%.3g s, %.0f MB, %.0f unknowns (ms:", s.seconds, s.megabytes, s.Unknowns)
	for _, stage := range []string{"surface", "band", "multigrid", "sources", "heat", "poisson", "refine", "check", "mesh", "exact", "graph", "dijkstra", "medium", "eikonal"} {
		if seconds := s.Stages[stage]; seconds > 0 {
			text += fmt.Sprintf(" %s %.0f", stage, 1000*seconds)
		}
	}
	text += ")"
	if check, ok := s.Stages["check"]; ok {
		text += fmt.Sprintf("; the check adds %.0f%%", 100*check/(s.seconds-check))
	}
	return text
}

// peerRun is a peer's times in seconds, and its errors.
type peerRun struct {
	whole, setUp, query float64
	errs                errs
}

// peer prints and returns the medians of a peer's runs on a public mesh.
func (b bench) peer(runs int, title, mesh string, command ...string) peerRun {
	source, exact := b.exact(mesh)
	var run outcome
	var whole, setUp, query []float64
	for range runs {
		run = b.run(append(command, b.mesh(mesh), strconv.Itoa(source))...)
		seconds := numbers(run.stderr)
		whole, setUp, query = append(whole, run.seconds), append(setUp, seconds[0]), append(query, seconds[1])
	}
	p := peerRun{middle(whole), middle(setUp), middle(query), compare(numbers(run.stdout), exact)}
	fmt.Printf("%s: set-up %.0f ms, query %.1f ms, errors %v %%\n", title, 1000*p.setUp, 1000*p.query, p.errs)
	return p
}

func middle(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// timed returns the median seconds of some calls.
func timed(runs int, do func()) float64 {
	all := make([]float64, runs)
	for i := range all {
		start := time.Now()
		do()
		all[i] = time.Since(start).Seconds()
	}
	return middle(all)
}

// numbers returns the words of a text that are numbers.
func numbers(text string) (values []float64) {
	for word := range strings.FieldsSeq(text) {
		if value, err := strconv.ParseFloat(word, 64); err == nil {
			values = append(values, value)
		}
	}
	return values
}

// errs are in percent of the largest exact distance, over the reachable vertices.
type errs struct{ mean, max float64 }

func (e errs) String() string { return fmt.Sprintf("%.3f / %.2f", e.mean, e.max) }

func (e errs) worse(other errs) errs { return errs{max(e.mean, other.mean), max(e.max, other.max)} }

func compare(got, exact []float64) (e errs) {
	var count, largest float64
	for i, want := range exact {
		if !math.IsInf(want, 1) {
			miss := math.Abs(got[i] - want)
			e, count, largest = errs{e.mean + miss, max(e.max, miss)}, count+1, max(largest, want)
		}
	}
	return errs{100 * e.mean / count / largest, 100 * e.max / largest}
}

// exact returns the exact distances that come with a mesh, and their source.
func (b bench) exact(name string) (source int, distances []float64) {
	text := must(os.ReadFile(b.mesh(strings.TrimSuffix(name, filepath.Ext(name)) + ".exact.txt")))
	_, values, _ := strings.Cut(string(text), "\n")
	distances = numbers(values)
	return slices.Index(distances, 0), distances
}
