package format

import (
	"fmt"

	"github.com/cphm-go/cphm/internal/sys/memory"
)

// The limits lie well above what people bring, and keep every index within an int32.
const (
	maxBytes     = 16 << 30 // of a file, after decompression
	maxTriangles = 100_000_000
	maxVertices  = 3 * maxTriangles // STL has three for each triangle
	maxCorners   = 100_000          // of one polygon
	maxSamples   = 1 << 30          // of a volume: 1024³
)

// About this many bytes of memory go into opening a file, for each thing that it holds.
const (
	memoryPerByte     = 2
	memoryPerTriangle = 200
	memoryPerVertex   = 64
	memoryPerSample   = 8
)

func checkBytes(size int64) error {
	if size > maxBytes {
		return fmt.Errorf("the file holds more than the limit of %d GiB; simplify the surface, or save it in a binary format", maxBytes>>30)
	}
	return checkMemory(size, memoryPerByte, "bytes")
}

func checkTriangles(count int) error {
	if err := checkCount(count, maxTriangles, "triangles"); err != nil {
		return err
	}
	return checkMemory(int64(count), memoryPerTriangle, "triangles")
}

func checkVertices(count int) error {
	if err := checkCount(count, maxVertices, "vertices"); err != nil {
		return err
	}
	return checkMemory(int64(count), memoryPerVertex, "vertices")
}

// checkMemory refuses what is within the limits, but would have the system end the program.
func checkMemory(count, bytesEach int64, things string) error {
	if total := memory.Total(); count > total/bytesEach {
		return fmt.Errorf("the file holds more than the %d %s that fit in %.3g GB of memory; simplify the surface, or use a larger machine",
			total/bytesEach, things, float64(total)/1e9)
	}
	return nil
}

func checkCount(count, limit int, things string) error {
	if count > limit {
		return fmt.Errorf("the file counts %d %s, and the limit is %d; if that count is right, simplify the surface", count, things, limit)
	}
	return nil
}

// cutShort is the error for a file that ends before the count in its header is reached.
func cutShort(promised, found int, things string) error {
	return fmt.Errorf("the header promises %d %s, but the file holds only %d; it is cut short or damaged, so copy or export it again", promised, things, found)
}

// wrongCount is the error for a count that must be met exactly.
func wrongCount(promised, found int, things string) error {
	if found < promised {
		return cutShort(promised, found, things)
	}
	return fmt.Errorf("the header promises %d %s, but the file holds %d; it is damaged, so export it again", promised, things, found)
}
