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
	cphm, portable, cgal string // programs
	meshes, scratch      string // folders
}

func main() {
	log.SetFlags(0)
	tools := flag.String("tools", ".tools", "the folder with cphm-purego and cgal_reference")
	meshes := flag.String("meshes", "../shared/meshes", "the folder with the public meshes")
	only := flag.String("only", "", "run only the parts whose names match this pattern")
	flag.Parse()
	pattern, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	b := bench{"./cphm", filepath.Join(*tools, "cphm-purego"), filepath.Join(*tools, "cgal_reference"), *meshes, *tools}
	_, noMeshes := os.Stat(b.mesh("best_peer.csv"))
	for _, part := range []struct {
		name        string
		needsMeshes bool
		run         func()
	}{
		{"speed/direct", false, b.direct},
		{"speed/scaling", false, b.scaling},
		{"speed/cores", false, b.cores},
		{"speed/bunny", true, b.bunny},
		{"speed/large", true, b.large},
		{"accuracy/meshes", true, b.accuracy},
		{"accuracy/gallery", true, b.gallery},
	} {
		if !pattern.MatchString(part.name) {
			continue
		}
		if fmt.Printf("\n## %s\n\n", part.name); part.needsMeshes && noMeshes != nil {
			fmt.Printf("Skipped: %s does not hold the public meshes.\n", b.meshes)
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
