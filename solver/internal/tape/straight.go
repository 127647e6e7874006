package tape

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

// Straight returns the corners of the line that leaves a point in a direction, and is straight once the
// faces are unfolded. It also returns its length, which is less than was asked for if it meets the boundary.
func Straight(ctx context.Context, m *trimesh.Mesh, from trimesh.SurfacePoint, direction r3.Vec, length float64) (points []r3.Vec, traced float64, _ error) {
	const edgesPerTrace = 200 // one trace may cross only so many
	points = append(points, from.At)
	for traced < length && ctx.Err() == nil {
		chart, piece := m.Chart(from), min(length-traced, edgesPerTrace*m.MeanEdge())
		arrival := chart.Trace(trimesh.Route{Heading: chart.Heading(direction), Length: piece, Path: &points, Stops: true})
		points, traced = append(points, arrival.At), traced+arrival.Length
		if from, direction = arrival.SurfacePoint, arrival.Forward; arrival.Veer != 0 {
			break
		}
	}
	return slices.Compact(points), traced, ctx.Err()
}
