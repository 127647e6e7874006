package band

const (
	blockShift = 3
	blockSide  = 1 << blockShift
)

// nodeIndex finds the unknown at a node. It is stored in blocks, so its size follows the area.
type nodeIndex map[Cell]*unknownBlock

// unknownBlock holds each node's unknown plus one, so that zero is none.
type unknownBlock [blockSide][blockSide][blockSide]int32

func (b *unknownBlock) at(node Cell) *int32 {
	return &b[node.Z&(blockSide-1)][node.Y&(blockSide-1)][node.X&(blockSide-1)]
}

func newNodeIndex(blocks, nodes []Cell) nodeIndex {
	index, memory := make(nodeIndex, len(blocks)), make([]unknownBlock, len(blocks))
	for i, block := range blocks {
		index[block] = &memory[i]
	}
	c := cursor{index: index}
	for unknown, node := range nodes {
		*c.block(node).at(node) = int32(unknown) + 1
	}
	return index
}

// cursor looks up nodes that are near each other, remembering the last eight blocks.
type cursor struct {
	index  nodeIndex
	keys   [8]Cell
	blocks [8]*unknownBlock
}

func (c *cursor) block(node Cell) *unknownBlock {
	key := node.Block(blockShift)
	k := key.X&1 | key.Y&1<<1 | key.Z&1<<2
	if c.keys[k] != key || c.blocks[k] == nil {
		c.keys[k], c.blocks[k] = key, c.index[key]
	}
	return c.blocks[k]
}

// unknown returns the unknown at a node, or -1.
func (c *cursor) unknown(node Cell) int32 {
	if block := c.block(node); block != nil {
		return *block.at(node) - 1
	}
	return -1
}
