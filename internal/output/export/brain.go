package export

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

// These are the formats of brain imaging. They hold a float32 for each vertex, and no surface.

func escapeXML(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a builder cannot fail
	return escaped.String()
}

// writeGIFTI writes what Workbench calls a metric file.
func writeGIFTI(intent string) func(io.Writer, Data) error {
	meta := func(name, value string) string {
		return "<MetaData><MD><Name>" + name + "</Name><Value>" + escapeXML(value) + "</Value></MD></MetaData>\n"
	}
	return func(w io.Writer, d Data) error {
		s, columns := stream{w: w}, d.columns()
		s.text(fmt.Sprintf("%s<GIFTI Version=\"1.0\" NumberOfDataArrays=\"%d\">\n", xml.Header, len(columns)))
		if d.Structure != "" {
			s.text(meta("AnatomicalStructurePrimary", d.Structure))
		}
		for _, c := range columns {
			var packed bytes.Buffer
			deflater := zlib.NewWriter(&packed)
			_, err := deflater.Write(appendFloats(nil, binary.LittleEndian, c.values...))
			if err = errors.Join(err, deflater.Close()); err != nil {
				return err
			}
			s.text(fmt.Sprintf(`<DataArray Intent="%s" DataType="NIFTI_TYPE_FLOAT32" ArrayIndexingOrder="RowMajorOrder" Dimensionality="1" Dim0="%d"`+
				` Encoding="GZipBase64Binary" Endian="LittleEndian" ExternalFileName="" ExternalFileOffset="0">`+"\n", intent, len(c.values)))
			s.text(meta("Name", c.name) + "<Data>" + base64.StdEncoding.EncodeToString(packed.Bytes()) + "</Data>\n</DataArray>\n")
		}
		s.text("</GIFTI>\n")
		return s.err
	}
}

// writeCurv writes FreeSurfer's curv format, which has room for the distances alone.
func writeCurv(w io.Writer, d Data) error {
	const magic = "\xff\xff\xff"
	header := appendInts([]byte(magic), binary.BigEndian, int32(len(d.Distances)), int32(len(d.Faces)), 1)
	_, err := w.Write(appendFloats(header, binary.BigEndian, d.Distances...))
	return err
}

// writeMGH writes an overlay: a volume of N × 1 × 1 samples, with a frame for each column.
func writeMGH(w io.Writer, d Data) error {
	const version, floatType, headerSize = 1, 3, 284
	order, columns := binary.BigEndian, d.columns()
	b := appendInts(nil, order, version, int32(len(d.Distances)), 1, 1, int32(len(columns)), floatType, 0)
	b = appendFloats(order.AppendUint16(b, 1), order, 1, 1, 1, -1, 0, 0, 0, 0, -1, 0, 1, 0) // FreeSurfer's default spacing and axes
	b = append(b, make([]byte, headerSize-len(b))...)
	for _, c := range columns {
		b = appendFloats(b, order, c.values...)
	}
	_, err := w.Write(appendFloats(b, order, 0, 0, 0, 0, 0)) // the scan's parameters
	return err
}

func writeMGZ(w io.Writer, d Data) error {
	deflater := gzip.NewWriter(w)
	return errors.Join(writeMGH(deflater, d), deflater.Close())
}
