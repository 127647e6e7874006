// Package meshtest measures meshes, for the tests of the packages that make them.
package meshtest

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Topology is what a mesh is, whatever its shape.
type Topology struct {
	Parts      int
	Euler      int // vertices − edges + faces
	Boundaries int // connected pieces of the boundary
	Crowded    int // edges with more than two faces
}

// Survey describes a mesh.
type Survey struct {
	Topology
	Area, BoundaryLength float64
	Shortest, Longest    float64 // of the edges
	Sharpest             float64 // of the corners, in degrees
}

// Measure surveys a mesh. Vertices that are in no face do not count.
func Measure(vertices []r3.Vec, faces [][3]int32) Survey {
	s := Survey{Shortest: math.Inf(1), Sharpest: 180}
	uses := map[[2]int32]int{}
	for _, f := range faces {
		s.Area += r3.Norm(r3.Triangle{vertices[f[0]], vertices[f[1]], vertices[f[2]]}.Normal()) / 2
		for k, a := range f {
			b, c := f[(k+1)%3], f[(k+2)%3]
			uses[[2]int32{min(a, b), max(a, b)}]++
			cos := r3.Cos(r3.Sub(vertices[b], vertices[a]), r3.Sub(vertices[c], vertices[a]))
			s.Sharpest = min(s.Sharpest, math.Acos(max(-1, min(1, cos)))*180/math.Pi)
		}
	}
	all, boundaries := graph{}, graph{}
	for e, n := range uses {
		length := r3.Norm(r3.Sub(vertices[e[0]], vertices[e[1]]))
		s.Shortest, s.Longest = min(s.Shortest, length), max(s.Longest, length)
		all.link(e)
		if n == 1 {
			boundaries.link(e)
			s.BoundaryLength += length
		} else if n > 2 {
			s.Crowded++
		}
	}
	s.Parts, s.Boundaries, s.Euler = all.pieces(), boundaries.pieces(), len(all)-len(uses)+len(faces)
	return s
}

type graph map[int32][]int32

func (g graph) link(e [2]int32) {
	g[e[0]] = append(g[e[0]], e[1])
	g[e[1]] = append(g[e[1]], e[0])
}

func (g graph) pieces() int {
	seen, count := map[int32]bool{}, 0
	for start := range g {
		if seen[start] {
			continue
		}
		count++
		for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
			if v := queue[0]; !seen[v] {
				seen[v] = true
				queue = append(queue, g[v]...)
			}
		}
	}
	return count
}
