package format

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// nrrdHeader holds the fields of a NRRD file. The first fault found in them sticks.
type nrrdHeader struct {
	fields map[string]nrrdField // by name, in lower case and without spaces
	keys   map[string]string    // the pairs written with :=
	end    int                  // where attached data starts
	err    error
}

type nrrdField struct {
	name, value string
	line        int
}

// readNRRDHeader reads up to the first empty line after a field.
func readNRRDHeader(data []byte) *nrrdHeader {
	h := &nrrdHeader{fields: map[string]nrrdField{}, keys: map[string]string{}}
	head, newline := data[:min(len(data), 64*headSize)], []byte("\n")
	if i := bytes.IndexAny(head, "\r\n"); i >= 0 && head[i] == '\r' && !bytes.HasPrefix(bytes.TrimLeft(head[i:], "\r"), newline) {
		newline = []byte("\r")
	}
	number := 0
	for line := range bytes.SplitAfterSeq(head, newline) {
		h.end += len(line)
		number++
		if line = bytes.TrimSpace(line); len(line) == 0 && len(h.fields) > 0 {
			break
		}
		name, value, ok := strings.Cut(string(line), ":")
		if text, isKey := strings.CutPrefix(value, "="); isKey {
			h.keys[name] = toName([]byte(text))
		} else if ok && !strings.HasPrefix(name, "#") {
			h.fields[strings.Join(strings.Fields(strings.ToLower(name)), "")] = nrrdField{name, strings.TrimSpace(value), number}
		}
	}
	return h
}

// keyword returns a field in lower case, or "" if it is absent.
func (h *nrrdHeader) keyword(name string) string {
	return strings.Join(strings.Fields(strings.ToLower(h.fields[name].value)), " ")
}

// refuse records that a field is absent, or is not what it should be.
func (h *nrrdHeader) refuse(name, want string) {
	err := fmt.Errorf("the header has no field %q; add it, with %s", name, want)
	if field, ok := h.fields[name]; ok {
		err = fmt.Errorf("line %d: found %.60q where %s should be; correct the field %q", field.line, field.value, want, field.name)
	}
	h.err = cmp.Or(h.err, err)
}

// numbers returns a field's n numbers. They are NaN if it is absent.
func (h *nrrdHeader) numbers(name string, n int) []float64 {
	words, numbers := strings.Fields(h.fields[name].value), make([]float64, n)
	for i := range numbers {
		ok := len(words) == 0
		if numbers[i] = math.NaN(); len(words) == n {
			numbers[i], ok = parseNumber([]byte(words[i]))
		}
		if !ok {
			h.refuse(name, fmt.Sprintf("%d numbers", n))
		}
	}
	return numbers
}

// integer returns a field's whole number, or 0 if it is absent.
func (h *nrrdHeader) integer(name string, least int) int {
	n, ok := parseInteger([]byte(cmp.Or(h.fields[name].value, "0")))
	if !ok || n < least {
		h.refuse(name, fmt.Sprintf("a whole number from %d up", least))
		return 0
	}
	return n
}

var nrrdVector = regexp.MustCompile(`\(([^(),]*),([^(),]*),([^(),]*)\)|(?i:none)`)

// vectors returns a field's n vectors, with zero for "none". It returns nil if the field is absent.
func (h *nrrdHeader) vectors(name string, n int) []r3.Vec {
	field, ok := h.fields[name]
	if !ok {
		return nil
	}
	var vectors []r3.Vec
	var s scanner
	for _, match := range nrrdVector.FindAllSubmatch([]byte(field.value), n+1) {
		var v r3.Vec
		if match[1] != nil {
			v = columnsFrom(0).read([][]byte{trim(match[1]), trim(match[2]), trim(match[3])}, &s)
		}
		s.fail(checkPoint(v))
		vectors = append(vectors, v)
	}
	if len(vectors) != n || s.err != nil {
		h.refuse(name, fmt.Sprintf("%d of (x,y,z)", n))
		return nil
	}
	return vectors
}

func (h *nrrdHeader) dimension() int { return min(len(strings.Fields(h.fields["sizes"].value)), 16) }

// layers returns how many layers a segmentation has along its first axis, or 1.
func (h *nrrdHeader) layers() int {
	if h.dimension() != 4 || h.keys["Segment0_ID"] == "" && h.keys["Segment0_Name"] == "" {
		return 1
	}
	return min(max(1, toInt(h.numbers("sizes", 4)[0])), maxSamples)
}

// checkSpace refuses a volume whose axes are not all lengths in three dimensions, from the given axis on.
func (h *nrrdHeader) checkSpace(first int) {
	if space := h.keyword("space"); strings.HasSuffix(space, "time") || slices.Contains([]string{"rast", "last", "lpst"}, space) {
		h.refuse("space", "a space without time")
	}
	if n := h.integer("spacedimension", 0); n != 0 && n != 3 {
		h.refuse("spacedimension", "the space dimension 3")
	}
	sizes := h.numbers("sizes", h.dimension())
	for i, kind := range strings.Fields(h.keyword("kinds")) {
		if i >= first && i < len(sizes) && sizes[i] != 1 && !slices.Contains([]string{"domain", "space", "none", "???"}, kind) {
			h.err = cmp.Or(h.err, fmt.Errorf("line %d: by its kinds, axis %d is %.40q, and not a length; save a volume with one number at each point",
				h.fields["kinds"].line, i, strings.Fields(h.fields["kinds"].value)[i]))
		}
	}
}

var unknownOrigin = regexp.MustCompile(`^\(( ?-?nan ?,?){3}\)$`)

// lacksOrigin reports whether the origin is written as Teem writes one that it does not know.
func (h *nrrdHeader) lacksOrigin() bool { return unknownOrigin.MatchString(h.keyword("spaceorigin")) }

func (h *nrrdHeader) units() string {
	words := strings.FieldsFunc(cmp.Or(h.fields["spaceunits"].value, h.fields["units"].value), func(r rune) bool { return r == '"' || r == ' ' })
	if words = slices.Compact(words); len(words) == 1 {
		return toName([]byte(words[0]))
	}
	return ""
}

// grid returns the volume's size and place. Its layers are left out, and so are axes with one sample, such as a single channel.
func (h *nrrdHeader) grid(layers int) *Volume {
	const want = "three sizes above 1, for a volume with one number at each point"
	dimension, first := h.dimension(), min(layers-1, 1)
	h.checkSpace(first)
	directions := h.vectors("spacedirections", dimension)
	v, axis := &Volume{}, 0
	var corner r3.Vec
	for i, size := range h.numbers("sizes", dimension) {
		if size == 1 || i < first {
			continue
		}
		if axis == 3 || size != math.Trunc(size) || size < 2 || size > 1e18 {
			h.refuse("sizes", want)
			return v
		}
		start, spacing := h.ruler(i, dimension, size)
		v.Size[axis], v.Axes[axis] = int(size), r3.Scale(spacing, unitAxes[axis])
		if directions != nil {
			if v.Axes[axis] = directions[i]; directions[i] == (r3.Vec{}) {
				h.refuse("spacedirections", "a direction for each of three axes")
			}
		}
		corner = r3.Add(corner, r3.Scale(start, unitAxes[axis]))
		axis++
	}
	if axis < 3 {
		h.refuse("sizes", want)
	}
	if stated := h.integer("dimension", 0); stated != 0 && stated != dimension {
		h.refuse("dimension", fmt.Sprintf("the number of sizes, %d,", dimension))
	}
	if v.Origin = corner; !h.lacksOrigin() {
		if origin := h.vectors("spaceorigin", 1); origin != nil {
			v.Origin = origin[0]
		}
	}
	return v
}

// ruler returns where an axis has its first sample, and the step between samples, by the fields of older files.
func (h *nrrdHeader) ruler(axis, dimension int, size float64) (start, spacing float64) {
	spacing = h.numbers("spacings", dimension)[axis]
	low, high := h.numbers("axismins", dimension)[axis], h.numbers("axismaxs", dimension)[axis]
	// Samples lie at the centres of cells, unless the header puts them on nodes.
	inset, centers := 0.5, strings.Fields(cmp.Or(h.keyword("centers"), h.keyword("centerings")))
	if axis < len(centers) && centers[axis] == "node" {
		inset = 0
	}
	if math.IsNaN(spacing) {
		if spacing = (high - low) / (size - 1 + 2*inset); math.IsNaN(spacing) {
			spacing = 1
		}
	}
	if spacing == 0 || !vec.Finite(spacing) {
		h.refuse("spacings", "steps that are finite and not 0")
	}
	if !vec.Finite(low) {
		return 0, spacing
	}
	return low + inset*spacing, spacing
}

func (h *nrrdHeader) isText() bool {
	return slices.Contains([]string{"ascii", "text", "txt"}, h.keyword("encoding"))
}

// scalar returns the type of the samples.
func (h *nrrdHeader) scalar() scalar {
	t, ok := scalarNames[h.keyword("type")]
	if !ok {
		h.refuse("type", "a type of number, such as float or short")
	}
	endian := h.keyword("endian")
	matters := t.size > 1 && !h.isText()
	if t.bigEndian = endian == "big"; !t.bigEndian && endian != "little" && (endian != "" || matters) {
		h.refuse("endian", "little or big")
	}
	return t
}
