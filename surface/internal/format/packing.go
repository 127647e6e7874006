package format

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// fromBase64 decodes text that may hold blanks, and may be several padded runs in a row.
func fromBase64(text []byte) ([]byte, error) {
	if bytes.ContainsAny(text, " \t\r\n") {
		text = bytes.Join(bytes.Fields(text), nil)
	}
	data := make([]byte, 0, len(text)/4*3+2)
	for len(text) > 0 {
		run, rest, _ := bytes.Cut(text, []byte("="))
		var err error
		if data, err = base64.RawStdEncoding.AppendDecode(data, run); err != nil {
			return nil, damaged("its base64 data", err)
		}
		text = bytes.TrimLeft(rest, "=")
	}
	return data, nil
}

// inflate appends the size bytes that zlib or gzip data must hold.
func inflate(out, packed []byte, size int) ([]byte, error) {
	var stream io.Reader
	var err error
	if bytes.HasPrefix(packed, gzipMagic) {
		stream, err = gzip.NewReader(bytes.NewReader(packed))
	} else {
		stream, err = zlib.NewReader(bytes.NewReader(packed))
	}
	if err != nil {
		return nil, unreadable(err)
	}
	return appendExactly(out, stream, size)
}

// appendExactly appends a stream that must be of this size. It allocates only as data arrives.
func appendExactly(out []byte, stream io.Reader, size int) ([]byte, error) {
	buffer := bytes.NewBuffer(out)
	// Asking for one byte more has the checksum checked.
	n, err := buffer.ReadFrom(io.LimitReader(stream, int64(size)+1))
	switch {
	case err != nil:
		return nil, unreadable(err)
	case n < int64(size):
		return nil, cutShort(size, int(n), "bytes")
	case n > int64(size):
		return nil, fmt.Errorf("the compressed data expands past the %d bytes that its header promises; export the file again", size)
	}
	return buffer.Bytes(), nil
}

// wordsToNumbers reads all the numbers of some text.
func wordsToNumbers(text []byte) ([]float64, error) {
	words := 0
	for range bytes.FieldsSeq(text) {
		words++
	}
	numbers := make([]float64, 0, words)
	for word := range bytes.FieldsSeq(text) {
		x, ok := parseValue(word)
		if !ok {
			return nil, fmt.Errorf("found %.40q where a number should be; correct it, or export the file again", word)
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// parseValue is parseNumber, with the NaN that C libraries print as -nan or -nan(ind).
func parseValue(word []byte) (float64, bool) {
	x, ok := parseNumber(word)
	if !ok && len(word) >= 4 && is(word[:4], "-nan") {
		return parseNumber(word[1:4])
	}
	return x, ok
}

// toUnicode takes text that is not UTF-8 to be in the commonest legacy code page.
func toUnicode(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	decoded, _ := charmap.Windows1252.NewDecoder().Bytes(text) // every byte has a character
	return decoded
}

func toName(text []byte) string { return strings.TrimSpace(string(toUnicode(text))) }

// newXMLDecoder decodes text that is not UTF-16 or UTF-32, whatever it declares. It fetches no DTD.
func newXMLDecoder(text []byte) *xml.Decoder { return decoderOf(bytes.NewReader(toUnicode(text))) }

// decoderOf is newXMLDecoder for UTF-8. It reads a byte at a time, with no buffer.
func decoderOf(text *bytes.Reader) *xml.Decoder {
	d := xml.NewDecoder(text)
	d.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return d
}

func damaged(what string, cause error) error {
	if errors.Is(cause, io.EOF) {
		cause = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("%s is cut short or damaged (%.200s); copy or export the file again", what, strings.Join(strings.Fields(cause.Error()), " "))
}

func endsWithin(what string) error {
	return fmt.Errorf("the file ends within %s; it is cut short, so copy or export it again", what)
}
