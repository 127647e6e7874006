package export

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"maps"
	"slices"
)

// pngHead is the length of a PNG's signature and its first chunk, IHDR.
const pngHead = 8 + 12 + 13

// WritePNG writes an image with some texts, by their keywords.
func WritePNG(w io.Writer, img image.Image, texts map[string]string) error {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, img); err != nil {
		return err
	}
	file := slices.Clone(encoded.Next(pngHead))
	for _, key := range slices.Sorted(maps.Keys(texts)) {
		// The keyword is followed by no compression, no language and no translation.
		file = appendChunk(file, "iTXt", []byte(key+"\x00\x00\x00\x00\x00"+texts[key]))
	}
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(file), &encoded))
	return err
}

func appendChunk(file []byte, kind string, data []byte) []byte {
	body := append([]byte(kind), data...)
	file = append(binary.BigEndian.AppendUint32(file, uint32(len(data))), body...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(body))
}
