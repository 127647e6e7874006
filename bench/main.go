// Command bench measures cphm beside its peers, in one run. `make bench` and `make accuracy` build what it needs.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
)

// bench is where things are.
type bench struct {
	cphm, portable, release, cgal, python string // programs
	meshes, cortex                        string // the folder of public meshes, and a GIFTI file
	scratch                               string
}

func main() {
	log.SetFlags(0)
	tools := flag.String("tools", ".tools", "the folder with cphm-purego, cphm-release, cgal_reference and the Python of the peers")
	meshes := flag.String("meshes", "../shared/meshes", "the folder with the public meshes")
	cortex := flag.String("cortex", "../shared/data/brain/fsa5_pial_left.gii.gz", "a small cortex, as gzipped GIFTI")
	only := flag.String("only", "", "run only the parts whose names match this pattern")
	flag.Parse()
	pattern, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	tool := func(name string) string { return filepath.Join(*tools, name) }
	b := bench{"./cphm", tool("cphm-purego"), tool("cphm-release"), tool("cgal_reference"), tool("peers/bin/python"), *meshes, *cortex, *tools}
	public := b.mesh("best_peer.csv")
	for _, part := range []struct {
		name, needs string // needs is a file
		run         func()
	}{
		{"speed/direct", "", b.direct},
		{"speed/scaling", "", b.scaling},
		{"speed/cores", "", b.cores},
		{"speed/bunny", public, b.bunny},
		{"speed/release", public, b.besideRelease},
		{"speed/exact", public, b.exactSpeed},
		{"speed/graph", public, b.graphSpeed},
		{"speed/tape", public, b.tapeSpeed},
		{"speed/python", public, b.pythonSpeed},
		{"speed/growth", "", b.graphGrowth},
		{"speed/cortex", b.cortex, b.allPairs},
		{"speed/neighbours", b.cortex, b.neighbours},
		{"speed/tenfold/grid", "", func() { b.tenfold(flatGrid) }},
		{"speed/tenfold/scan", public, func() { b.tenfold(b.scanPart) }},
		{"speed/tenfold/cad", "", func() { b.tenfold(can) }},
		{"speed/stops", "", b.stops},
		{"speed/fields", "", func() { b.fields(3) }},
		{"speed/large", public, b.large},
		{"accuracy/smooth", "", b.smooth},
		{"accuracy/meshes", public, b.accuracy},
		{"accuracy/gallery", public, b.gallery},
		{"accuracy/exact", public, b.meshMethods},
		{"accuracy/defaults", public, b.defaults},
		{"accuracy/fields", "", func() { b.fields(1) }},
	} {
		if !pattern.MatchString(part.name) {
			continue
		}
		fmt.Printf("\n## %s\n\n", part.name)
		if _, err := os.Stat(part.needs); part.needs != "" && err != nil {
			fmt.Printf("Skipped: %s is missing.\n", part.needs)
		} else {
			part.run()
		}
	}
}

func (b bench) mesh(name string) string { return filepath.Join(b.meshes, name) }

// must ends the run on an error.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
