package runner

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/internal/sys/progress"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// Measure is a way to make one distance of those between two regions' points.
type Measure string

// The measures.
const (
	Min    Measure = "min"    // between their nearest points
	Mean   Measure = "mean"   // over all pairs of their vertices
	Centre Measure = "centre" // between their centres: the vertices with the least mean distance to the others
)

// Regions are the labelled regions of some data.
type Regions struct {
	Names   []string
	absent  []string // of the labels that have no vertex left on the surface
	notes   []note.Note
	regions []surface.Region
	members [][]int // the vertices of each, with the corners of its triangles
	points  int
}

// RegionsOf returns the regions of some data.
func RegionsOf(ctx context.Context, surf *surface.Surface, data surface.Data) (*Regions, error) {
	labels, regions, err := data.Regions()
	if err != nil {
		return nil, err
	}
	set := &Regions{points: len(surf.Vertices())}
	set.notes = note.Of(note.Input, nil, data.Warnings)
	var wall []string
	for _, l := range data.Labels {
		if l.Name != "0" && !slices.Contains(labels, l) && slices.Contains(data.Values, float64(l.Value)) {
			wall = append(wall, l.Name)
		}
	}
	if wall != nil {
		set.notes = append(set.notes, note.New(note.Input, "left out the labels that mark no parcel: "+strings.Join(wall, ", ")))
	}
	meshVertex := (*shape.Shape)(surf).Origin().MeshVertex
	vertices, faces := surf.Triangles()
	inFile := make([]int, len(vertices))
	for i := range inFile {
		inFile[i] = -1
	}
	for i, v := range slices.Backward(meshVertex) {
		if v >= 0 {
			inFile[v] = i
		}
	}
	for i, region := range regions {
		members := slices.DeleteFunc(slices.Clone(region.Vertices), func(v int) bool { return meshVertex != nil && meshVertex[v] < 0 })
		for _, t := range region.Triangles {
			members = append(members, inFile[faces[t][0]], inFile[faces[t][1]], inFile[faces[t][2]])
		}
		slices.Sort(members)
		if members = slices.DeleteFunc(slices.Compact(members), func(v int) bool { return v < 0 }); len(members) == 0 {
			set.absent = append(set.absent, labels[i].Name)
			continue
		}
		set.Names, set.regions, set.members = append(set.Names, labels[i].Name), append(set.regions, region), append(set.members, members)
	}
	if set.Names == nil {
		return nil, fmt.Errorf("no region of %s is left on the surface", data.Name)
	}
	return set, ctx.Err()
}

// RegionMatrix computes the distance between each pair of regions. It is symmetric.
func (p Problem) RegionMatrix(ctx context.Context, set *Regions, by Measure) (*Matrix, error) {
	solves, fill, join := set.points, set.means, mean
	switch by {
	case Min: // one region's nearest point may be within an edge, which only the solve from that region sees
		solves, fill, join = len(set.regions), set.nearest, math.Min
	case Centre:
		fill = set.betweenCentres
	}
	m, err := p.newMatrix(ctx, solves)
	if err != nil {
		return nil, err
	}
	m.report.Notes = append(m.report.Notes, set.notes...)
	if set.absent != nil {
		m.report.Notes = append(m.report.Notes, note.New(note.Input, "left out the regions that are cut away: "+strings.Join(set.absent, ", ")))
	}
	held := make([][]float64, len(set.regions))
	for i := range held {
		held[i] = make([]float64, len(held))
	}
	if err := fill(ctx, m, held); err != nil {
		return nil, err
	}
	m.keep(held, join)
	m.checkJoined(held[0])
	return m, m.checkGrid(ctx, p.Surface.Vertices()[0])
}

// toVertices returns the distance from a source to each vertex.
func (m *Matrix) toVertices(ctx context.Context, source solver.Source) ([]float64, error) {
	field, err := m.report.Solver.Solve(ctx, source)
	if err != nil {
		return nil, err
	}
	m.count(field.Plan().Method)
	return field.Distances(m.report.Solver.Vertices()), nil
}

func (set *Regions) nearest(ctx context.Context, m *Matrix, matrix [][]float64) error {
	for i, region := range set.regions {
		distances, err := m.toVertices(progress.Part(ctx, float64(i)/float64(len(matrix)), 0), solver.Region(region))
		if err != nil {
			return fmt.Errorf("region %s: %w", set.Names[i], err)
		}
		for j, members := range set.members {
			matrix[i][j] = math.Inf(1)
			for _, v := range members {
				matrix[i][j] = min(matrix[i][j], distances[v])
			}
		}
		matrix[i][i] = 0
	}
	return nil
}

// eachMember calls use with the distances from each member of each region, from several goroutines at once.
func (set *Regions) eachMember(ctx context.Context, m *Matrix, use func(region, member int, distances []float64)) error {
	regionsOf := make([][]int, set.points)
	for region, members := range set.members {
		for _, v := range members {
			regionsOf[v] = append(regionsOf[v], region)
		}
	}
	s := m.report.Solver
	return s.Rows(ctx, s.Vertices(), 0, set.points, func(row solver.Row) error {
		m.count(row.Method)
		for _, region := range regionsOf[row.Index] {
			use(region, row.Index, row.Distances)
		}
		return nil
	})
}

func (set *Regions) means(ctx context.Context, m *Matrix, matrix [][]float64) error {
	var mutex sync.Mutex
	err := set.eachMember(ctx, m, func(region, _ int, distances []float64) {
		// Sums of float32 are exact in float64, so the order in which the rows come changes nothing.
		means := make([]float32, len(matrix))
		for other, members := range set.members {
			sum := 0.0
			for _, v := range members {
				sum += distances[v]
			}
			means[other] = float32(sum / float64(len(members)))
		}
		mutex.Lock()
		defer mutex.Unlock()
		for other, mean := range means {
			matrix[region][other] += float64(mean)
		}
	})
	for region, row := range matrix {
		for other := range row {
			row[other] /= float64(len(set.members[region]))
		}
	}
	return err
}

func (set *Regions) betweenCentres(ctx context.Context, m *Matrix, matrix [][]float64) error {
	// A region in several parts of the surface has its centre in the part with most of its vertices.
	type candidate struct{ unreached, sum, vertex float64 }
	var mutex sync.Mutex
	best := slices.Repeat([]candidate{{unreached: math.Inf(1)}}, len(matrix))
	err := set.eachMember(ctx, m, func(region, member int, distances []float64) {
		c := candidate{vertex: float64(member)}
		for _, v := range set.members[region] {
			if math.IsInf(distances[v], 1) {
				c.unreached++
			} else {
				c.sum += distances[v]
			}
		}
		mutex.Lock()
		defer mutex.Unlock()
		if b := best[region]; slices.Compare([]float64{c.unreached, c.sum, c.vertex}, []float64{b.unreached, b.sum, b.vertex}) < 0 {
			best[region] = c
		}
	})
	if err != nil {
		return err
	}
	for i, from := range best {
		distances, err := m.toVertices(progress.Part(ctx, 1, 0), solver.Vertex(int(from.vertex)))
		if err != nil {
			return err
		}
		for j, to := range best {
			matrix[i][j] = distances[int(to.vertex)]
		}
		matrix[i][i] = 0
	}
	return nil
}
