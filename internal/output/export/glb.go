package export

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/atomicfile"
)

// Model is a coloured surface with lines on it. Its colours are in sRGB.
type Model struct {
	Vertices []r3.Vec
	Faces    [][3]int32    // nil for points alone
	Colors   []color.NRGBA // of the vertices; may be nil
	// ColorMap becomes a texture, which keeps its bands sharp within a triangle. It multiplies the colours.
	ColorMap  []color.NRGBA
	Positions []float64 // of each vertex along the map, from 0 to 1; not finite for the grey of no path
	Lines     []Polyline
	LineColor color.NRGBA
}

// Numbers that glTF takes from OpenGL.
const (
	glPoints, glLines, glTriangles = 0, 1, 4
	glUnsignedInt, glFloat         = 5125, 5126
	glLinear, glClampToEdge        = 9729, 33071
	glVertices, glIndices          = 34962, 34963
)

var noPathColor = color.NRGBA{R: 160, G: 160, B: 160, A: 255}

// GLB writes a model as binary glTF, in its own units.
func GLB(path string, m Model) error {
	n := len(m.Vertices)
	if n == 0 || m.Colors != nil && len(m.Colors) != n || len(m.ColorMap) > 0 && len(m.Positions) != n {
		return fmt.Errorf("cannot write %s: %d vertices have %d colours and %d positions in the colour map", path, n, len(m.Colors), len(m.Positions))
	}
	return atomicfile.Write(path, m.write)
}

type glbDocument struct {
	Asset       map[string]string `json:"asset"`
	Scene       int               `json:"scene"`
	Scenes      []glbScene        `json:"scenes"`
	Nodes       []glbNode         `json:"nodes"`
	Meshes      []glbMesh         `json:"meshes"`
	Materials   []glbMaterial     `json:"materials"`
	Textures    []map[string]int  `json:"textures,omitempty"`
	Samplers    []map[string]int  `json:"samplers,omitempty"`
	Images      []glbImage        `json:"images,omitempty"`
	Accessors   []glbAccessor     `json:"accessors"`
	BufferViews []map[string]int  `json:"bufferViews"`
	Buffers     []map[string]int  `json:"buffers"`

	buffer []byte
	centre r3.Vec // is the nodes' translation, so that float32 keeps the detail of a surface far from the origin
}

type glbScene struct {
	Nodes []int `json:"nodes"`
}

type glbNode struct {
	Name        string     `json:"name"`
	Mesh        int        `json:"mesh"`
	Translation [3]float64 `json:"translation"`
}

type glbMesh struct {
	Primitives [1]glbPrimitive `json:"primitives"`
}

type glbPrimitive struct {
	Attributes map[string]int `json:"attributes"`
	Indices    *int           `json:"indices,omitempty"`
	Material   int            `json:"material"`
	Mode       int            `json:"mode"`
}

type glbMaterial struct {
	DoubleSided bool   `json:"doubleSided"`
	PBR         glbPBR `json:"pbrMetallicRoughness"`
}

type glbPBR struct {
	Color    []float64      `json:"baseColorFactor,omitempty"`
	Texture  map[string]int `json:"baseColorTexture,omitempty"`
	Metallic float64        `json:"metallicFactor"`
}

type glbImage struct {
	BufferView int    `json:"bufferView"`
	MimeType   string `json:"mimeType"`
}

type glbAccessor struct {
	BufferView    int       `json:"bufferView"`
	ComponentType int       `json:"componentType"`
	Count         int       `json:"count"`
	Type          string    `json:"type"`
	Min           []float64 `json:"min,omitempty"`
	Max           []float64 `json:"max,omitempty"`
}

func (m Model) write(w io.Writer) error {
	d := &glbDocument{Asset: map[string]string{"version": "2.0", "generator": "cphm"}, Scenes: []glbScene{{}}}
	box := vec.BoxOf(m.Vertices...)
	if centre := vec.Lerp(box.Min, box.Max, 0.5); r3.Norm(centre) > r3.Norm(box.Size()) {
		d.centre = centre
	}
	if err := d.addSurface(m); err != nil {
		return err
	}
	d.addLines(m)
	d.Buffers = []map[string]int{{"byteLength": len(d.buffer)}}
	text, err := json.Marshal(d)
	if err != nil {
		return fmt.Errorf("the surface is too large for glTF's float32: %w", err)
	}
	text = append(text, "   "[:-len(text)&3]...)
	const headers = 12 + 8 + 8
	size := headers + len(text) + len(d.buffer)
	if size > math.MaxUint32 {
		return errors.New("the model is larger than the 4 GiB that GLB can hold; write it as PLY")
	}
	s, order := stream{w: w}, binary.LittleEndian
	s.text(string(appendInts([]byte("glTF"), order, 2, int32(size), int32(len(text)))) + "JSON" + string(text))
	s.text(string(appendInts(nil, order, int32(len(d.buffer)))) + "BIN\x00")
	s.text(string(d.buffer))
	return s.err
}

func (d *glbDocument) addSurface(m Model) error {
	n, order := len(m.Vertices), binary.LittleEndian
	p, material := glbPrimitive{Attributes: map[string]int{"POSITION": d.addPoints(m.Vertices)}, Mode: glPoints}, glbMaterial{DoubleSided: true}
	if len(m.Faces) > 0 {
		var indices []byte
		for _, f := range m.Faces {
			indices = appendInts(indices, order, f[:]...)
		}
		p.Mode, p.Indices = glTriangles, new(d.addAccessor(indices, glUnsignedInt, 3*len(m.Faces), "SCALAR"))
	}
	if m.Colors != nil {
		var channels []byte
		for _, c := range m.Colors {
			channels = appendFloats(channels, order, toLinear(c)...)
		}
		p.Attributes["COLOR_0"] = d.addAccessor(channels, glFloat, n, "VEC3")
	}
	if len(m.ColorMap) > 0 {
		// The map is the image's upper row, and the lower row is for no path.
		width := len(m.ColorMap)
		picture := image.NewNRGBA(image.Rect(0, 0, width, 2))
		for x, c := range m.ColorMap {
			picture.SetNRGBA(x, 0, c)
			picture.SetNRGBA(x, 1, noPathColor)
		}
		var encoded bytes.Buffer
		if err := png.Encode(&encoded, picture); err != nil {
			return err
		}
		var uv []byte
		for _, t := range m.Positions {
			v := 0.25
			if !vec.Finite(t) {
				v = 0.75
			}
			uv = appendFloats(uv, order, (0.5+vec.Clamp(t, 0, 1)*float64(width-1))/float64(width), v)
		}
		p.Attributes["TEXCOORD_0"], material.PBR.Texture = d.addAccessor(uv, glFloat, n, "VEC2"), map[string]int{"index": 0}
		d.Images, d.Textures = []glbImage{{d.addView(encoded.Bytes()), "image/png"}}, []map[string]int{{"sampler": 0, "source": 0}}
		d.Samplers = []map[string]int{{"magFilter": glLinear, "minFilter": glLinear, "wrapS": glClampToEdge, "wrapT": glClampToEdge}}
	}
	d.addNode("surface", p, material)
	return nil
}

func (d *glbDocument) addLines(m Model) {
	var ends []r3.Vec
	for _, line := range m.Lines {
		for i := 1; i < len(line.Points); i++ {
			ends = append(ends, line.Points[i-1], line.Points[i])
		}
	}
	if ends != nil {
		lines := glbPrimitive{Attributes: map[string]int{"POSITION": d.addPoints(ends)}, Mode: glLines}
		d.addNode("isolines", lines, glbMaterial{PBR: glbPBR{Color: append(toLinear(m.LineColor), 1)}})
	}
}

func (d *glbDocument) addNode(name string, p glbPrimitive, material glbMaterial) {
	p.Material = len(d.Nodes)
	d.Scenes[0].Nodes = append(d.Scenes[0].Nodes, len(d.Nodes))
	d.Nodes = append(d.Nodes, glbNode{name, len(d.Meshes), [3]float64{d.centre.X, d.centre.Y, d.centre.Z}})
	d.Meshes, d.Materials = append(d.Meshes, glbMesh{[1]glbPrimitive{p}}), append(d.Materials, material)
}

func (d *glbDocument) addPoints(points []r3.Vec) int {
	var coordinates []byte
	box := vec.BoxOf()
	for _, p := range points {
		p = r3.Sub(p, d.centre)
		coordinates = appendFloats(coordinates, binary.LittleEndian, p.X, p.Y, p.Z)
		vec.Include(&box, p)
	}
	rounded := func(p r3.Vec) []float64 {
		return []float64{float64(float32(p.X)), float64(float32(p.Y)), float64(float32(p.Z))}
	}
	index := d.addAccessor(coordinates, glFloat, len(points), "VEC3")
	d.Accessors[index].Min, d.Accessors[index].Max = rounded(box.Min), rounded(box.Max)
	return index
}

func (d *glbDocument) addAccessor(data []byte, componentType, count int, kind string) int {
	view := d.addView(data)
	if d.BufferViews[view]["target"] = glVertices; componentType == glUnsignedInt {
		d.BufferViews[view]["target"] = glIndices
	}
	d.Accessors = append(d.Accessors, glbAccessor{BufferView: view, ComponentType: componentType, Count: count, Type: kind})
	return len(d.Accessors) - 1
}

func (d *glbDocument) addView(data []byte) int {
	d.BufferViews = append(d.BufferViews, map[string]int{"buffer": 0, "byteOffset": len(d.buffer), "byteLength": len(data)})
	d.buffer = append(append(d.buffer, data...), make([]byte, -len(data)&3)...)
	return len(d.BufferViews) - 1
}

// toLinear decodes sRGB, since glTF's colours, unlike its images, are linear.
func toLinear(c color.NRGBA) []float64 {
	decode := func(channel uint8) float64 {
		x := float64(channel) / math.MaxUint8
		if x <= 0.04045 {
			return x / 12.92
		}
		return math.Pow((x+0.055)/1.055, 2.4)
	}
	return []float64{decode(c.R), decode(c.G), decode(c.B)}
}
