package format

import (
	"bytes"
	"cmp"
	"context"
	"path/filepath"
	"regexp"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// FreeSurfer's binary files are big-endian. Its surfaces are kept in their own
// coordinates, which are not moved to the scanner's.
const (
	triangleMagic  = "\xff\xff\xfe"
	quadMagic      = "\xff\xff\xff" // also that of curv files
	floatQuadMagic = "\xff\xff\xfd"
)

// newFreeSurfer tells the hemisphere and the kind of surface as FreeSurfer does, by the file's name.
func newFreeSurfer(f *file) *Content {
	name := filepath.Base(f.path)
	prefix, _, _ := strings.Cut(name, ".")
	structure := map[string]string{"lh": "CortexLeft", "rh": "CortexRight"}[prefix]
	return &Content{File: shape.File{Units: "mm", Space: shape.RAS, Structure: structure, IsDeformed: deformed.MatchString(name)}}
}

// deformed matches the name or the GIFTI type of a surface whose vertices are far from their anatomical places.
var deformed = regexp.MustCompile(`(?i)infl|spher|flat|ellipsoid`)

// volumeCentre matches the c_ras among the tags that follow a surface's faces, if they are marked as valid.
var volumeCentre = regexp.MustCompile(`(?s)valid = 1.*?c_?ras\s*=([^\n]*)`)

// toVector returns the three numbers of some text, or else zero.
func toVector(text []byte) r3.Vec {
	n, err := wordsToNumbers(text)
	if err != nil || len(n) != 3 || !vec.Finite(n[0]+n[1]+n[2]) {
		return r3.Vec{}
	}
	return r3.Vec{X: n[0], Y: n[1], Z: n[2]}
}

func readFreeSurferTriangles(_ context.Context, f *file) (*Content, error) {
	// A line says who made the file, and as a rule an empty one follows.
	in := cursor{data: bytes.TrimPrefix(f.data[lineEnd(f.data, len(triangleMagic)):], []byte("\n")), bigEndian: true}
	vertices, faces := in.whole(int32Type), in.whole(int32Type)
	coordinates, corners := in.tuples(float32Type, vertices, 3, "vertices"), in.tuples(int32Type, faces, 3, "triangles")
	c := newFreeSurfer(f)
	const inScannerSpace = "\x00\x00\x00\x02\x00\x00\x00\x01" // the tag useRealRAS, set
	if tags := volumeCentre.FindSubmatch(in.data); tags != nil && !bytes.HasPrefix(in.data, []byte(inScannerSpace)) {
		c.File.ToScanner = toVector(tags[1])
	}
	return c, cmp.Or(in.err, c.setMesh(coordinates, corners))
}

func isQuadSurface(h *head) bool { return startsWith(quadMagic)(h) || startsWith(floatQuadMagic)(h) }

func readFreeSurferQuads(_ context.Context, f *file) (*Content, error) {
	in := cursor{data: f.data[len(quadMagic):], bigEndian: true}
	int24 := func() int { return in.whole(uint8Type)<<16 | in.whole(uint16Type) }
	vertices, quads := int24(), int24()
	t, unit := float32Type, 1.0
	if bytes.HasPrefix(f.data, []byte(quadMagic)) {
		t, unit = int16Type, 100
	}
	coordinates := in.tuples(t, vertices, 3, "vertices")
	for i := range coordinates {
		coordinates[i] /= unit
	}
	var corners []float64
	for in.data = in.take(quads, 4*3, "quadrilaterals"); len(in.data) > 0; {
		a, b, c, d := float64(int24()), float64(int24()), float64(int24()), float64(int24())
		if int(a)%2 == 0 { // the diagonal that nibabel and MNE choose
			corners = append(corners, a, b, d, c, d, b)
		} else {
			corners = append(corners, a, b, c, a, c, d)
		}
	}
	c := newFreeSurfer(f)
	return c, cmp.Or(in.err, c.setMesh(coordinates, corners))
}

// readFreeSurferText reads the .asc files of mris_convert, whose lines each end in a flag.
func readFreeSurferText(_ context.Context, f *file) (*Content, error) {
	s := scanner{text: f.text()}
	s.nextLine()
	vertices, faces := s.count(), s.count()
	rows := func(count int, things string) (numbers []float64) {
		for i := 0; i < count && s.err == nil; i++ {
			if !s.nextLine() {
				s.fail(cutShort(count, i, things))
			}
			numbers = append(numbers, s.number(), s.number(), s.number())
			s.number()
		}
		return numbers
	}
	coordinates, corners := rows(vertices, "vertices"), rows(faces, "triangles")
	c := newFreeSurfer(f)
	return c, cmp.Or(s.err, c.setMesh(coordinates, corners))
}
