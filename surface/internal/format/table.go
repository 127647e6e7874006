package format

import (
	"bytes"
	"context"
	"fmt"
	"regexp"

	"gonum.org/v1/gonum/spatial/r3"
)

// Python and Mathematica print a list of points on one line.
var (
	nestedList   = regexp.MustCompile(`^\s*[\[({]\s*[\[({]`)
	betweenLists = regexp.MustCompile(`[\])}], *[\[({]`)
)

// readTable reads XYZ, CSV, PTS and their like: a point a row.
func readTable(ctx context.Context, text []byte) (*Content, error) {
	if nestedList.Match(text[:min(len(text), 16)]) {
		text = betweenLists.ReplaceAll(text, []byte("\n"))
	}
	l, err := findLayout(text)
	if err != nil {
		return nil, err
	}
	all := split(text, l.start)
	points, normals := make([][]r3.Vec, len(all)), make([][]r3.Vec, len(all))
	err = all.scan(ctx, func(i int, s *scanner) { points[i], normals[i] = l.readRows(s) })
	if err != nil {
		return nil, err
	}
	content := &Content{Vertices: concat(points), Normals: concat(normals), Numbered: l.numbered}
	if l.numbered {
		content.Notes = append(content.Notes, "ignored the first column, which counts the rows")
	}
	if found := len(content.Vertices); found < l.count {
		content.Notes = append(content.Notes, fmt.Sprintf("the file counts %d points but holds %d, and may be cut short", l.count, found))
	}
	return content, checkCount(len(content.Vertices), maxVertices, "points")
}

func (l layout) readRows(s *scanner) (points, normals []r3.Vec) {
	points = make([]r3.Vec, 0, s.records())
	var row [][]byte
	for line, ok := s.row(); ok; line, ok = s.row() {
		row = l.cells(line, row)
		// PTS has a count before each scan, and joined tables repeat their header.
		if isComment(line) || l.count > 0 && rowCount(row) > 0 || bytes.Equal(trim(line), l.header) {
			continue
		}
		p := l.point.read(row, s)
		s.fail(checkPoint(p))
		points = append(points, p)
		if l.normal != absent {
			normals = append(normals, l.normal.read(row, s))
		}
	}
	return points, normals
}
