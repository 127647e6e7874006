package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// Python and Mathematica print a list of points on one line.
var (
	nestedList   = regexp.MustCompile(`^\s*[\[({]\s*[\[({]`)
	betweenLists = regexp.MustCompile(`[\])}], *[\[({]`)
)

// isTable takes any plain text. It also takes text with colour codes or NULs, so that they are named as the fault.
func isTable(h *head) bool {
	if !h.binary {
		return h.isPlainText()
	}
	digits := 0
	for _, c := range h.decoded {
		if isControl(c) && c != 0 && c != escape {
			return false
		} else if c-'0' < 10 {
			digits++
		}
	}
	return 10*digits > len(h.decoded)-bytes.Count(h.decoded, []byte{0}) && refuseForeign(h) == nil
}

const escape = 0x1b

func checkControls(text []byte) error {
	s := scanner{text: text}
	if s.pos = bytes.IndexByte(text, escape); s.pos >= 0 {
		s.fail(errors.New("the table has a terminal's colour codes (escape sequences) in it; save it again with colour turned off"))
	}
	if s.pos = bytes.IndexByte(text, 0); s.pos >= 0 {
		s.fail(errors.New("the table has NUL bytes in it, as after a crash or a mix of encodings; remove them, or save it again as UTF-8"))
	}
	return s.err
}

// readTable reads XYZ, CSV, PTS and their like: a point a row.
func readTable(ctx context.Context, f *file) (*Content, error) {
	text := f.text()
	if err := checkControls(text); err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, errEmpty
	}
	if f.purpose == forData {
		return readValues(ctx, text)
	}
	if kind := notPoints[strings.ToLower(filepath.Ext(f.path))]; kind != "" {
		return nil, fmt.Errorf("this is %s, and not a list of points; give the surface as %s", kind, supported)
	}
	if nestedList.Match(text[:min(len(text), 16)]) {
		text = betweenLists.ReplaceAll(text, []byte("\n"))
	}
	l, err := findLayout(text)
	if err != nil {
		return nil, err
	}
	if l.numbers == 2 && f.purpose != forSurface { // x and y over terrain, or u and v
		l.point[2] = -1
	}
	content, totals, err := l.readPoints(ctx, text)
	if err != nil && f.purpose == forSurface && ctx.Err() == nil {
		l.allowsHoles = true
		if grid, _, gridErr := l.readPoints(ctx, text); gridErr == nil && grid.findLattice() {
			return grid, nil
		}
	}
	if err != nil {
		return nil, err
	}
	if f.purpose == forSurface {
		content.findLattice()
	}
	if content.Lattice == nil && areFaces(content.Vertices) {
		return nil, errors.New("the rows are not points but the corners of triangles, as in a list of faces; save them with their vertices, as a mesh")
	}
	if f.purpose == forNames {
		if content.Names, err = l.readNames(text); err != nil {
			return nil, err
		}
	}
	if totals > 0 {
		content.note("ignored rows of totals (%d)", totals)
	}
	if l.numbered {
		content.Notes = append(content.Notes, "ignored the first column, which counts the rows")
	}
	if found := len(content.Vertices); found < l.count {
		content.Notes = append(content.Notes, fmt.Sprintf("the file counts %d points but holds %d, and may be cut short", l.count, found))
	}
	return content, checkCount(len(content.Vertices), maxVertices, "points")
}

// readPoints also counts the rows of totals that it leaves out.
func (l layout) readPoints(ctx context.Context, text []byte) (*Content, int, error) {
	all := split(text, l.start)
	points, normals := make([][]r3.Vec, len(all)), make([][]r3.Vec, len(all))
	totals := make([]int, len(all))
	err := all.scan(ctx, func(i int, s *scanner) { points[i], normals[i], totals[i] = l.readRows(s) })
	return &Content{Vertices: concat(points), Normals: concat(normals), Numbered: l.numbered, LacksZ: l.point[2] < 0}, sum(totals), err
}

// notPoints has the extensions of tables that a mesher writes beside its points. Their rows could pass for coordinates.
var notPoints = map[string]string{
	".elem": "openCARP's list of elements", ".lon": "openCARP's list of fibres", ".vtx": "openCARP's list of vertex numbers",
	".ele": "TetGen's list of elements", ".face": "TetGen's list of faces", ".edge": "TetGen's list of edges", ".neigh": "TetGen's list of neighbours",
}

// areFaces reports whether some rows are triangles: three different indices each, with most pairs of them in exactly two rows.
// The whole coordinates of voxels are not, for some of those are equal, and their pairs are shared by any number.
func areFaces(rows []r3.Vec) bool {
	const fewestRows = 20
	if len(rows) < fewestRows || slices.ContainsFunc(rows, func(p r3.Vec) bool {
		return p != r3.Vec{X: math.Trunc(p.X), Y: math.Trunc(p.Y), Z: math.Trunc(p.Z)} || p.X == p.Y || p.Y == p.Z || p.Z == p.X ||
			min(p.X, p.Y, p.Z) < 0 || max(p.X, p.Y, p.Z) > float64(3*len(rows))
	}) {
		return false
	}
	sides, indices, shared := map[[2]float64]int{}, map[float64]bool{}, 0
	for _, p := range rows {
		for _, side := range [3][2]float64{{p.X, p.Y}, {p.Y, p.Z}, {p.Z, p.X}} {
			sides[[2]float64{min(side[0], side[1]), max(side[0], side[1])}]++
			indices[side[0]] = true
		}
	}
	for _, count := range sides {
		if count == 2 {
			shared++
		}
	}
	return 4*shared > 3*len(sides) && 3*len(indices) > len(rows)
}

// isPoint tells a point from the other lines among them. PTS has a count before each scan, and joined tables repeat their header.
func (l layout) isPoint(line []byte, row [][]byte) bool {
	return !l.isComment(line) && (l.count <= 0 || rowCount(row) <= 0) && !bytes.Equal(trim(line), l.header) && !isTotal(line)
}

func (l layout) readRows(s *scanner) (points, normals []r3.Vec, totals int) {
	points = make([]r3.Vec, 0, s.records())
	var row [][]byte
	for line, ok := s.row(); ok; line, ok = s.row() {
		if row = l.cells(line, row); !l.isPoint(line, row) {
			if !isComment(line) && isTotal(line) {
				totals++
			}
			continue
		}
		p := l.point.read(row, s)
		if !l.allowsHoles || !math.IsNaN(p.Z) || checkPoint(r3.Vec{X: p.X, Y: p.Y}) != nil {
			s.fail(checkPoint(p))
		}
		points = append(points, p)
		if l.normal != absent {
			normals = append(normals, l.normal.read(row, s))
		}
	}
	return points, normals, totals
}
