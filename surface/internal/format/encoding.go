package format

import (
	"bytes"
	"encoding/binary"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// wideEncodings are told by their mark or, without it, by where ASCII text has its zero bytes.
var wideEncodings = []struct {
	mark         string
	width, ascii int // bytes in a character, and which of them is not zero
	encoding     encoding.Encoding
}{
	{"\xff\xfe\x00\x00", 4, 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", 4, 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", 2, 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", 2, 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// toUTF8 decodes UTF-16 and UTF-32, and drops the byte-order mark. All else passes
// unchanged: numbers and keywords are the same in every legacy code page.
func toUTF8(data []byte) []byte {
	for _, e := range wideEncodings {
		if !bytes.HasPrefix(data, []byte(e.mark)) && !isWideASCII(data, e.width, e.ascii) {
			continue
		}
		if decoded, err := e.encoding.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
		break
	}
	return bytes.TrimPrefix(data, []byte(byteOrderMark))
}

func isWideASCII(data []byte, width, ascii int) bool {
	sample, fits := data[:min(len(data), 1024)], 0
	for i, c := range sample {
		if (c != 0) == (i%width == ascii) {
			fits++
		} else if i < 2*width {
			return false // small 16-bit or 32-bit samples look alike, but follow a header in plain ASCII
		}
	}
	return len(sample) >= 2*width && fits*10 >= len(sample)*9
}

// lookalikes are what word processors, web pages and joined files leave in text.
var lookalikes = [][2]string{{byteOrderMark, ""}, {"\u200b", ""}, {"\u00a0", " "}, {"\u202f", " "}, {"\u3000", " "}, {"\u2212", "-"}, {"\u2013", "-"}, {"\u2028", "\n"}}

// tidy ends every line of text with a line feed, and puts ASCII for its lookalikes. It may write to text.
func tidy(text []byte) []byte {
	text = bytes.TrimRight(text, "\x00\x1a")
	for rest := text; ; {
		i := bytes.IndexByte(rest, '\r')
		if i < 0 {
			break
		}
		if i+1 == len(rest) || rest[i+1] != '\n' {
			rest[i] = '\n'
		}
		rest = rest[i+1:]
	}
	if isASCII(text) {
		return text
	}
	for _, pair := range lookalikes {
		if bytes.Contains(text, []byte(pair[0])) {
			text = bytes.ReplaceAll(text, []byte(pair[0]), []byte(pair[1]))
		}
	}
	return text
}

// isASCII takes one pass, where looking for the lookalikes takes one for each.
func isASCII(text []byte) bool {
	var bits uint64
	for ; len(text) >= 8; text = text[8:] {
		bits |= binary.LittleEndian.Uint64(text)
	}
	for _, c := range text {
		bits |= uint64(c)
	}
	return bits&0x8080808080808080 == 0
}
