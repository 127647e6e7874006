package solver_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// wound returns a mesh with all its faces' fronts on the side that a function points to.
func wound(s *surface.Surface, front func(r3.Vec) r3.Vec) *surface.Surface {
	vertices, faces := s.Triangles()
	faces = slices.Clone(faces)
	for i, f := range faces {
		if t := (r3.Triangle{vertices[f[0]], vertices[f[1]], vertices[f[2]]}); r3.Dot(t.Normal(), front(t.Centroid())) < 0 {
			faces[i] = [3]int32{f[0], f[2], f[1]}
		}
	}
	return ok(surface.Mesh(vertices, faces))
}

func upward(r3.Vec) r3.Vec { return r3.Vec{Z: 1} }

// arcOf returns points of a curve, from one angle to another.
func arcOf(from, to float64, at func(angle float64) r3.Vec) (points []r3.Vec) {
	const n = 200
	for i := range n + 1 {
		points = append(points, at(from+(to-from)*float64(i)/n))
	}
	return points
}

func circleAt(centre r3.Vec, radius float64) func(float64) r3.Vec {
	return func(angle float64) r3.Vec { return r3.Add(centre, r3.Scale(radius, polar(angle, math.Pi/2))) }
}

func expectSigned(t *testing.T, s *solver.Solver, truth func(r3.Vec) float64, sources ...solver.Source) *solver.Field {
	t.Helper()
	f := ok(s.Signed(t.Context(), sources...))
	atVerticesAndWithin(s, f, truth).expect(t, halfPercent)
	return f
}

func TestSignedDistanceOnThePlane(t *testing.T) {
	slowtest.Mark(t)
	centre := r3.Vec{X: 0.1, Y: -0.2}
	circle, outward := circleAt(centre, 0.5), func(p r3.Vec) float64 { return chord(p, centre) - 0.5 }
	for _, n := range []int{1, 20, 90} {
		s := ok(solver.New(t.Context(), wound(sheet(n, flat), upward), solver.Options{Method: solver.Exact}))
		f := expectSigned(t, s, outward, solver.Curve(arcOf(0, 2*math.Pi, circle)))
		if doubts := append(f.Notes(), f.Warnings()...); len(doubts) > 0 {
			t.Errorf("a circle gets %q", doubts)
		}
		if d := f.Directions(s.Locate(r3.Add(centre, r3.Vec{X: 0.2})))[0]; d.X < 0.99 {
			t.Errorf("inside, the signed distance grows toward %v", d)
		}
		expectSigned(t, s, func(p r3.Vec) float64 { return -outward(p) }, solver.Curve(arcOf(2*math.Pi, 0, circle)))

		f = expectSigned(t, s, outward, solver.Curve(arcOf(3.1, 6.1, circle)), solver.Curve(arcOf(0, 2.95, circle)))
		if notes := f.Notes(); len(notes) != 1 || !strings.Contains(notes[0], "gaps") {
			t.Errorf("a circle with gaps has the notes %q", notes)
		}
		// These run along edges and through vertices.
		square := []r3.Vec{{X: -0.4, Y: -0.4}, {X: 0.4, Y: -0.4}, {X: 0.4, Y: 0.4}, {X: -0.4, Y: 0.4}}
		expectSigned(t, s, func(p r3.Vec) float64 {
			x, y := math.Abs(p.X)-0.4, math.Abs(p.Y)-0.4
			return math.Hypot(max(x, 0), max(y, 0)) + min(max(x, y), 0)
		}, solver.Curve(square))
		expectSigned(t, s, func(p r3.Vec) float64 { return p.X - 0.2 }, solver.Curve([]r3.Vec{{X: 0.2, Y: -0.97}, {X: 0.2, Y: 1}}))
		expectSigned(t, s, func(p r3.Vec) float64 { return (p.X - p.Y) / math.Sqrt2 }, solver.Curve([]r3.Vec{{X: -1, Y: -1}, {X: 1, Y: 1}}))
		expectSigned(t, s, func(p r3.Vec) float64 { return math.Abs(chord(p, centre)-0.35) - 0.15 },
			solver.Curve(arcOf(0, 2*math.Pi, circle)), solver.Curve(arcOf(2*math.Pi, 0, circleAt(centre, 0.2))))
	}
}

func TestSignedDistanceOnTheSphere(t *testing.T) {
	slowtest.Mark(t)
	ring := solver.Curve(arcOf(0, 2*math.Pi, func(angle float64) r3.Vec { return polar(angle, 1) }))
	for name, sphere := range map[string]*surface.Surface{
		"built in": ok(surface.Builtin("sphere")),
		"implicit": ok(surface.Implicit(t.Context(), "1-x^2-y^2-z^2", r3.NewBox(-1.2, -1.2, -1.2, 1.2, 1.2, 1.2))),
		"cloud":    ok(surface.Cloud(t.Context(), scatter(6000), nil)),
	} {
		t.Run(name, func(t *testing.T) {
			f := expectSigned(t, ok(solver.New(t.Context(), sphere, solver.Options{})), func(p r3.Vec) float64 { return arc(p, r3.Vec{Z: 1}) - 1 }, ring)
			for i, line := range f.Isolines(-0.4, 0.4) {
				if got, want := arc(line.Points[0], r3.Vec{Z: 1}), 0.6+0.8*float64(i); math.Abs(got-want) > 0.005 {
					t.Errorf("offset %d is %g from the pole, not %g", i, got, want)
				}
			}
		})
	}
}

func TestSignedDistanceFromARegionAndTheBoundary(t *testing.T) {
	slowtest.Mark(t)
	square := sheet(10, flat)
	var right surface.Region
	for i, p := range square.Vertices() {
		if p.X > 0.1 {
			right.Vertices = append(right.Vertices, i)
		}
	}
	for _, method := range []solver.Method{"", solver.Exact, solver.Graph, solver.Eikonal} {
		s := ok(solver.New(t.Context(), square, solver.Options{Method: method}))
		expectSigned(t, s, func(p r3.Vec) float64 { return 0.2 - p.X }, solver.Region(right))
		if got := ok(s.Signed(t.Context(), solver.Boundary())).At(r3.Vec{X: 0.7}); math.Abs(got+0.3) > 0.002 {
			t.Errorf("%s: 0.3 within the boundary, the signed distance is %g", method, got)
		}
	}
}

func TestMostFacesSayWhichSideIsTheFront(t *testing.T) {
	slowtest.Mark(t)
	vertices, faces := wound(sheet(20, flat), upward).Triangles()
	faces = slices.Clone(faces)
	for i := 0; i < len(faces); i += 4 {
		faces[i][0], faces[i][1] = faces[i][1], faces[i][0]
	}
	s := ok(solver.New(t.Context(), ok(surface.Mesh(vertices, faces)), solver.Options{Method: solver.Exact}))
	for start := range 8 {
		expectSigned(t, s, func(p r3.Vec) float64 { return r3.Norm(p) - 0.53 }, solver.Curve(arcOf(float64(start), float64(start)+2*math.Pi, circleAt(r3.Vec{}, 0.53))))
	}
}

func TestCurvesWithNoInsideAreRefused(t *testing.T) {
	s := builtin(t, "torus", solver.Options{Method: solver.Exact})
	equator := func(z float64) solver.Source { return solver.Curve(arcOf(0, 2*math.Pi, circleAt(r3.Vec{Z: z}, 1.3))) }
	for want, sources := range map[string][]solver.Source{
		"do not part the surface": {equator(0)},
		"source 1 is a point":     {equator(0), solver.Vertex(3)},
		"source 0 is an open":     {solver.Curve(arcOf(0, 1, circleAt(r3.Vec{}, 1.3)))},
		"has a start time":        {equator(0).After(1)},
		"there is no source":      nil,
	} {
		_, err := s.Signed(t.Context(), sources...)
		expectError(t, err, want)
	}
	band := ok(s.Signed(t.Context(), equator(-0.2), solver.Curve(arcOf(2*math.Pi, 0, circleAt(r3.Vec{Z: 0.2}, 1.3)))))
	if between, beyond := band.At(r3.Vec{X: 3}), band.At(r3.Vec{X: 0.1}); between >= 0 || beyond <= 0 {
		t.Errorf("two curves round a torus give %g between them, and %g beyond", between, beyond)
	}

	plane := ok(solver.New(t.Context(), wound(sheet(5, flat), upward), solver.Options{Method: solver.Exact}))
	f := ok(plane.Signed(t.Context(), solver.Curve(arcOf(0, 2*math.Pi, circleAt(r3.Vec{X: -0.5}, 0.4))), solver.Curve(arcOf(2*math.Pi, 0, circleAt(r3.Vec{X: 0.5}, 0.2)))))
	if warnings := f.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "wrong way round") {
		t.Errorf("circles that run opposite ways get the warnings %q", warnings)
	}
}
