package format

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/sys/hugepage"
)

var (
	int16Type   = scalar{class: 'i', size: 2}
	int32Type   = scalar{class: 'i', size: 4}
	int64Type   = scalar{class: 'i', size: 8}
	uint8Type   = scalar{class: 'u', size: 1}
	uint16Type  = scalar{class: 'u', size: 2}
	uint32Type  = scalar{class: 'u', size: 4}
	uint64Type  = scalar{class: 'u', size: 8}
	float32Type = scalar{class: 'f', size: 4}
	float64Type = scalar{class: 'f', size: 8}
)

// cursor reads binary data from front to back. Its first failure sticks, and then it reads nothing.
type cursor struct {
	data      []byte
	bigEndian bool
	err       error
}

// take returns the bytes of count things.
func (c *cursor) take(count, bytesEach int, things string) []byte {
	if room := len(c.data) / bytesEach; count < 0 || count > room {
		c.err = cmp.Or(c.err, cutShort(count, room, things))
	}
	if c.err != nil {
		return nil
	}
	taken := c.data[:count*bytesEach]
	c.data = c.data[len(taken):]
	return taken
}

// tuples reads count things, of several numbers each.
func (c *cursor) tuples(t scalar, count, components int, things string) []float64 {
	t.bigEndian = c.bigEndian
	return t.all(c.take(count, components*t.size, things))
}

// whole reads one integer of a header.
func (c *cursor) whole(t scalar) int {
	if len(c.data) < t.size {
		c.err = cmp.Or(c.err, endsWithin("a header"))
	}
	if c.err != nil {
		return 0
	}
	t.bigEndian = c.bigEndian
	return toInt(t.read(c.take(1, t.size, "")))
}

// fields reads a header of fixed layout, whose length has been checked.
type fields struct {
	data      []byte
	bigEndian bool
}

// at returns number i of those that start at an offset.
func (h fields) at(t scalar, offset, i int) float64 {
	t.bigEndian = h.bigEndian
	return t.read(h.data[offset+i*t.size:])
}

func (h fields) whole(t scalar, offset int) int { return toInt(h.at(t, offset, 0)) }

func (h fields) vector(t scalar, offset int) r3.Vec {
	return r3.Vec{X: h.at(t, offset, 0), Y: h.at(t, offset, 1), Z: h.at(t, offset, 2)}
}

func (h fields) size(t scalar, offset int) [3]int {
	return [3]int{h.whole(t, offset), h.whole(t, offset+t.size), h.whole(t, offset+2*t.size)}
}

// toInt converts a count or an index. What is too large for any stays too large, and NaN is negative.
func toInt(x float64) int {
	const huge = 1 << 53
	if x >= -huge {
		return int(min(x, huge))
	}
	return -huge
}

// toPoints groups coordinates in threes.
func toPoints(coordinates []float64) ([]r3.Vec, error) {
	if err := checkCount(len(coordinates)/3, maxVertices, "vertices"); err != nil {
		return nil, err
	}
	points := hugepage.Make[r3.Vec](len(coordinates) / 3)
	for i := range points {
		points[i] = r3.Vec{X: coordinates[3*i], Y: coordinates[3*i+1], Z: coordinates[3*i+2]}
	}
	return points, checkPoints(points)
}

func checkPoints(points []r3.Vec) error {
	for i, p := range points {
		if err := checkPoint(p); err != nil {
			return fmt.Errorf("vertex %d: %w", i, err)
		}
	}
	return nil
}

// toIndices checks that numbers are those of vertices.
func toIndices(numbers []float64, vertices int) ([]int32, error) {
	indices := hugepage.Make[int32](len(numbers))
	for i, x := range numbers {
		if err := checkIndex(toInt(x), 0, vertices); err != nil {
			return nil, err
		}
		if indices[i] = int32(x); float64(indices[i]) != x {
			return nil, fmt.Errorf("a face uses vertex %g, which is not a whole number; export the file again", x)
		}
	}
	return indices, nil
}

// setMesh takes coordinates and the corners of triangles, both in threes.
func (c *Content) setMesh(coordinates, corners []float64) (err error) {
	if c.Vertices, err = toPoints(coordinates); err != nil {
		return err
	}
	indices, err := toIndices(corners, len(c.Vertices))
	c.Triangles = hugepage.Make[[3]int32](len(indices) / 3)
	for i := range c.Triangles {
		c.Triangles[i] = [3]int32(indices[3*i:])
	}
	return err
}
