package format

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

const zipMagic = "PK\x03\x04"

// maxNesting limits how deep objects and nodes may lie within one another.
const maxNesting = 1000

var threeMFUnits = map[string]struct {
	symbol      string
	millimetres float64
}{
	"micron": {"µm", 1e-3}, "millimeter": {"mm", 1}, "centimeter": {"cm", 10}, "inch": {"in", 25.4}, "foot": {"ft", 304.8}, "meter": {"m", 1000},
}

// threeMF is a package of 3D Manufacturing Format: a ZIP archive of XML parts.
type threeMF struct {
	file    *file
	entries map[string]*zip.File // by partName
	parts   map[string]*threeMFPart
	others  int // objects that were left out
}

type threeMFPart struct {
	unit    string
	objects map[string]*threeMFObject
	build   threeMFObject // its components are the items to build
}

type threeMFObject struct {
	vertices   []r3.Vec
	triangles  [][3]int32
	components []threeMFComponent
	isOther    bool         // its type is "other", as a slicer's modifier has: it is never built
	size       *threeMFSize // with all its components, once they are resolved
}

type threeMFSize struct{ vertices, triangles, objects float64 }

type threeMFComponent struct {
	part, id  string
	transform affine
	object    *threeMFObject
}

// read3MF places the items of the build, in the units of the root part.
func read3MF(ctx context.Context, f *file) (*Content, error) {
	archive, err := zip.NewReader(bytes.NewReader(f.data), int64(len(f.data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged("the 3MF file or ZIP archive", err)
	}
	p := &threeMF{file: f, entries: map[string]*zip.File{}, parts: map[string]*threeMFPart{}}
	for _, entry := range archive.File {
		p.entries[partName(entry.Name)] = entry
	}
	name, err := p.rootName(ctx)
	if err != nil {
		return nil, err
	}
	root, err := p.part(ctx, name)
	if err != nil {
		return nil, err
	}
	if err := p.resolve(ctx, root, &root.build, 0); err != nil {
		return nil, err
	}
	c, size := &Content{}, root.build.size
	c.File.Units = threeMFUnits[root.unit].symbol
	if p.others > 0 {
		c.note(`ignored objects of the type "other", which are no part of the model (%d)`, p.others)
	}
	if err := checkCount(toInt(size.objects), maxTriangles, "objects"); err != nil {
		return nil, err
	}
	if err := c.reserve(size.vertices, size.triangles); err != nil {
		return nil, err
	}
	root.build.placeIn(c, identity)
	return c, checkPoints(c.Vertices)
}

// partName spells a part's name one way, since case and escapes do not matter.
func partName(name string) string {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

func (p *threeMF) rootName(ctx context.Context) (string, error) {
	const relationships, usual = "_rels/.rels", "3d/3dmodel.model"
	if p.entries[relationships] != nil {
		text, err := p.unpack(ctx, relationships)
		if err != nil {
			return "", err
		}
		var list struct {
			Relationship []struct {
				Type   string `xml:",attr"`
				Target string `xml:",attr"`
			}
		}
		if err := newXMLDecoder(text).Decode(&list); err != nil {
			return "", damaged("the list of the 3MF file's parts", err)
		}
		for _, r := range list.Relationship {
			if strings.HasSuffix(r.Type, "/3dmodel") {
				return partName(r.Target), nil
			}
		}
	}
	if p.entries[usual] == nil {
		return "", errors.New("this is a ZIP archive (or NPZ or XLSX) with no 3MF model; unpack it, and give the surface as " + supported)
	}
	return usual, nil
}

func (p *threeMF) unpack(ctx context.Context, name string) ([]byte, error) {
	entry := p.entries[name]
	if entry == nil {
		return nil, fmt.Errorf("the 3MF file lacks its part %.200q; export it again", name)
	}
	if err := p.file.expand(toInt(float64(entry.UncompressedSize64)), 1); err != nil {
		return nil, err
	}
	stream, err := entry.Open()
	if err != nil {
		return nil, unreadable(err)
	}
	defer stream.Close()
	text, err := readUpTo(ctx, stream, int64(entry.UncompressedSize64)+1)
	return toUTF8(text), err
}

func (p *threeMF) part(ctx context.Context, name string) (*threeMFPart, error) {
	if part := p.parts[name]; part != nil {
		return part, nil
	}
	text, err := p.unpack(ctx, name)
	if err != nil {
		return nil, err
	}
	part := &threeMFPart{unit: "millimeter", objects: map[string]*threeMFObject{}}
	p.parts[name] = part
	return part, part.read(ctx, name, toUnicode(text))
}

func (p *threeMFPart) read(ctx context.Context, name string, text []byte) error {
	var object *threeMFObject
	unread := bytes.NewReader(text)
	position := func() int { return len(text) - unread.Len() }
	for d, depth := decoderOf(unread), 0; ctx.Err() == nil; {
		token, err := d.RawToken()
		if err != nil {
			return damaged("the 3MF model", err)
		}
		switch element := token.(type) {
		case xml.StartElement:
			depth++
			object, err = p.start(tagOf(element), object)
		case xml.EndElement:
			if depth--; depth == 0 {
				return nil
			}
			switch kind := element.Name.Local; kind {
			case "object":
				object = nil
			case "vertex", "triangle": // the decoder has read nothing beyond the tag, so it can go on from further along
				var length int
				length, err = p.readRun(ctx, kind, text[position():], object)
				unread.Reset(text[position()+length:])
			}
		}
		if err != nil {
			return fmt.Errorf("%.200q, line %d: %w", name, 1+bytes.Count(text[:position()], []byte("\n")), err)
		}
	}
	return ctx.Err()
}

// readRun reads the plain elements of one kind that text starts with, and returns their length.
func (p *threeMFPart) readRun(ctx context.Context, kind string, text []byte, o *threeMFObject) (length int, err error) {
	for t := (tag{name: []byte(kind)}); err == nil && ctx.Err() == nil; {
		n := t.readEmpty(text[length:])
		if n == 0 {
			break
		}
		length += n
		_, err = p.start(t, o)
	}
	return length, err
}

// attributes are those of an element. The first that is not what it should be is kept as an error.
type attributes struct {
	all []attribute
	err error
}

func (a *attributes) value(name string) []byte {
	for _, attribute := range a.all {
		if string(attribute.name) == name {
			return bytes.TrimSpace(attribute.value)
		}
	}
	return nil
}

func (a *attributes) text(name string) string { return string(a.value(name)) }

func (a *attributes) number(name string) float64 {
	x, ok := parseNumber(a.value(name))
	if !ok && a.err == nil {
		a.err = fmt.Errorf("found %.40q where the number %s should be; export the file again", a.text(name), name)
	}
	return x
}

func (a *attributes) vertex(name string, vertices int) int32 {
	index := toInt(a.number(name))
	a.err = cmp.Or(a.err, checkIndex(index, 0, vertices))
	return int32(index)
}

func (a *attributes) component() threeMFComponent {
	c := threeMFComponent{part: partName(a.text("path")), id: a.text("objectid"), transform: identity}
	switch m, err := wordsToNumbers(a.value("transform")); {
	case len(m) == 12:
		c.transform = fromColumns(m, 3)
	case len(m) > 0 || err != nil:
		a.err = errors.New("a transform is not 12 numbers; export the file again")
	}
	return c
}

// start reads an element's attributes, and returns the object that the next element lies in.
func (p *threeMFPart) start(t tag, o *threeMFObject) (*threeMFObject, error) {
	a := attributes{all: t.attributes}
	switch name := string(t.name); {
	case name == "model":
		if p.unit = cmp.Or(a.text("unit"), p.unit); threeMFUnits[p.unit].symbol == "" {
			return nil, fmt.Errorf("the unit %.40q is none of 3MF's; export the file again", p.unit)
		}
	case name == "object":
		o = &threeMFObject{isOther: a.text("type") == "other"}
		p.objects[a.text("id")] = o
	case name == "item":
		p.build.components = append(p.build.components, a.component())
	case o == nil:
	case name == "vertex":
		o.vertices = append(o.vertices, r3.Vec{X: a.number("x"), Y: a.number("y"), Z: a.number("z")})
	case name == "triangle":
		n := len(o.vertices)
		o.triangles = append(o.triangles, [3]int32{a.vertex("v1", n), a.vertex("v2", n), a.vertex("v3", n)})
	case name == "component":
		o.components = append(o.components, a.component())
	case name == "beam" || name == "booleanshape" || name == "levelset":
		return nil, fmt.Errorf("the model has a %s, which is not made of triangles; export it as a plain mesh", t.name)
	}
	return o, a.err
}

// resolve finds the components of an object of a part, and counts what they hold before any is copied.
func (p *threeMF) resolve(ctx context.Context, part *threeMFPart, o *threeMFObject, depth int) (err error) {
	if depth > maxNesting {
		return errors.New("an object of the 3MF file is a component of itself; export the file again")
	}
	if o.size != nil {
		return nil
	}
	if o.isOther {
		*o = threeMFObject{}
		p.others++
	}
	size := threeMFSize{float64(len(o.vertices)), float64(len(o.triangles)), 1}
	for i := range o.components {
		c, home := &o.components[i], part
		if c.part != "" {
			if home, err = p.part(ctx, c.part); err != nil {
				return err
			}
		}
		if c.object = home.objects[c.id]; c.object == nil {
			return fmt.Errorf("the 3MF file lacks its object %.40q; export it again", c.id)
		}
		if err := p.resolve(ctx, home, c.object, depth+1); err != nil {
			return err
		}
		k := threeMFUnits[home.unit].millimetres / threeMFUnits[part.unit].millimetres
		c.transform = c.transform.after(affine{axes: [3]r3.Vec{{X: k}, {Y: k}, {Z: k}}})
		inner := c.object.size
		size = threeMFSize{size.vertices + inner.vertices, size.triangles + inner.triangles, size.objects + inner.objects}
	}
	o.size = &size
	return nil
}

func (o *threeMFObject) placeIn(c *Content, a affine) {
	c.place(o.vertices, o.triangles, a)
	for _, component := range o.components {
		if component.object.size.vertices > 0 {
			component.object.placeIn(c, a.after(component.transform))
		}
	}
}
