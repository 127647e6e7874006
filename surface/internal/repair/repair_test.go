package repair

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/slowtest"
)

func point(x, y, z float64) r3.Vec { return r3.Vec{X: x, Y: y, Z: z} }

// grid adds nu × nv quadrilaterals over the unit square of parameters.
func (in *Input) grid(nu, nv int, at func(u, v float64) r3.Vec) *Input {
	first, row := int32(len(in.Vertices)), int32(nu+1)
	for j := range nv + 1 {
		for i := range nu + 1 {
			in.Vertices = append(in.Vertices, at(float64(i)/float64(nu), float64(j)/float64(nv)))
			if n := first + int32(j)*row + int32(i); i < nu && j < nv {
				in.Polygons = append(in.Polygons, []int32{n, n + 1, n + row + 1, n + row})
			}
		}
	}
	return in
}

func (in *Input) plate(nu, nv int, corner, a, b r3.Vec) *Input {
	return in.grid(nu, nv, func(u, v float64) r3.Vec { return r3.Add(corner, r3.Add(r3.Scale(u, a), r3.Scale(v, b))) })
}

// box adds a unit cube whose six plates are cut as cuts says, and share no vertex.
func (in *Input) box(corner r3.Vec, cuts func() int) *Input {
	axes := []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	for k, a := range axes {
		b, c := axes[(k+1)%3], axes[(k+2)%3]
		in.plate(cuts(), cuts(), corner, a, b).plate(cuts(), cuts(), r3.Add(corner, c), a, b)
	}
	return in
}

func once() int { return 1 }

// solid adds a part that is already mended.
func (in *Input) solid(t *testing.T, part *Input) *Input {
	m, first := mend(t, part), int32(len(in.Vertices))
	in.Vertices = append(in.Vertices, m.Vertices...)
	for _, f := range m.Faces {
		in.Triangles = append(in.Triangles, [3]int32{first + f[0], first + f[1], first + f[2]})
	}
	return in
}

func (in *Input) ball(center r3.Vec, n int) *Input {
	part := new(Input).box(point(-0.5, -0.5, -0.5), func() int { return n })
	for _, quad := range part.Polygons {
		for i := range quad {
			quad[i] += int32(len(in.Vertices))
		}
	}
	in.Polygons = append(in.Polygons, part.Polygons...)
	for _, p := range part.Vertices {
		in.Vertices = append(in.Vertices, r3.Add(center, r3.Unit(p)))
	}
	return in
}

// disturb turns the mesh at random, and moves each vertex by up to the noise along each axis.
func (in *Input) disturb(random *rand.Rand, noise float64) *Input {
	draw := func() r3.Vec { return point(2*random.Float64()-1, 2*random.Float64()-1, 2*random.Float64()-1) }
	rotation := r3.NewRotation(6*random.Float64(), draw())
	for i, p := range in.Vertices {
		in.Vertices[i] = r3.Add(rotation.Rotate(p), r3.Scale(noise, draw()))
	}
	return in
}

// mend repairs a mesh, and checks what must hold of every result.
func mend(t *testing.T, in *Input) *Mesh {
	t.Helper()
	m, err := Mend(t.Context(), *in)
	if err != nil {
		t.Fatal(err)
	}
	checkSound(t, m)
	return m
}

func checkSound(t *testing.T, m *Mesh) {
	t.Helper()
	seen, used := map[[3]int32]bool{}, map[int32]bool{}
	for _, f := range m.Faces {
		slices.Sort(f[:])
		if a, b, c := m.Vertices[f[0]], m.Vertices[f[1]], m.Vertices[f[2]]; a == b || b == c || c == a || seen[f] {
			t.Fatalf("face %v is repeated, or has an edge of no length", f)
		}
		seen[f], used[f[0]], used[f[1]], used[f[2]] = true, true, true, true
	}
	if len(used) != len(m.Vertices) {
		t.Fatalf("%d of %d vertices are in use", len(used), len(m.Vertices))
	}
}

// measures are what joining is judged by. The boundary is the length of the open edges.
type measures struct {
	parts          int
	area, boundary float64
}

func measure(m *Mesh) measures {
	mesh := trimesh.New(m.Vertices, m.Faces)
	got := measures{area: mesh.Area()}
	_, got.parts = mesh.Parts()
	for _, e := range mesh.Boundary() {
		got.boundary += vec.Chord(e[0].At, e[1].At)
	}
	return got
}

func expect(t *testing.T, m *Mesh, want measures) {
	t.Helper()
	if got := measure(m); got.parts != want.parts || !(math.Abs(got.area-want.area) < 1e-3*want.area) || !(math.Abs(got.boundary-want.boundary) <= 1e-3*want.boundary) {
		t.Fatalf("got %+v, want %+v; notes %q", got, want, m.Notes)
	}
}

func TestOpenEdgesJoinTheFacesTheyLieOn(t *testing.T) {
	slowtest.Mark(t)
	x, y, z := point(1, 0, 0), point(0, 1, 0), point(0, 0, 1)
	floor := func(n func() int) *Input { return new(Input).plate(n(), n(), r3.Vec{}, x, y) }
	const sides = 60
	perimeter := sides * 2 * 0.3 * math.Sin(math.Pi/sides)
	cases := map[string]struct {
		build func(n func() int) *Input
		want  measures
	}{
		"box of plates": {func(n func() int) *Input { return new(Input).box(r3.Vec{}, n) }, measures{1, 6, 0}},
		"tab": {func(n func() int) *Input {
			return floor(n).plate(n(), n(), point(1, 0.3, 0), x, point(0, 0.4, 0))
		}, measures{1, 1.4, 6}},
		"standing fin": {func(n func() int) *Input {
			return floor(n).plate(n(), n(), point(0.2, 0.1, 0), point(0.6, 0.8, 0), z)
		}, measures{1, 2, 7}},
		"overhanging fin": {func(n func() int) *Input {
			return floor(n).plate(n(), n(), point(-0.5, 0.37, 0), point(2, 0, 0), z)
		}, measures{1, 3, 9}},
		"crossed fins": {func(n func() int) *Input {
			return floor(n).plate(n(), n(), point(0.2, 0.1, 0), point(0.6, 0.8, 0), z).plate(n(), n(), point(0.1, 0.9, 0), point(0.8, -0.6, 0), z)
		}, measures{1, 3, 10}},
		"fin on a closed box": {func(n func() int) *Input {
			return new(Input).box(r3.Vec{}, n).plate(n(), n(), point(0.2, 0.1, 1), point(0.6, 0.8, 0), z)
		}, measures{1, 7, 3}},
		"chimney": {func(n func() int) *Input {
			return floor(n).grid(sides, n(), func(u, v float64) r3.Vec {
				return point(0.5+0.3*math.Cos(2*math.Pi*u), 0.5+0.3*math.Sin(2*math.Pi*u), v)
			})
		}, measures{1, 1 + perimeter, 4 + perimeter}},
		"touch at a corner": {func(n func() int) *Input { return floor(n).plate(n(), n(), point(1, 1, 0), x, y) }, measures{2, 2, 8}},
		"sheet above":       {func(n func() int) *Input { return floor(n).plate(n(), n(), point(0, 0, 2e-4), x, y) }, measures{2, 2, 8}},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(seeds) {
				random := rand.New(rand.NewPCG(seed, 1))
				in := c.build(func() int { return 1 + random.IntN(7) })
				if seed%4 > 0 {
					in.disturb(random, []float64{0, 1e-7, 1e-5}[seed%4-1])
				}
				expect(t, mend(t, in), c.want)
			}
		})
	}
}

const seeds = 80

func TestOverlappingSheetsJoin(t *testing.T) {
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(seed, 2))
		n := func() int { return 1 + random.IntN(5) }
		in := new(Input).plate(n(), n(), r3.Vec{}, point(1, 0, 0), point(0, 1, 0)).plate(n(), n(), point(0.9, 0.3, 0), point(1, 0, 0), point(0, 1, 0))
		m := mend(t, in.disturb(random, 1e-7))
		// The overlap counts once where the two sheets come to have the same faces, else twice.
		expect(t, m, measures{1, min(max(measure(m).area, 2-0.7*0.1), 2), 8 - 2*(0.7+0.1)})
	}
}

func TestSoupIsWeldedAndKeepsItsVertexOrder(t *testing.T) {
	ball := mend(t, new(Input).ball(r3.Vec{}, 12))
	for _, noise := range []float64{0, 1e-5} {
		var soup Input
		for i, f := range ball.Faces {
			soup.Vertices = append(soup.Vertices, ball.Vertices[f[0]], ball.Vertices[f[1]], ball.Vertices[f[2]])
			soup.Triangles = append(soup.Triangles, [3]int32{int32(3 * i), int32(3*i + 1), int32(3*i + 2)})
		}
		m := mend(t, soup.disturb(rand.New(rand.NewPCG(1, 3)), noise))
		expect(t, m, measure(ball))
		for i, v := range m.VertexOf {
			if vec.Chord(soup.Vertices[i], m.Vertices[v]) > 4*noise {
				t.Fatalf("vertex %d has moved", i)
			}
		}
		if len(m.Vertices) != len(ball.Vertices) || (len(m.Notes) == 0) != (noise == 0) {
			t.Errorf("noise %g: %d vertices, notes %q", noise, len(m.Vertices), m.Notes)
		}
	}
}

func TestSoundMeshPassesUnchanged(t *testing.T) {
	for _, gap := range []float64{0, 1e-9, 0.01} {
		in := new(Input).solid(t, new(Input).box(r3.Vec{}, once)).solid(t, new(Input).box(point(1+gap, 0, 0), once))
		faces := slices.Clone(in.Triangles)
		if m := mend(t, in); !slices.Equal(m.Faces, faces) || !slices.Equal(m.Vertices, in.Vertices) || m.Notes != nil {
			t.Errorf("gap %g: the mesh has changed: %q", gap, m.Notes)
		}
	}
}

func TestFineDetailSurvives(t *testing.T) {
	expect(t, mend(t, new(Input).plate(3, 2, r3.Vec{}, point(1e6, 0, 0), point(0, 1, 0))), measures{1, 1e6, 2e6 + 2})
}

func TestSliversOpenNoCrack(t *testing.T) {
	// Vertex 4 lies on the edge from 0 to 1 of a tetrahedron, or on its end, and a flat face closes the gap.
	for _, x := range []float64{0.5, 0} {
		m := mend(t, &Input{
			Vertices:  []r3.Vec{{}, {X: 1}, {Y: 1}, {Z: 1}, {X: x}},
			Triangles: [][3]int32{{0, 1, 2}, {0, 4, 3}, {4, 1, 3}, {0, 1, 4}, {1, 2, 3}, {0, 2, 3}},
		})
		expect(t, m, measures{1, 1.5 + math.Sqrt(3)/2, 0})
	}
}

func TestJunkIsDroppedAndNoted(t *testing.T) {
	m := mend(t, &Input{
		Vertices:  []r3.Vec{{}, {X: 1}, {Y: 1}, {X: 50}},
		Triangles: [][3]int32{{0, 1, 2}, {2, 1, 0}, {1, 1, 2}, {0, 1, 3}},
	})
	want := []string{"ignored 1 repeated face, 2 faces of no area, 1 vertex that is in no face"}
	if !slices.Equal(m.Notes, want) || !slices.Equal(m.VertexOf, []int32{0, 1, 2, -1}) {
		t.Errorf("got %q and %v", m.Notes, m.VertexOf)
	}
}

func TestPiecesKnowTheirInputFace(t *testing.T) {
	x, y := point(1, 0, 0), point(0, 1, 0)
	in := new(Input).plate(1, 1, r3.Vec{}, x, y).plate(1, 3, x, x, y).plate(1, 1, point(2.01, 0, 0), x, y)
	in.Triangles, in.Gap = [][3]int32{{0, 0, 1}}, 0.02
	m, area := mend(t, in), map[int32]float64{}
	for i, f := range m.Faces {
		area[m.InputFace[i]] += r3.Triangle{m.Vertices[f[0]], m.Vertices[f[1]], m.Vertices[f[2]]}.Area()
	}
	for face, want := range []float64{0, 1, 1.0 / 3, 1.0 / 3, 1.0 / 3, 1} {
		if got := area[int32(face)]; math.Abs(got-want) > 1e-9 {
			t.Errorf("the pieces of face %d have area %g, want %g", face, got, want)
		}
	}
	if area[-1] < 0.0099 || area[-1] > 0.0201 { // each bank may build its own
		t.Errorf("the bridges have area %g", area[-1])
	}
}

func TestMeshOfNoAreaIsRefused(t *testing.T) {
	_, err := Mend(t.Context(), Input{Vertices: []r3.Vec{{}, {X: 1}, {X: 2}}, Triangles: [][3]int32{{0, 1, 2}}})
	if err == nil || !strings.Contains(err.Error(), "no area") {
		t.Errorf("got %v", err)
	}
}

func TestCancellingStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Mend(ctx, *new(Input).box(r3.Vec{}, once)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Vertices on a tiny lattice make every kind of coincidence.
func FuzzMend(f *testing.F) {
	random := rand.NewChaCha8([32]byte{})
	for range 20 {
		data := make([]byte, 48)
		_, _ = random.Read(data)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) < 4 || len(data) > 64 {
			return
		}
		in := Input{Gap: float64(data[0]%4) * 0.3}
		var corners []int32
		for i, b := range data[1:] {
			in.Vertices = append(in.Vertices, point(float64(b&3), float64(b>>2&3), float64(b>>4&1)+float64(b>>5&1)*1e-5))
			if corners = append(corners, int32(i)); len(corners) >= 3 && b>>6 > 0 {
				in.Polygons, corners = append(in.Polygons, corners), nil
			}
		}
		if m, err := Mend(t.Context(), in); err == nil {
			checkSound(t, m)
		}
	})
}
