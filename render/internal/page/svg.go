package page

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"maps"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

type svg struct {
	text bytes.Buffer
	err  error
}

// NewSVG starts a page of so many pixels, at a resolution in pixels per inch.
func NewSVG(size image.Point, dpi float64, metadata map[string]string) File {
	s := new(svg)
	fmt.Fprintf(&s.text, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%.2fmm" height="%.2fmm" viewBox="0 0 %d %d" `+
		`font-family="Go, Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">`+"\n<desc>",
		float64(size.X)*25.4/dpi, float64(size.Y)*25.4/dpi, size.X, size.Y)
	for _, key := range slices.Sorted(maps.Keys(metadata)) {
		s.escape(key + ": " + metadata[key] + "\n")
	}
	s.text.WriteString("</desc>\n")
	return s
}

func (s *svg) escape(text string) { _ = xml.EscapeText(&s.text, []byte(text)) } // a buffer takes all

func paint(role string, c color.Color) string {
	n := straight(c)
	return fmt.Sprintf(`%s="#%02x%02x%02x" %s-opacity="%.3g"`, role, n.R, n.G, n.B, role, float64(n.A)/255)
}

func place(box image.Rectangle) string {
	return fmt.Sprintf(`x="%d" y="%d" width="%d" height="%d"`, box.Min.X, box.Min.Y, box.Dx(), box.Dy())
}

func (s *svg) Rect(box image.Rectangle, c color.Color) {
	fmt.Fprintf(&s.text, "<rect %s %s/>\n", place(box), paint("fill", c))
}

func (s *svg) Polygon(corners []r2.Vec, c color.Color) { s.path([][]r2.Vec{corners}, paint("fill", c)) }

func (s *svg) Lines(lines [][]r2.Vec, radius float64, c color.Color) {
	s.path(lines, fmt.Sprintf(`fill="none" stroke-width="%.3g" %s`, 2*radius, paint("stroke", c)))
}

func (s *svg) path(lines [][]r2.Vec, style string) {
	fmt.Fprintf(&s.text, `<path %s d="`, style)
	for _, line := range lines {
		fmt.Fprintf(&s.text, "M%.2f %.2f", line[0].X, line[0].Y)
		for _, p := range line[min(1, len(line)-1):] {
			fmt.Fprintf(&s.text, " %.2f %.2f", p.X, p.Y)
		}
	}
	s.text.WriteString("\"/>\n")
}

func (s *svg) Text(text string, at image.Point, size float64, c color.Color) {
	fmt.Fprintf(&s.text, `<text x="%d" y="%d" font-size="%.4g" %s>`, at.X, at.Y, size, paint("fill", c))
	s.escape(text)
	s.text.WriteString("</text>\n")
}

func (s *svg) Veil(box image.Rectangle, paper color.RGBA) { s.Rect(box, veiled(paper)) }

func (s *svg) Within(box image.Rectangle, draw func(Page)) {
	fmt.Fprintf(&s.text, "<svg %s>\n", place(box))
	draw(s)
	s.text.WriteString("</svg>\n")
}

func (s *svg) Image(img image.Image, box image.Rectangle) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, img); err != nil {
		s.err = err
	}
	fmt.Fprintf(&s.text, `<image %s xlink:href="data:image/png;base64,%s"/>`+"\n", place(box), base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

func (s *svg) Save(w io.Writer) error {
	if s.err != nil {
		return s.err
	}
	_, err := fmt.Fprintf(w, "%s</svg>\n", s.text.Bytes())
	return err
}
