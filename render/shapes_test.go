package render

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"
)

// testMesh is a mesh as NewMesh takes it.
type testMesh struct {
	vertices []r3.Vec
	faces    [][3]int32
}

func (m testMesh) geometry() *Geometry { return NewMesh(m.vertices, m.faces) }

// grid has n×n squares, placed by a function of two numbers from 0 to 1.
func grid(n int32, place func(u, v float64) r3.Vec) testMesh {
	var m testMesh
	for i := range n + 1 {
		for j := range n + 1 {
			m.vertices = append(m.vertices, place(float64(i)/float64(n), float64(j)/float64(n)))
			if a := i*(n+1) + j; i < n && j < n {
				m.faces = append(m.faces, [3]int32{a, a + n + 1, a + 1}, [3]int32{a + 1, a + n + 1, a + n + 2})
			}
		}
	}
	return m
}

// square is −1 to 1 in the plane z = 0.
func square(n int32) testMesh {
	return grid(n, func(u, v float64) r3.Vec { return r3.Vec{X: 2*u - 1, Y: 2*v - 1} })
}

func sphere(n int32) testMesh {
	return grid(n, func(u, v float64) r3.Vec {
		r, z := math.Sincos(math.Pi * u)
		return r3.Vec{X: r * math.Cos(2*math.Pi*v), Y: r * math.Sin(2*math.Pi*v), Z: z}
	})
}

func sphereCloud(n int) []r3.Vec {
	random := rand.New(rand.NewPCG(1, 2))
	points := make([]r3.Vec, n)
	for i := range points {
		points[i] = r3.Unit(r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
	}
	return points
}

func (m testMesh) moved(scale float64, offset r3.Vec) testMesh {
	moved := testMesh{faces: m.faces}
	for _, v := range m.vertices {
		moved.vertices = append(moved.vertices, along(offset, scale, v))
	}
	return moved
}

// distances is the straight distance to the nearest of some sources.
func distances(points []r3.Vec, sources ...r3.Vec) *Field {
	f := &Field{Title: "Distance"}
	for _, p := range points {
		nearest := 0
		for i, s := range sources {
			if r3.Norm2(r3.Sub(p, s)) < r3.Norm2(r3.Sub(p, sources[nearest])) {
				nearest = i
			}
		}
		away := r3.Sub(p, sources[nearest])
		f.Values, f.Labels, f.Gradients = append(f.Values, r3.Norm(away)), append(f.Labels, nearest), append(f.Gradients, r3.Unit(away))
	}
	return f
}

func pictureOf(g *Geometry, f *Field) Picture {
	look := DefaultLook()
	look.ColorBar = false
	return Picture{Model: Model{Geometry: g, Field: f}, Camera: DefaultCamera(), Look: look, Width: 400, Height: 300}
}

// fromAbove looks straight down on the plane z = 0.
func fromAbove(p Picture) Picture {
	p.Camera.Yaw, p.Camera.Pitch, p.Camera.Orthographic = 0, 90, true
	return p
}
