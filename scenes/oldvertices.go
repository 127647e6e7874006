package scenes

import (
	"archive/zip"
	"bytes"
	_ "embed"
	"encoding/binary"
	"fmt"
	"io/fs"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/solver"
)

// oldVertices has the vertices of each built-in surface of release 9f4f196, as triples of little-endian float32.
// Smooth surfaces are now meshed differently, so a vertex number in a scene of version 1 or 2 means another place.
//
//go:embed oldvertices.zip
var oldVertices []byte

var volumeName = regexp.MustCompile(`(?i)\.(nii|hdr|img|nrrd|nhdr|mgh|mgz|mrc|map|ccp4|rec|npy)(\.gz)?$`)

// usesOwnVertices reports whether a source may be a vertex of a mesh that CPHM makes itself. It does not read the file.
func (s Scene) usesOwnVertices() bool {
	mayBeSmooth := s.Surface.File == "" || volumeName.MatchString(s.Surface.File)
	return mayBeSmooth && slices.ContainsFunc(s.Sources, func(source Source) bool { return source.Vertex != nil })
}

// migrateVertices replaces the vertex sources of an old scene by the points that they were, and marks those that it cannot.
func (s *Scene) migrateVertices() error {
	if !s.usesOwnVertices() {
		return nil
	}
	archive, err := zip.NewReader(bytes.NewReader(oldVertices), int64(len(oldVertices)))
	if err != nil {
		return err
	}
	data, _ := fs.ReadFile(archive, s.Surface.Builtin) // none, unless it is one of those built-in surfaces
	for i, source := range s.Sources {
		var p [3]float32
		switch size := binary.Size(p); {
		case source.Vertex == nil:
		case data == nil:
			s.Sources[i].isOldVertex = true
		case *source.Vertex >= len(data)/size:
			return fmt.Errorf("there is no vertex %d: in a scene of this version, the surface has vertices 0 to %d", *source.Vertex, len(data)/size-1)
		default:
			if _, err := binary.Decode(data[*source.Vertex*size:], binary.LittleEndian, &p); err != nil {
				return err
			}
			s.Sources[i] = PointSource(r3.Vec{X: float64(p[0]), Y: float64(p[1]), Z: float64(p[2])}).After(source.Start)
		}
	}
	return nil
}

// oldVertexWarnings says that a source may have moved since its scene was saved.
func (r *Result) oldVertexWarnings() []solver.Note {
	i := slices.IndexFunc(r.Scene.Sources, func(source Source) bool { return source.isOldVertex })
	if on := r.opened.prepared.Shape(); i < 0 || !on.Base().IsSmooth() || on.Origin().Cloud {
		return nil
	}
	return []solver.Note{note.Warningf(note.Sources, "source %d is a vertex number from an earlier release, which meshed this surface differently, "+
		"so it may have moved; give it as a point", i)}
}
