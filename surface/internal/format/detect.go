package format

import (
	"bytes"
	"errors"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
)

var (
	errUnknown = errors.New("the content is in no known format; export it as " + supported)
	errEmpty   = errors.New("the file is empty; save or export it again")
)

// head is the start of a file, by which its format is told.
type head struct {
	raw       []byte
	size      int64  // of the whole file; 0 if it is not known yet
	decoded   []byte // raw, unless that is UTF-16 or UTF-32
	text      []byte // decoded, up to its first control character
	binary    bool   // there is such a character
	extension string // in lower case
	purpose   purpose
	signature func() signature
}

func (f *file) head(start []byte, size int64) *head {
	h := &head{raw: start[:min(len(start), headSize)], size: size, extension: strings.ToLower(filepath.Ext(strings.TrimSuffix(f.path, ".gz"))), purpose: f.purpose}
	h.decoded = toUTF8(h.raw)
	h.text, h.binary = textPrefix(h.decoded)
	h.signature = sync.OnceValue(func() signature { return findSignature(h.text) })
	return h
}

func (h *head) identify() (format, error) {
	if !h.binary && len(h.raw) < headSize && len(bytes.TrimSpace(h.decoded)) == 0 {
		return format{}, errEmpty
	}
	for _, candidate := range formats {
		if candidate.matches(h) {
			return candidate, nil
		}
	}
	if err := refuseForeign(h); err != nil {
		return format{}, err
	}
	if h.extension == ".img" {
		return format{}, errors.New("an .img file holds the samples of a NIfTI pair, but not their size or place; put its .hdr file beside it")
	}
	return format{}, errUnknown
}

func startsWith(magic string) func(*head) bool {
	return func(h *head) bool { return bytes.HasPrefix(h.raw, []byte(magic)) }
}

// opensWith matches text by its first words, in any case.
func opensWith(pattern string) func(*head) bool {
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?is)\A\s*(?:` + pattern + `)`) })
	return func(h *head) bool { return compiled().Match(h.text) }
}

// hasRootElement matches XML.
func hasRootElement(name string) func(*head) bool {
	return opensWith(`(?:<\?[^>]*>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*<` + name + `\b`)
}

// signature is a text format that need not announce itself in its first line.
type signature int

const (
	noSignature signature = iota
	plySignature
	offSignature
	stlSignature
	objSignature
)

var (
	// signatures are tried in order.
	signatures = [...]*regexp.Regexp{
		plySignature: regexp.MustCompile(`(?i)\A\s*ply[ \t]*[\r\n]|[\r\n]format[ \t]+(ascii|binary_\w+)[ \t]+1`),
		offSignature: regexp.MustCompile(`(?i)(\A|[\r\n])[ \t]*(ST)?C?N?4?n?OFF([ \t]*[\r\n#\d]|[ \t]+BINARY|\s*\z)`),
		stlSignature: regexp.MustCompile(`(?i)\bouter\s*loop\s+vertex\s|(\A|[\r\n])[ \t]*facet\s+normal\s|\A\s*solid\b(?s:.*)\bend ?solid\b`),
		objSignature: regexp.MustCompile(`(?i)(\A|[\r\n])[ \t]*(v[nt]?[ \t;]+[-+.\d]|mtllib\s)`),
	}
	// freeText is a comment or a name, which may hold any format's keywords.
	freeText     = regexp.MustCompile(`(?i)((?:\A|[\r\n])[ \t]*(?:#|(?:o|g|usemtl|mtllib)[ \t]))[^\r\n]*`)
	rowOfNumbers = regexp.MustCompile(`(\A|[\r\n])[ \t]*([-+]?[.\d][-+.\deE]*[ \t,;]+){2}[-+.\d]`)
)

func signedAs(s signature) func(*head) bool {
	return func(h *head) bool { return h.signature() == s }
}

func findSignature(text []byte) signature {
	// Nearly every file shows what it is at once, and patterns are slow.
	for _, size := range []int{1 << 10, headSize} {
		start := freeText.ReplaceAll(text[:min(len(text), size)], []byte("$1"))
		for s := plySignature; s <= objSignature; s++ {
			if signatures[s].Match(start) {
				return s
			}
		}
		if rowOfNumbers.Match(start) {
			break
		}
	}
	return noSignature
}

// isPlainText reports whether the file is text that nothing marks as being of any format.
func (h *head) isPlainText() bool {
	return !h.binary && h.signature() == noSignature && refuseForeign(h) == nil
}

// textPrefix returns head up to its first control character, and whether binary data follows.
func textPrefix(head []byte) (text []byte, binary bool) {
	if text = bytes.TrimRight(head, "\x00\x1a"); bytes.HasSuffix(text, []byte("\n")) || !bytes.HasSuffix(head, []byte{0}) {
		head = text
	}
	for i, c := range head {
		if isControl(c) {
			return head[:i], true
		}
	}
	return head, false
}

func isControl(c byte) bool { return c < '\t' || c > '\r' && c < ' ' }
