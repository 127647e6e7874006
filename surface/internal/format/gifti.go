package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

type giftiDocument struct {
	Meta   giftiMeta    `xml:"MetaData>MD"`
	Labels []giftiLabel `xml:"LabelTable>Label"`
	Arrays []giftiArray `xml:"DataArray"`
}

type giftiMeta []struct{ Name, Value string }

func (m giftiMeta) get(name string) string {
	for _, entry := range m {
		if strings.TrimSpace(entry.Name) == name {
			return strings.TrimSpace(entry.Value)
		}
	}
	return ""
}

type giftiLabel struct {
	Key   int      `xml:",attr"`
	Index int      `xml:",attr"` // what early files call the key
	Red   float64  `xml:",attr"`
	Green float64  `xml:",attr"`
	Blue  float64  `xml:",attr"`
	Alpha *float64 `xml:",attr"`
	Name  string   `xml:",chardata"`
}

type giftiArray struct {
	Intent             string    `xml:",attr"`
	DataType           string    `xml:",attr"`
	ArrayIndexingOrder string    `xml:",attr"`
	Dimensionality     int       `xml:",attr"`
	Dim0               int       `xml:",attr"`
	Dim1               int       `xml:",attr"`
	Dim2               int       `xml:",attr"`
	Encoding           string    `xml:",attr"`
	Endian             string    `xml:",attr"`
	ExternalFileName   string    `xml:",attr"`
	ExternalFileOffset string    `xml:",attr"`
	Meta               giftiMeta `xml:"MetaData>MD"`
	DataSpace          string    `xml:"CoordinateSystemTransformMatrix>DataSpace"`
	Data               []byte
}

// readGIFTI keeps the coordinates as they are stored, as Workbench and nibabel do.
func readGIFTI(ctx context.Context, f *file) (*Content, error) {
	var document giftiDocument
	if err := newXMLDecoder(toUTF8(f.data)).Decode(&document); err != nil {
		return nil, damaged("the GIFTI file", err)
	}
	const structure = "AnatomicalStructurePrimary"
	c := &Content{File: shape.File{Units: "mm", Space: shape.RAS, Structure: document.Meta.get(structure)}}
	var points, triangles, nodes []float64
	external := map[string][]byte{}
	for i, a := range document.Arrays {
		array, err := a.decode(ctx, f, external)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, fmt.Errorf("array %d: %w", i+1, err)
		}
		c.File.Structure = cmp.Or(c.File.Structure, a.Meta.get(structure))
		switch intent := strings.TrimPrefix(strings.ToUpper(a.Intent), "NIFTI_INTENT_"); {
		case (intent == "POINTSET" || intent == "TRIANGLE") && array.Components != 3:
			return nil, fmt.Errorf("the %s array has %d columns, where 3 should be; export the file again", intent, array.Components)
		case intent == "POINTSET" && points != nil, intent == "TRIANGLE" && triangles != nil:
			c.note("ignored all surfaces but the first")
		case intent == "POINTSET":
			points = array.Values
			c.File.IsDeformed = deformed.MatchString(a.Meta.get("GeometricType") + filepath.Base(f.path))
			if !strings.Contains(a.DataSpace, "SCANNER") {
				c.File.ToScanner = toVector([]byte(a.Meta.get("VolGeomC_R") + " " + a.Meta.get("VolGeomC_A") + " " + a.Meta.get("VolGeomC_S")))
			}
		case intent == "TRIANGLE":
			triangles = array.Values
		case intent == "NODE_INDEX":
			nodes = array.Values
		default:
			// Surfaces and measures often carry a table with one dummy label.
			if intent == "LABEL" || len(document.Labels) > 1 && array.Integer {
				array.Labels = document.labels()
			}
			c.File.Arrays = append(c.File.Arrays, array)
		}
	}
	if points == nil && triangles != nil {
		return nil, errors.New("the file has triangles but no coordinates; open a .surf.gii file, which has both")
	}
	for i, node := range nodes {
		if node != float64(i) {
			return nil, errors.New("the file has values for some vertices only (NODE_INDEX); save it with one for each vertex")
		}
	}
	if points != nil {
		c.keepArraysThatFit(len(points)/3, len(triangles)/3)
	}
	return c, c.setMesh(points, triangles)
}

// keepArraysThatFit drops, with a note, the arrays that are as long as neither the vertices nor the faces.
func (c *Content) keepArraysThatFit(vertices, faces int) {
	for i := range c.File.Arrays {
		c.File.Arrays[i].OnCells = c.File.Arrays[i].Len() != vertices
	}
	c.File.Arrays = slices.DeleteFunc(c.File.Arrays, func(a shape.Array) bool {
		misfit := a.OnCells && a.Len() != faces
		if misfit {
			c.note("ignored an array of %d values, since there are %d vertices", a.Len(), vertices)
		}
		return misfit
	})
}

func (d *giftiDocument) labels() []shape.Label {
	labels := make([]shape.Label, len(d.Labels))
	for i, l := range d.Labels {
		labels[i] = shape.Label{Value: cmp.Or(l.Key, l.Index), Name: strings.TrimSpace(l.Name)}
		if l.Alpha != nil {
			labels[i].Color = toColor(1, l.Red, l.Green, l.Blue, *l.Alpha)
		}
	}
	return labels
}

func (a *giftiArray) decode(ctx context.Context, f *file, external map[string][]byte) (shape.Array, error) {
	t, known := scalarNames[strings.TrimPrefix(strings.ToLower(a.DataType), "nifti_type_")]
	t.bigEndian = strings.Contains(strings.ToLower(a.Endian), "big")
	rows, columns := a.Dim0, 1
	if a.Dimensionality > 1 {
		columns = a.Dim1
	}
	switch {
	case !known:
		return shape.Array{}, fmt.Errorf("its type %.40q is not a plain number; save it as NIFTI_TYPE_FLOAT32", a.DataType)
	case rows < 0 || columns < 1 || a.Dimensionality > 2 && a.Dim2 != 1:
		return shape.Array{}, errors.New("its dimensions are not those of a list or a table; export the file again")
	}
	if err := cmp.Or(checkCount(columns, maxVertices, "columns"), f.expand(rows, columns*float64Type.size)); err != nil {
		return shape.Array{}, err
	}
	values, err := a.numbers(ctx, f, external, t, rows*columns)
	switch {
	case err != nil:
		return shape.Array{}, err
	case len(values) != rows*columns:
		return shape.Array{}, wrongCount(rows*columns, len(values), "numbers")
	case strings.HasPrefix(strings.ToLower(a.ArrayIndexingOrder), "column") && !a.isPrintedInRows(rows, columns):
		values = transpose(values, columns)
	}
	name := a.Meta.get("Name")
	if strings.HasPrefix(name, "/") { // FreeSurfer gives the path of the file that it converted
		name = name[strings.LastIndex(name, "/")+1:]
	}
	return shape.Array{Name: name, Integer: t.class != 'f', Components: columns, Values: values}, nil
}

func (a *giftiArray) numbers(ctx context.Context, f *file, external map[string][]byte, t scalar, count int) (values []float64, err error) {
	switch strings.ToLower(a.Encoding) {
	case "ascii":
		return wordsToNumbers(a.Data)
	case "base64binary":
		data, err := fromBase64(a.Data)
		return t.all(data), err
	case "gzipbase64binary":
		data, err := fromBase64(a.Data)
		if err == nil {
			data, err = inflate(nil, data, count*t.size)
		}
		return t.all(data), err
	case "externalfilebinary":
		if external[a.ExternalFileName] == nil {
			if external[a.ExternalFileName], err = f.loadOther(ctx, "data file", a.ExternalFileName); err != nil {
				return nil, err
			}
		}
		offset, ok := parseWhole(bytes.TrimSpace([]byte(cmp.Or(a.ExternalFileOffset, "0"))))
		if !ok {
			return nil, fmt.Errorf("its offset %.40q is not a whole number; export the file again", a.ExternalFileOffset)
		}
		in := cursor{data: external[a.ExternalFileName], bigEndian: t.bigEndian}
		in.take(offset, 1, "bytes before the array")
		values = in.tuples(t, count, 1, "numbers")
		return values, in.err
	}
	return nil, fmt.Errorf("its encoding %.40q is none of GIFTI's; export the file again", a.Encoding)
}

// isPrintedInRows knows the text of nibabel, which has a row on each line whatever order it declares.
func (a *giftiArray) isPrintedInRows(rows, columns int) bool {
	text := bytes.TrimSpace(a.Data)
	return strings.EqualFold(a.Encoding, "ascii") && rows != columns && bytes.Count(text, []byte("\n"))+1 == rows &&
		len(bytes.Fields(text[:lineEnd(text, 0)])) == columns
}

// transpose takes a table that is stored column by column, and returns it row by row.
func transpose(values []float64, columns int) []float64 {
	rows, turned := len(values)/columns, make([]float64, len(values))
	for i := range turned {
		turned[i] = values[i%columns*rows+i/columns]
	}
	return turned
}
