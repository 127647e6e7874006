package render

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/trimesh"
)

func TestShadingKeepsCreasesWhateverTheWinding(t *testing.T) {
	roof := grid(6, func(u, v float64) r3.Vec { return r3.Vec{X: u, Y: v, Z: math.Abs(u - 0.5)} })
	for i := 0; i < len(roof.faces); i += 3 {
		roof.faces[i][0], roof.faces[i][1] = roof.faces[i][1], roof.faces[i][0]
	}
	g := roof.geometry()
	for _, face := range g.faces {
		for _, i := range face {
			if cosine := r3.Dot(g.corners[i].normal.wide(), r3.Unit(areaNormal(g.triangle(face)))); cosine < 0.9999 {
				t.Fatalf("a corner's normal is %.0f° off its flat side", math.Acos(cosine)/degree)
			}
		}
	}
}

func TestSubdivisionIsShadedLikeTheOriginal(t *testing.T) {
	coarse := grid(8, func(u, v float64) r3.Vec { return r3.Vec{X: math.Cos(3 * u), Y: math.Sin(3 * u), Z: v} })
	spots, faces := trimesh.New(coarse.vertices, coarse.faces).Subdivide(0.05, 1e6)
	vertices := make([]r3.Vec, len(spots))
	for i, spot := range spots {
		vertices[i] = spot.At
	}
	for _, c := range coarse.geometry().Refined(vertices, faces).corners {
		p := vertices[c.input]
		inner := math.Abs(math.Atan2(p.Y, p.X)-1.5) < 1.1 && math.Abs(p.Z-0.5) < 0.37
		// A facet's own normal would be up to 11° off the cylinder's.
		if cosine := math.Abs(r3.Dot(c.normal.wide(), r3.Unit(r3.Vec{X: p.X, Y: p.Y}))); inner && cosine < math.Cos(degree) {
			t.Fatalf("the normal at %v is %.1f° off", p, math.Acos(cosine)/degree)
		}
	}
}

func TestAnUnchangedMeshIsNotPreparedTwice(t *testing.T) {
	m := sphere(10)
	if g := m.geometry(); g.Refined(m.vertices, m.faces) != g || g.Refined(m.moved(0.9, r3.Vec{}).vertices, m.faces) == g {
		t.Error("Refined must return its receiver for the same mesh, and only then")
	}
}

func TestBordersFollowTheBisector(t *testing.T) {
	m, a, b := square(30), r3.Vec{X: -0.5, Y: -0.21}, r3.Vec{X: 0.43, Y: 0.3}
	g := m.geometry()
	painted, length := paint(g, distances(m.vertices, a, b)), 0.0
	for _, s := range painted.borders {
		p, q := g.frame.out(s[0].wide()), g.frame.out(s[1].wide())
		length += r3.Norm(r3.Sub(p, q))
		if off := math.Abs(r3.Norm(r3.Sub(p, a)) - r3.Norm(r3.Sub(p, b))); off > 0.0085 { // a linear extrapolation over a cell's diagonal e, at distance r, errs by e²/2r
			t.Errorf("the border at %v is %g nearer to one source", p, off)
		}
	}
	if want := 2 * math.Hypot(1, 0.51/0.93); math.Abs(length-want) > 0.02 {
		t.Errorf("the border is %g long, not %g", length, want)
	}
	for _, face := range painted.faces {
		if v := painted.vertices; v[face[0]].label != v[face[1]].label || v[face[1]].label != v[face[2]].label {
			t.Fatal("a face has mixed labels")
		}
	}
}

func TestThePaintFollowsSourcesAndRidges(t *testing.T) {
	const cell = 0.1
	m, sources := square(20), []r3.Vec{{X: -0.52, Y: -0.23}, {X: 0.43, Y: 0.36}}
	g, field := m.geometry(), distances(m.vertices, sources...)
	field.Labels = nil // as for the ridge behind a single source
	painted, uses, area := paint(g, field), map[[2]int32]int{}, 0.0
	for _, face := range painted.faces {
		a, b, c := painted.vertices[face[0]], painted.vertices[face[1]], painted.vertices[face[2]]
		area += areaNormal(r3.Triangle{g.frame.out(a.position.wide()), g.frame.out(b.position.wide()), g.frame.out(c.position.wide())}).Z / 2
		centre := a.towards(b, 0.5).towards(c, 1.0/3)
		at := g.frame.out(centre.position.wide())
		if off := float64(centre.value)*field.span().length() - distances([]r3.Vec{at}, sources...).Values[0]; math.Abs(off) > cell/20 {
			t.Errorf("the value at %v is off by %.2f cells", at, off/cell)
		}
		for k, i := range face {
			uses[[2]int32{min(i, face[(k+1)%3]), max(i, face[(k+1)%3])}]++
		}
	}
	boundary := 0.0
	for edge, n := range uses {
		if n == 1 {
			boundary += r3.Norm(painted.edge(edge[0], edge[1])) * g.frame.radius
		}
	}
	if math.Abs(boundary-8) > 1e-4 || math.Abs(area-4) > 1e-4 {
		t.Errorf("the square has cracked or folded: its boundary is %g long, and its area %g", boundary, area)
	}
}

func TestDraftsAreSmallAndKeepTheShape(t *testing.T) {
	points := sphereCloud(150000)
	for name, g := range map[string]*Geometry{"mesh": sphere(400).geometry(), "cloud": NewCloud(points, points)} {
		if draft := g.draft(); len(draft.faces) > 2*draftFaces || math.Abs(draft.area()/g.area()-1) > 0.05 {
			t.Errorf("%s: the draft has %d faces and %.2f of the area", name, len(draft.faces), draft.area()/g.area())
		}
	}
}

func TestASimplifiedGeometryNamesItsVertices(t *testing.T) {
	points := sphereCloud(150000)
	g := NewCloud(points, points)
	simple, kept := g.Simplified(points)
	if len(kept) != simple.inputs || len(kept) > 2*draftFaces {
		t.Fatalf("%d vertices are kept, for a geometry of %d", len(kept), simple.inputs)
	}
	for _, face := range simple.faces {
		if drawn, named := g.frame.out(simple.triangle(face).Centroid()), kept[simple.corners[face[0]].input]; r3.Norm(r3.Sub(drawn, named)) > 1e-5 {
			t.Fatalf("the splat at %v takes its value from %v", drawn, named)
		}
	}
}

func TestSplatsAreSizedByDistinctPoints(t *testing.T) {
	points := sphereCloud(4000)
	doubled := slices.Concat(points, points)
	if ratio := NewCloud(doubled, doubled).area() / NewCloud(points, points).area(); ratio < 1.8 || ratio > 3 {
		t.Errorf("repeating each point gave %.2f times the area of splats, not about 2", ratio)
	}
}

func TestLevelsAreRoundAtAnyScale(t *testing.T) {
	for largest, want := range map[float64][]float64{3.14: {0.1, 0.2, 0.3}, 1.7e-6: {5e-8, 1e-7, 1.5e-7}, 6100: {200, 400, 600}} {
		f := &Field{Values: []float64{0, largest, math.Inf(1), math.NaN()}}
		if got := f.Levels(DefaultLook()); !slices.Equal(got[:3], want) || got[len(got)-1] >= largest {
			t.Errorf("up to %g: got %v, want %v…", largest, got, want)
		}
	}
}

func TestTickLabels(t *testing.T) {
	for span, want := range map[interval][]string{
		{0, 1.1}:     {"0.0", "0.2", "0.4", "0.6", "0.8", "1.0"},
		{-25, 25}:    {"−20", "−10", "0", "10", "20"},
		{0, 2.2e-06}: {"0", "5e−7", "1e−6", "1.5e−6", "2e−6"},
	} {
		if _, got := span.ticks(); !slices.Equal(got, want) {
			t.Errorf("%v: got %v, want %v", span, got, want)
		}
	}
}

func TestColorMapsChangeSteadilyInLightness(t *testing.T) {
	for _, name := range ColorMaps() {
		var lumas []float64
		for _, c := range (Look{ColorMap: name}).palette(nil) {
			linear := func(v uint8) float64 { return math.Pow(float64(v)/255, 2.2) }
			lumas = append(lumas, 0.2126*linear(c.R)+0.7152*linear(c.G)+0.0722*linear(c.B))
		}
		if lumas[0] > lumas[1] {
			slices.Reverse(lumas)
		}
		if len(lumas) != 33 || !slices.IsSorted(lumas) {
			t.Errorf("%s: %.3f", name, lumas)
		}
	}
}
