package format

import (
	"bytes"
	"cmp"
	"context"
	"sync/atomic"

	"github.com/cphm-go/cphm/internal/sys/parallel"
)

// pieces are scanners of successive runs of whole lines, which can work at the same time.
type pieces []scanner

// pieceSize is a variable so that tests can cut small files into many pieces.
var pieceSize = 256 << 10

// split cuts the text from start on into pieces.
func split(text []byte, start int) pieces {
	var all pieces
	for start < len(text) {
		end := lineEnd(text, min(start+pieceSize, len(text)))
		for end < len(text) && continues(text[start:end]) {
			end = lineEnd(text, end)
		}
		all = append(all, scanner{text: text[:end], pos: start})
		start = end
	}
	return all
}

// continues reports whether the last of some lines has a backslash.
func continues(lines []byte) bool {
	last := lines[bytes.LastIndexByte(lines[:len(lines)-1], '\n')+1:]
	return bytes.IndexByte(last, '\\') >= 0
}

// scan runs do on a fresh scanner of each piece, and returns the failure that comes first in the file.
func (p pieces) scan(ctx context.Context, do func(piece int, s *scanner)) error {
	failures := make([]error, len(p))
	var failed atomic.Int64 // 1 + a piece that failed: later ones need not be read
	err := parallel.ForContext(ctx, len(p), 1, func(i, _ int) {
		if f := int(failed.Load()); f > 0 && i >= f {
			return
		}
		s := p[i]
		if do(i, &s); s.err != nil {
			failures[i] = s.err
			failed.Store(int64(i + 1))
		}
	})
	return cmp.Or(cmp.Or(failures...), err)
}

// number counts the lines that match. It returns how many come before each piece, and then the total.
func (p pieces) number(ctx context.Context, match func(s *scanner) bool) ([]int, error) {
	before := make([]int, len(p)+1)
	err := p.scan(ctx, func(i int, s *scanner) {
		n := 0
		for s.nextLine() {
			if match(s) {
				n++
			}
		}
		before[i+1] = n
	})
	for i := range p {
		before[i+1] += before[i]
	}
	return before, err
}

// anyLine matches every line that has a word.
func anyLine(*scanner) bool { return true }
