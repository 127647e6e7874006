package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
)

var (
	esriKeys   = strings.Fields("ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value")
	isESRIGrid = opensWith(`(?:#[^\n]*\n\s*)*(?:` + strings.Join(esriKeys, "|") + `)[ \t]+\S+\s+(?:` + strings.Join(esriKeys, "|") + `)[ \t]`)
)

// readESRIGrid reads an ASCII raster: a header of keys and values, and then the heights, row by row from the north.
func readESRIGrid(ctx context.Context, f *file) (*Content, error) {
	text := f.text()
	header, start, err := readESRIHeader(text)
	if err != nil {
		return nil, err
	}
	columns, rows := header["ncols"], header["nrows"]
	spacing := r2.Vec{X: cmp.Or(header["cellsize"], header["dx"]), Y: cmp.Or(header["cellsize"], header["dy"])}
	if !(min(columns, rows) >= 1 && columns*rows <= maxVertices && columns == math.Trunc(columns) && rows == math.Trunc(rows)) {
		return nil, fmt.Errorf("the header must give ncols and nrows as whole numbers, with at most %d cells in all", int(maxVertices))
	}
	if !(min(spacing.X, spacing.Y) > 0) {
		return nil, errors.New("the header must give a cellsize above 0")
	}
	all := split(text, start)
	parts := make([][]float64, len(all))
	err = all.scan(ctx, func(i int, s *scanner) {
		for s.nextLine() {
			for s.err == nil && s.more() {
				word := s.word()
				z, ok := parseNumber(word)
				if !ok {
					s.expected("a height", word)
				}
				parts[i] = append(parts[i], z)
			}
		}
	})
	values := slices.Concat(parts...)
	if want := int(columns * rows); err == nil && len(values) != want {
		err = fmt.Errorf("the header promises %g × %g heights, which is %d, but the file holds %d; export it again", columns, rows, want, len(values))
	}
	if err != nil {
		return nil, err
	}
	if none, ok := header["nodata_value"]; ok {
		for i, z := range values {
			if z == none {
				values[i] = math.NaN()
			}
		}
	}
	// A height is that of the middle of its cell.
	middle := func(axis string, step float64) float64 {
		if corner, ok := header[axis+"llcorner"]; ok {
			return corner + step/2
		}
		return header[axis+"llcenter"]
	}
	origin := r2.Vec{X: middle("x", spacing.X), Y: middle("y", spacing.Y) + (rows-1)*spacing.Y}
	return heights([2]int{int(rows), int(columns)}, values, origin, r2.Vec{Y: -spacing.Y}, r2.Vec{X: spacing.X})
}

// readESRIHeader returns the header's values by their keys in lower case, and where the heights start.
func readESRIHeader(text []byte) (header map[string]float64, start int, _ error) {
	header = map[string]float64{}
	s := scanner{text: text}
	for s.nextLine() {
		key := string(bytes.ToLower(s.word()))
		if !slices.Contains(esriKeys, key) {
			break
		}
		s.more()
		word := s.word()
		value, ok := parseNumber(word)
		if !ok {
			s.expected("the number for "+key, word)
		}
		header[key], start = value, lineEnd(text, s.pos)
	}
	return header, start, s.err
}
