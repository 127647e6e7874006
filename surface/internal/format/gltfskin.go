package format

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cphm-go/cphm/internal/geom/vec"
)

// gltfInfluence is how much one joint of a skin moves one vertex.
type gltfInfluence struct {
	vertex, joint int
	weight        float64
}

// addInfluences reads the joints and weights of a primitive, whose vertices are about to be added.
func (m *gltfMesh) addInfluences(ctx context.Context, d *gltfDocument, p gltfPrimitive, count int) error {
	const perSet = 4
	for set := 0; ; set++ {
		jointsAt, hasJoints := p.Attributes[fmt.Sprint("JOINTS_", set)]
		weightsAt, hasWeights := p.Attributes[fmt.Sprint("WEIGHTS_", set)]
		if !hasJoints || !hasWeights {
			return nil
		}
		joints, _, err := d.attribute(ctx, jointsAt, perSet, perSet, count)
		if err != nil {
			return err
		}
		weights, _, err := d.attribute(ctx, weightsAt, perSet, perSet, count)
		if err != nil {
			return err
		}
		for i, weight := range weights {
			if weight > 0 {
				m.influences = append(m.influences, gltfInfluence{len(m.vertices) + i/perSet, toInt(joints[i]), weight})
			}
		}
	}
}

// pose returns a mesh with each vertex at the weighted mean of where its joints put it.
func (d *gltfDocument) pose(ctx context.Context, m *gltfMesh, skin int) (*gltfMesh, error) {
	joints, err := d.joints(ctx, skin)
	if err != nil {
		return nil, err
	}
	posed := *m
	posed.vertices = slices.Clone(m.vertices)
	totals, mirrored := make([]float64, len(m.vertices)), 0.0
	for _, in := range m.influences {
		if err := checkReference(in.joint, len(joints), "joint"); err != nil {
			return nil, err
		}
		p, joint := &posed.vertices[in.vertex], &joints[in.joint]
		totals[in.vertex] += in.weight
		*p = vec.Lerp(*p, joint.apply(m.vertices[in.vertex]), in.weight/totals[in.vertex])
		if joint.mirrors() {
			mirrored += in.weight
		}
	}
	if 2*mirrored > floats.Sum(totals) {
		posed.triangles = slices.Clone(m.triangles)
		for i, t := range m.triangles {
			posed.triangles[i] = [3]int32{t[0], t[2], t[1]}
		}
	}
	return &posed, nil
}

// joints returns the map by which each joint of a skin takes the mesh into the scene.
func (d *gltfDocument) joints(ctx context.Context, index int) ([]affine, error) {
	const matrixSize = 16
	if err := checkReference(index, len(d.Skins), "skin"); err != nil {
		return nil, err
	}
	skin := d.Skins[index]
	joints := slices.Repeat([]affine{identity}, len(skin.Joints))
	if skin.InverseBindMatrices != nil {
		matrices, _, err := d.accessor(ctx, *skin.InverseBindMatrices, matrixSize, matrixSize)
		if err != nil {
			return nil, err
		}
		if len(matrices) < matrixSize*len(joints) {
			return nil, cutShort(len(joints), len(matrices)/matrixSize, "inverse bind matrices")
		}
		for i := range joints {
			joints[i] = fromColumns(matrices[matrixSize*i:], 4)
		}
	}
	parents := slices.Repeat([]int{-1}, len(d.Nodes))
	for i, node := range d.Nodes {
		for _, child := range node.Children {
			if child >= 0 && child < len(parents) {
				parents[child] = i
			}
		}
	}
	for i, node := range skin.Joints {
		if err := checkReference(node, len(d.Nodes), "node"); err != nil {
			return nil, err
		}
		for depth := 0; node >= 0; node, depth = parents[node], depth+1 {
			local, err := d.Nodes[node].transform()
			if depth > maxNesting {
				err = errors.New("it lies within itself or too many others; export the file again")
			}
			if err != nil {
				return nil, fmt.Errorf("node %d: %w", node, err)
			}
			joints[i] = local.after(joints[i])
		}
	}
	return joints, nil
}
