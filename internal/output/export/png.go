package export

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
)

// pngHead is the length of a PNG's signature and its first chunk, IHDR.
const pngHead = 8 + 12 + 13

// WritePNG writes an image with its resolution, in pixels per inch, and some texts by their keywords.
func WritePNG(w io.Writer, img image.Image, dpi float64, texts map[string]string) error {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, img); err != nil {
		return err
	}
	file := slices.Clone(encoded.Next(pngHead))
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(dpi/0.0254)))
	file = appendChunk(file, "pHYs", slices.Concat(perMetre, perMetre, []byte{1}))
	for _, key := range slices.Sorted(maps.Keys(texts)) {
		file = appendChunk(file, "tEXt", []byte(key+"\x00"+asASCII(texts[key])))
	}
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(file), &encoded))
	return err
}

// asASCII escapes other letters as JSON does. More programs read a PNG's plain texts than its Unicode ones.
func asASCII(text string) string {
	var ascii strings.Builder
	for _, unit := range utf16.Encode([]rune(text)) {
		if unit <= unicode.MaxASCII {
			ascii.WriteByte(byte(unit))
		} else {
			fmt.Fprintf(&ascii, `\u%04x`, unit)
		}
	}
	return ascii.String()
}

func appendChunk(file []byte, kind string, data []byte) []byte {
	body := append([]byte(kind), data...)
	file = append(binary.BigEndian.AppendUint32(file, uint32(len(data))), body...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(body))
}

// PNGText returns the text that [WritePNG] gave a keyword, or nil.
func PNGText(file []byte, key string) []byte {
	for rest := file[min(8, len(file)):]; len(rest) >= 12; {
		end := 8 + int(binary.BigEndian.Uint32(rest))
		if end+4 > len(rest) {
			break
		}
		if text, found := bytes.CutPrefix(rest[4:end], []byte("tEXt"+key+"\x00")); found {
			return text
		}
		rest = rest[end+4:]
	}
	return nil
}
