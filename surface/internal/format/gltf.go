package format

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

const glbMagic = "glTF"

var (
	errGLTF1   = errors.New("this is glTF 1, which is not read; convert it to glTF 2 with gltf-pipeline")
	opensAsMap = opensWith(`\{\s*"`)
	// glTF lets an integer be written as 1.0, and Go does not.
	wholeDecimal = regexp.MustCompile(`(\d)\.0+(\s*[,\]}])`)
	gltfKey      = regexp.MustCompile(`"(asset|accessors|bufferViews|buffers|meshes|nodes|scenes)"\s*:`)
)

func isGLTF(h *head) bool { return opensAsMap(h) && (h.extension == ".gltf" || gltfKey.Match(h.text)) }

func readGLTF(ctx context.Context, f *file) (*Content, error) {
	return readScene(ctx, f, toUTF8(f.data), nil)
}

func readGLB(ctx context.Context, f *file) (*Content, error) {
	in := cursor{data: f.data[len(glbMagic):]}
	version, size := in.whole(uint32Type), in.whole(uint32Type)
	switch {
	case version == 1:
		return nil, errGLTF1
	case size > len(f.data):
		return nil, cutShort(size, len(f.data), "bytes")
	}
	chunk := func() []byte {
		length := in.whole(uint32Type)
		in.whole(uint32Type) // the type: JSON comes first, and the buffer second
		return in.take(length, 1, "bytes in a chunk")
	}
	var buffer []byte
	text := chunk()
	if len(f.data)-len(in.data) < size {
		buffer = chunk()
	}
	if in.err != nil {
		return nil, in.err
	}
	return readScene(ctx, f, text, buffer)
}

// gltfInstance is a mesh at one place in the scene.
type gltfInstance struct {
	mesh      int
	transform affine
	skin      *int // if set, its joints place the mesh, and the transform does not
}

// readScene places the meshes of the default scene, node by node and depth first.
func readScene(ctx context.Context, f *file, text, buffer []byte) (*Content, error) {
	d := &gltfDocument{file: f, chunk: buffer, loaded: map[int][]byte{}}
	text = bytes.TrimRight(text, "\x00\x1a")
	err := json.Unmarshal(text, d)
	if _, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = json.Unmarshal(wholeDecimal.ReplaceAll(text, []byte("$1$2")), d)
	}
	if refusal := d.checkExtensions(); refusal != nil {
		return nil, refusal
	} else if err != nil {
		return nil, damaged("the glTF file's JSON", err)
	}
	c := &Content{File: shape.File{Units: "m", Paint: &shape.Paint{}}}
	instances, err := d.instances(ctx, c)
	if err != nil {
		return nil, err
	}
	meshes := map[int]*gltfMesh{}
	var vertices, triangles float64
	for _, instance := range instances {
		if meshes[instance.mesh] == nil {
			if meshes[instance.mesh], err = d.mesh(ctx, c, instance.mesh); err != nil {
				return nil, fmt.Errorf("mesh %d: %w", instance.mesh, err)
			}
		}
		m := meshes[instance.mesh]
		vertices, triangles = vertices+float64(len(m.vertices)), triangles+float64(len(m.triangles))
	}
	if err := c.reserve(vertices, triangles); err != nil {
		return nil, err
	}
	for _, instance := range instances {
		m := meshes[instance.mesh]
		if instance.skin != nil && m.influences != nil {
			if m, err = d.pose(ctx, m, *instance.skin); err != nil {
				return nil, fmt.Errorf("skin %d: %w", *instance.skin, err)
			}
			instance.transform = identity
		}
		m.placeIn(c, instance.transform)
	}
	d.paint(ctx, c)
	return c, checkPoints(c.Vertices)
}

// roots returns the nodes of the default scene or, with no scenes, those that have no parent.
func (d *gltfDocument) roots() ([]int, error) {
	if len(d.Scenes) > 0 {
		if err := checkReference(d.Scene, len(d.Scenes), "scene"); err != nil {
			return nil, err
		}
		return d.Scenes[d.Scene].Nodes, nil
	}
	if len(d.Nodes) == 0 {
		for mesh := range d.Meshes {
			d.Nodes = append(d.Nodes, gltfNode{Mesh: &mesh})
		}
	}
	isChild := map[int]bool{}
	for _, node := range d.Nodes {
		for _, child := range node.Children {
			isChild[child] = true
		}
	}
	var roots []int
	for i := range d.Nodes {
		if !isChild[i] {
			roots = append(roots, i)
		}
	}
	return roots, nil
}

func (d *gltfDocument) instances(ctx context.Context, c *Content) (instances []gltfInstance, err error) {
	roots, err := d.roots()
	if err != nil {
		return nil, err
	}
	visited := make([]bool, len(d.Nodes))
	var visit func(nodes []int, parent affine, depth int) error
	visit = func(nodes []int, parent affine, depth int) error {
		for _, i := range nodes {
			if err := checkReference(i, len(d.Nodes), "node"); err != nil {
				return err
			}
			if visited[i] || depth > maxNesting {
				return fmt.Errorf("node %d has two parents, or lies within itself or too many others; export the file again", i)
			}
			visited[i] = true
			node := &d.Nodes[i]
			local, err := node.transform()
			if err == nil && node.Mesh != nil {
				instances, err = d.appendInstances(ctx, c, instances, node, parent.after(local))
			}
			if err != nil {
				return fmt.Errorf("node %d: %w", i, err)
			}
			if err := visit(node.Children, parent.after(local), depth+1); err != nil {
				return err
			}
		}
		return nil
	}
	err = visit(roots, identity, 0)
	return instances, err
}

func (n *gltfNode) transform() (affine, error) {
	fits := func(numbers []float64, length int) bool { return len(numbers) == 0 || len(numbers) == length }
	if !fits(n.Matrix, 16) || !fits(n.Translation, 3) || !fits(n.Rotation, 4) || !fits(n.Scale, 3) {
		return identity, errors.New("its transform has too many or too few numbers; export the file again")
	}
	if len(n.Matrix) > 0 {
		return fromColumns(n.Matrix, 4), nil
	}
	a := identity
	if q := n.Rotation; len(q) > 0 {
		a = rotation(r3.Vec{X: q[0], Y: q[1], Z: q[2]}, q[3])
	}
	for k, factor := range n.Scale {
		a.axes[k] = r3.Scale(factor, a.axes[k])
	}
	if t := n.Translation; len(t) > 0 {
		a.origin = r3.Vec{X: t[0], Y: t[1], Z: t[2]}
	}
	return a, nil
}

// appendInstances appends a node's mesh: once, or at each place that EXT_mesh_gpu_instancing lists.
func (d *gltfDocument) appendInstances(ctx context.Context, c *Content, instances []gltfInstance, node *gltfNode, world affine) ([]gltfInstance, error) {
	if err := checkReference(*node.Mesh, len(d.Meshes), "mesh"); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(slices.Concat(node.Weights, d.Meshes[*node.Mesh].Weights), func(w float64) bool { return w != 0 }) {
		c.note("ignored morph targets, so the model has its base shape")
	}
	var lists [3][]float64
	widths, count := [3]int{3, 4, 3}, -1
	for k, name := range []string{"TRANSLATION", "ROTATION", "SCALE"} {
		index, ok := node.Extensions.Instancing.Attributes[name]
		if !ok {
			continue
		}
		values, _, err := d.accessor(ctx, index, widths[k], widths[k])
		if err != nil {
			return nil, err
		}
		if count >= 0 && len(values) != count*widths[k] {
			return nil, wrongCount(count, len(values)/widths[k], "instances")
		}
		lists[k], count = values, len(values)/widths[k]
	}
	if count < 0 {
		return append(instances, gltfInstance{*node.Mesh, world, node.Skin}), nil
	}
	if err := d.file.expand(count, memoryPerTriangle); err != nil {
		return nil, err
	}
	for i := range count {
		var one [3][]float64
		for k, list := range lists {
			if list != nil {
				one[k] = list[i*widths[k]:][:widths[k]]
			}
		}
		local, _ := (&gltfNode{Translation: one[0], Rotation: one[1], Scale: one[2]}).transform() // the lengths fit
		instances = append(instances, gltfInstance{*node.Mesh, world.after(local), nil})
	}
	return instances, nil
}
