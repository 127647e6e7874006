package format

import "fmt"

// The limits lie well above what people bring, and keep every index within an int32.
const (
	MaxBytes     = 16 << 30 // of a file, after decompression
	MaxTriangles = 100_000_000
	MaxVertices  = 3 * MaxTriangles // STL has three for each triangle
	MaxCorners   = 100_000          // of one polygon
	MaxSamples   = 1 << 30          // of a volume: 1024³
)

var errTooLarge = fmt.Errorf("the file holds more than the limit of %d GiB; simplify the surface, or save it in a binary format", MaxBytes>>30)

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
