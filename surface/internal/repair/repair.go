// Package repair turns faces as files have them into a mesh whose faces share an
// edge, by index, wherever the surface is meant to be joined.
//
// Only open edges and their vertices are joined to anything, unless a gap to
// bridge is given. So a sound mesh passes unchanged, and closed parts stay apart.
package repair

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
)

// chunk is the size of one piece of parallel work.
const chunk = 1 << 13

// Input is a mesh with finite vertices, and indices within range.
type Input struct {
	Vertices  []r3.Vec   // left as they are
	Triangles [][3]int32 // overwritten
	Polygons  [][]int32
	Gap       float64 // gaps up to this wide are bridged
	KeepCuts  bool    // only separate triangles, as STL has, are welded, and only at equal corners
}

// Mesh is a repaired mesh. All its vertices are in use, and no edge has zero length.
type Mesh struct {
	Vertices []r3.Vec
	Faces    [][3]int32
	VertexOf []int32 // for each vertex of the input; -1 if it is in no face
	// InputFace is the input's face that each face is a piece of, or -1 for a bridge. Triangles count before polygons.
	InputFace []int32
	Notes     []string
	Warnings  []string
}

// mender is a mesh under repair.
type mender struct {
	Mesh
	tolerance *tolerance
	isBank    []bool // by face: it has an open edge, in the round of stitching that is under way
	crowded   bool   // some open edges were left, to save time
	tally     struct{ welded, cracks, stitched, bridged, repeated, flat, unused int }
}

// Mend repairs a mesh.
func Mend(ctx context.Context, in Input) (*Mesh, error) {
	faces, err := triangulate(ctx, in.Triangles, in.Polygons, in.Vertices)
	if err != nil {
		return nil, err
	}
	m := &mender{Mesh: Mesh{Vertices: slices.Clip(in.Vertices), Faces: faces, VertexOf: upTo(len(in.Vertices))}}
	m.InputFace = inputFaces(len(in.Triangles), in.Polygons, len(faces))
	wasOpen := (!in.KeepCuts || m.isSeparate()) && m.weldEqual()
	m.tally.flat, m.tally.repeated = m.dropDegenerate()
	m.dropUnused()
	if in.KeepCuts {
		m.dropLooseSlivers()
	} else if wasOpen || m.tally.flat+m.tally.repeated > 0 || in.Gap > 0 {
		if err := m.join(ctx, len(in.Triangles)+len(in.Polygons), in.Gap); err != nil {
			return nil, err
		}
	}
	if len(m.Faces) == 0 {
		return nil, errors.New("the mesh has no area: all its faces are lines or points; check how it was exported")
	}
	m.dropUnused()
	m.writeNotes()
	return &m.Mesh, ctx.Err()
}

// join closes cracks, and then bridges gaps.
func (m *mender) join(ctx context.Context, inputFaces int, gap float64) (err error) {
	loose, count := m.looseVertices()
	if count == 0 && gap == 0 {
		return nil
	}
	m.tolerance = m.newTolerance(inputFaces, gap)
	if err := m.weldNear(ctx, loose); err != nil {
		return err
	}
	if m.tally.stitched, err = m.stitch(ctx, m.dropLooseSlivers()); err != nil || gap == 0 || len(m.Faces) == 0 {
		return err
	}
	return m.bridgeGaps(ctx, gap)
}

func (m *mender) writeNotes() {
	for _, v := range m.VertexOf {
		if v < 0 {
			m.tally.unused++
		}
	}
	t := m.tally
	m.note("repaired the mesh: ",
		counted(t.welded, "welded %d repeated vertex", "welded %d repeated vertices"),
		counted(t.cracks, "closed a crack at %d vertex", "closed cracks at %d vertices"),
		counted(t.stitched, "joined %d open edge to the faces it lies on", "joined %d open edges to the faces they lie on"),
		counted(t.bridged, "bridged a gap along %d edge", "bridged gaps along %d edges"))
	m.note("ignored ",
		counted(t.repeated, "%d repeated face", "%d repeated faces"),
		counted(t.flat, "%d face of no area", "%d faces of no area"),
		counted(t.unused, "%d vertex that is in no face", "%d vertices that are in no face"))
	if m.crowded {
		m.Warnings = append(m.Warnings, "so many loose faces cross or overlap that some open edges were not joined to the faces they may lie on; "+
			"distances there may be too long")
	}
}

func (m *mender) note(opening string, clauses ...string) {
	if clauses = slices.DeleteFunc(clauses, func(c string) bool { return c == "" }); len(clauses) > 0 {
		m.Notes = append(m.Notes, opening+strings.Join(clauses, ", "))
	}
}

func counted(n int, one, many string) string {
	switch n {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf(one, n)
	}
	return fmt.Sprintf(many, n)
}

func upTo(n int) []int32 {
	indices := hugepage.Make[int32](n)
	for i := range indices {
		indices[i] = int32(i)
	}
	return indices
}

func (m *mender) triangle(f [3]int32) triangle {
	return triangle{m.Vertices[f[0]], m.Vertices[f[1]], m.Vertices[f[2]]}
}
