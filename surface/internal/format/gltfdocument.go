package format

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/url"
	"strings"
)

// gltfDocument is the part of glTF 2.0's JSON that bears on a surface, with the buffers that have been loaded.
type gltfDocument struct {
	Asset              struct{ Version string }
	ExtensionsRequired []string
	Scene              int
	Scenes             []struct{ Nodes []int }
	Nodes              []gltfNode
	Meshes             []struct {
		Primitives []gltfPrimitive
		Weights    []float64
	}
	Skins []struct {
		Joints              []int
		InverseBindMatrices *int
	}
	Accessors   []gltfAccessor
	BufferViews []struct{ Buffer, ByteOffset, ByteLength, ByteStride int }
	Buffers     []struct {
		URI        string
		ByteLength int
	}
	Materials []gltfMaterial
	Textures  []struct {
		Source     *int
		Extensions map[string]struct{ Source *int }
	}
	Images []struct {
		URI        string
		BufferView *int
	}

	file   *file
	chunk  []byte // of a GLB file
	loaded map[int][]byte
}

type gltfNode struct {
	Children                             []int
	Mesh, Skin                           *int
	Matrix, Translation, Rotation, Scale gltfNumbers
	Weights                              []float64
	Extensions                           struct {
		Instancing struct{ Attributes map[string]int } `json:"EXT_mesh_gpu_instancing"`
	}
}

// gltfNumbers refuses the null that JavaScript writes for NaN, which would otherwise pass for 0.
type gltfNumbers []float64

func (n *gltfNumbers) UnmarshalJSON(text []byte) error {
	if bytes.Index(text, []byte("null")) > 0 {
		return errors.New("a transform has null for a number")
	}
	return json.Unmarshal(text, (*[]float64)(n))
}

type gltfPrimitive struct {
	Attributes              map[string]int
	Indices, Material, Mode *int
}

type gltfAccessor struct {
	gltfRun
	Normalized bool
	Count      int
	Type       string
	Sparse     struct {
		Count           int
		Indices, Values gltfRun
	}
}

// gltfRun is where some numbers start, and their type.
type gltfRun struct {
	BufferView                *int
	ByteOffset, ComponentType int
}

type gltfMaterial struct {
	PBR struct {
		BaseColorFactor  []float64
		BaseColorTexture *gltfTexture
	} `json:"pbrMetallicRoughness"`
	Extensions struct {
		Glossy struct{ DiffuseTexture *gltfTexture } `json:"KHR_materials_pbrSpecularGlossiness"`
	}
}

func (m *gltfMaterial) texture() *gltfTexture {
	return cmp.Or(m.PBR.BaseColorTexture, m.Extensions.Glossy.DiffuseTexture)
}

type gltfTexture struct {
	Index, TexCoord int
	Extensions      struct {
		Transform struct {
			Offset   [2]float64
			Rotation float64
			Scale    *[2]float64
		} `json:"KHR_texture_transform"`
	}
}

var (
	gltfTypes = map[int]scalar{
		5120: {class: 'i', size: 1}, 5121: uint8Type, 5122: int16Type, 5123: uint16Type, 5125: uint32Type, 5126: float32Type,
	}
	gltfComponents = map[string]int{"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
)

// checkReference holds an index against the length of the list that it refers to.
func checkReference(index, count int, thing string) error {
	if index < 0 || index >= count {
		return fmt.Errorf("the file refers to %s %d, but has %d of them; export it again", thing, index, count)
	}
	return nil
}

// checkExtensions refuses a file whose geometry cannot be read without an extension that is not known.
func (d *gltfDocument) checkExtensions() error {
	if strings.HasPrefix(d.Asset.Version, "1") {
		return errGLTF1
	}
	const convert = "convert it with gltf-transform copy in.glb out.glb, or export it from Blender without compression"
	for _, name := range d.ExtensionsRequired {
		switch {
		case strings.Contains(name, "draco"):
			return errors.New("the mesh is compressed with Draco, which is not read; " + convert)
		case strings.Contains(name, "meshopt"):
			return errors.New("the mesh is compressed with meshopt, which is not read; " + convert)
		case name == "KHR_mesh_quantization" || name == "EXT_mesh_gpu_instancing":
		case !strings.Contains(name, "_materials_") && !strings.Contains(name, "_texture_") && !strings.Contains(name, "_lights_"):
			return fmt.Errorf("the file needs the extension %.60q, which is not read; export it without that", name)
		}
	}
	return nil
}

// fromDataURI returns the bytes within a URI, if it is of the kind that holds them.
func fromDataURI(uri string) (data []byte, ok bool, err error) {
	kind, payload, found := strings.Cut(uri, ",")
	if !found || !strings.HasPrefix(kind, "data:") {
		return nil, false, nil
	}
	if data = []byte(unescapeURI(payload)); strings.HasSuffix(kind, ";base64") {
		data, err = fromBase64(data)
	}
	return data, true, err
}

// unescapeURI leaves alone a name whose writer did not escape it.
func unescapeURI(uri string) string {
	if unescaped, err := url.PathUnescape(uri); err == nil {
		return unescaped
	}
	return uri
}

func (d *gltfDocument) buffer(ctx context.Context, index int) ([]byte, error) {
	if data, ok := d.loaded[index]; ok {
		return data, nil
	}
	if err := checkReference(index, len(d.Buffers), "buffer"); err != nil {
		return nil, err
	}
	b := d.Buffers[index]
	data, inline, err := fromDataURI(b.URI)
	if b.URI == "" {
		data = d.chunk
	} else if !inline {
		data, err = d.file.loadOther(ctx, "buffer", unescapeURI(b.URI))
	}
	if err != nil {
		return nil, err
	}
	if len(data) < b.ByteLength {
		return nil, cutShort(b.ByteLength, len(data), "bytes in a buffer")
	}
	d.loaded[index] = data
	return data, nil
}

func (d *gltfDocument) view(ctx context.Context, index int) (data []byte, stride int, err error) {
	if err := checkReference(index, len(d.BufferViews), "buffer view"); err != nil {
		return nil, 0, err
	}
	v := d.BufferViews[index]
	var in cursor
	in.data, in.err = d.buffer(ctx, v.Buffer)
	in.take(v.ByteOffset, 1, "bytes before a buffer view")
	data = in.take(v.ByteLength, 1, "bytes in a buffer view")
	return data, v.ByteStride, in.err
}

// numbers reads count tuples. With no buffer view they are zero.
func (d *gltfDocument) numbers(ctx context.Context, run gltfRun, count, components int) ([]float64, error) {
	t, known := gltfTypes[run.ComponentType]
	if !known || count < 0 || run.ByteOffset < 0 {
		return nil, errors.New("its type, count or offset is not one that glTF allows; export the file again")
	}
	if err := d.file.expand(count, components*float64Type.size); err != nil {
		return nil, err
	}
	if run.BufferView == nil {
		return make([]float64, count*components), nil
	}
	data, stride, err := d.view(ctx, *run.BufferView)
	if err != nil {
		return nil, err
	}
	data, stride = data[min(run.ByteOffset, len(data)):], max(stride, components*t.size)
	room := 0
	if len(data) >= components*t.size {
		room = 1 + (len(data)-components*t.size)/stride
	}
	if room < count {
		return nil, cutShort(count, room, "elements")
	}
	values := make([]float64, count*components)
	for i := range count {
		for k := range components {
			values[i*components+k] = t.read(data[i*stride+k*t.size:])
		}
	}
	return values, nil
}

// accessor returns an accessor's numbers, which must come in tuples of the least to the most components.
func (d *gltfDocument) accessor(ctx context.Context, index, least, most int) (values []float64, components int, err error) {
	if err := checkReference(index, len(d.Accessors), "accessor"); err != nil {
		return nil, 0, err
	}
	a := &d.Accessors[index]
	if components = gltfComponents[a.Type]; components < least || components > most {
		return nil, 0, fmt.Errorf("accessor %d is of type %.20q, which does not suit its use; export the file again", index, a.Type)
	}
	if a.BufferView == nil && a.Count > d.size(ctx, a) {
		return nil, 0, fmt.Errorf("accessor %d counts %d elements, but the file holds no data for them; export it again", index, a.Count)
	}
	values, err = d.numbers(ctx, a.gltfRun, a.Count, components)
	if err == nil && a.Sparse.Count != 0 {
		err = d.substitute(ctx, a, values, components)
	}
	if err != nil {
		return nil, 0, fmt.Errorf("accessor %d: %w", index, err)
	}
	if t := gltfTypes[a.ComponentType]; a.Normalized && t.class != 'f' {
		bits := 8 * t.size
		if t.class == 'i' {
			bits--
		}
		full := math.Ldexp(1, bits) - 1
		for i := range values {
			values[i] = max(values[i]/full, -1)
		}
	}
	return values, components, ctx.Err()
}

// size returns the bytes of the file and its buffers. That bounds the count of an accessor with no buffer view, which
// is all zeros but for its sparse values, and would otherwise cost memory that no data accounts for.
func (d *gltfDocument) size(ctx context.Context, a *gltfAccessor) int {
	if view := a.Sparse.Values.BufferView; view != nil {
		_, _, _ = d.view(ctx, *view) // loads its buffer; an error comes again when the values are read
	}
	size := len(d.file.data)
	for _, buffer := range d.loaded {
		size += len(buffer)
	}
	return size
}

// substitute puts in the values of a sparse accessor.
func (d *gltfDocument) substitute(ctx context.Context, a *gltfAccessor, values []float64, components int) error {
	places, err := d.numbers(ctx, a.Sparse.Indices, a.Sparse.Count, 1)
	if err != nil {
		return err
	}
	run := a.Sparse.Values
	run.ComponentType = a.ComponentType
	substitutes, err := d.numbers(ctx, run, a.Sparse.Count, components)
	if err != nil {
		return err
	}
	for i, place := range places {
		if err := checkReference(toInt(place), a.Count, "element"); err != nil {
			return err
		}
		copy(values[int(place)*components:][:components], substitutes[i*components:])
	}
	return nil
}
