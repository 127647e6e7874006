package solver_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/slowtest"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

func formulaSurface(t *testing.T, text string) *surface.Surface {
	return ok(surface.Implicit(t.Context(), text, r3.NewBox(-2, -2, -2, 2, 2, 2)))
}

func numbersIn(text string) (numbers []float64) {
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ' ' }) {
		numbers = append(numbers, number(word))
	}
	return numbers
}

func pointIn(numbers []float64) r3.Vec { return r3.Vec{X: numbers[0], Y: numbers[1], Z: numbers[2]} }

// smoothTable returns the first line of a file of right distances, and the numbers in the others.
func smoothTable(name string) (head string, rows [][]float64) {
	lines := strings.Split(strings.TrimSpace(string(ok(os.ReadFile(filepath.Join("testdata", "smooth", name))))), "\n")
	for _, line := range lines[1:] {
		rows = append(rows, numbersIn(line))
	}
	return lines[0], rows
}

func misses(got, want []float64) []float64 {
	all := make([]float64, len(got))
	for i := range all {
		all[i] = math.Abs(got[i] - want[i])
	}
	return all
}

// The distances were found by shooting. Rows 180 to 209 are near the source, and those after them by the cut locus.
func TestTorusAndEllipsoid(t *testing.T) {
	slowtest.Mark(t)
	for _, name := range []string{"torus", "ellipsoid"} {
		head, rows := smoothTable(name + ".csv")
		var targets []r3.Vec
		var want []float64
		for _, row := range rows {
			targets, want = append(targets, pointIn(row)), append(want, row[3])
		}
		source, largest := pointIn(numbersIn(strings.Fields(head)[6])), slices.Max(want)
		for kind, surf := range map[string]*surface.Surface{"implicit": formulaSurface(t, strings.Fields(head)[2]), "parametric": ok(surface.Builtin(name))} {
			t.Run(name+" "+kind, func(t *testing.T) {
				s := ok(solver.New(t.Context(), surf, solver.Options{}))
				f, points := solve(t, s, source), s.Locate(targets...)
				fine := misses(f.Distances(points), want)
				coarse := misses(solve(t, ok(s.With(t.Context(), solver.Options{Dx: 2 * s.Dx()})), source).Distances(points), want)
				if worst := slices.Max(fine); worst > 5e-5*largest || slices.Max(coarse) < 3*worst {
					t.Errorf("refined is off by up to %g of the largest distance, and by %g at twice its Δx", worst/largest, slices.Max(coarse)/largest)
				}
				if floats.Div(fine, want); slices.Max(fine[180:210]) > 1e-3 {
					t.Errorf("near the source, refined is off by %g of the distance", slices.Max(fine[180:210]))
				}
				var lengths []float64
				for i := range targets {
					lengths = append(lengths, ok(f.PathFrom(t.Context(), points, i)).Length)
				}
				polished := solve(t, ok(s.With(t.Context(), solver.Options{Method: solver.Polished})), source)
				for _, errors := range [][]float64{misses(lengths, want), misses(polished.Distances(points), want)} {
					if slices.Sort(errors); errors[len(errors)-1] > 1e-8 || errors[len(errors)/2] > 1e-10 {
						t.Errorf("the polish is off by up to %g, with a median of %g", errors[len(errors)-1], errors[len(errors)/2])
					}
				}
			})
		}
	}
}

func TestPolishedAgreesWithGeographicLib(t *testing.T) {
	slowtest.Mark(t)
	_, rows := smoothTable("spheroids.csv")
	var f *solver.Field
	for i, row := range rows {
		at := func(latitude, longitude float64) r3.Vec {
			p := polar(longitude*math.Pi/180, (90-latitude)*math.Pi/180)
			p.Z *= (1 - row[0]) * (1 - row[0])
			return r3.Scale(1/math.Hypot(math.Hypot(p.X, p.Y), p.Z/(1-row[0])), p)
		}
		if i == 0 || !slices.Equal(row[:2], rows[i-1][:2]) {
			spheroid := formulaSurface(t, fmt.Sprintf("x^2+y^2+(z/%v)^2-1", 1-row[0]))
			f = solve(t, ok(solver.New(t.Context(), spheroid, solver.Options{Method: solver.Polished})), at(row[1], 0))
		}
		if miss := f.At(at(row[2], row[3])) - row[4]; !(math.Abs(miss) < 1e-8) {
			t.Errorf("%v is off by %g; the notes are %q", row, miss, f.Notes())
		}
	}
}

func TestThinAndSharpFeatures(t *testing.T) {
	slowtest.Mark(t)
	for _, row := range ok(csv.NewReader(strings.NewReader(string(ok(os.ReadFile("testdata/smooth/features.csv"))))).ReadAll())[1:] {
		t.Run(row[6], func(t *testing.T) {
			flags := strings.Fields(row[1])
			bounds := numbersIn(flags[3])
			surf := ok(surface.Implicit(t.Context(), flags[1], r3.Box{Min: pointIn(bounds), Max: pointIn(bounds[3:])}))
			f, target, want := solve(t, ok(solver.New(t.Context(), surf, solver.Options{})), pointIn(numbersIn(row[2]))), pointIn(numbersIn(row[3])), number(row[4])
			if got := f.At(target); !(math.Abs(got/want-1) < number(row[5])/100) || len(f.Warnings()) > 0 {
				t.Errorf("got %v, want %v; the warnings are %q", got, want, f.Warnings())
			}
			if got := ok(f.Path(target)).Length; !(math.Abs(got/want-1) < 1e-7) {
				t.Errorf("the path is %v long, want %v; the notes are %q", got, want, f.Notes())
			}
		})
	}
}

// These are solids of revolution, turned at random. From pole to pole, the distance is the length of the profile.
func TestFeaturesOfOtherSizesAndDirections(t *testing.T) {
	slowtest.Long(t)
	random := rand.New(rand.NewPCG(21, 21))
	for i := range 8 {
		w, reach := 0.03*math.Pow(0.05, random.Float64()), 1.2+0.5*random.Float64()
		c := []struct {
			text     string
			from, to r3.Vec
			distance float64
		}{
			{"min(s, max(abs(h)-w, r-L))", r3.Vec{Z: 1}, r3.Vec{Z: -1}, 2 * (math.Acos(w) + reach - math.Sqrt(1-w*w) + w)},
			{"min(s, max(r-w, h, -L-h))", r3.Vec{Z: 1}, r3.Vec{Z: -reach}, math.Pi - math.Asin(w) + reach - math.Sqrt(1-w*w) + w},
			{"max(s, w-r)", polar(0, 0.3), r3.Vec{X: w}, 0.3 - math.Asin(w) + math.Sqrt(1-w*w)},
			{"max(r-10*w*(h+1), h-0.5)", r3.Vec{Z: -1}, r3.Vec{Z: 0.5}, math.Hypot(1.5, 15*w) + 15*w},
		}[i%4]
		turn := r3.NewRotation(2*math.Pi*random.Float64(), r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
		along := func(axis r3.Vec) string {
			a := turn.Rotate(axis)
			return fmt.Sprintf("%v*x+%v*y+%v*z", a.X, a.Y, a.Z)
		}
		text := fmt.Sprintf("w=%v; L=%v; h=%s; r=hypot(%s, %s); s=x^2+y^2+z^2-1; %s", w, reach, along(r3.Vec{Z: 1}), along(r3.Vec{X: 1}), along(r3.Vec{Y: 1}), c.text)
		f, err := ok(solver.New(t.Context(), formulaSurface(t, text), solver.Options{})).Solve(t.Context(), solver.Point(turn.Rotate(c.from)))
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := f.At(turn.Rotate(c.to)); !(math.Abs(got/c.distance-1) < 0.005) || len(f.Warnings()) > 0 {
			t.Errorf("%s: got %v by %v, want %v; the warnings are %q", text, got, f.Plan(), c.distance, f.Warnings())
		}
	}
}

func TestPolishFromCurvesAndAlongBoundaries(t *testing.T) {
	slowtest.Mark(t)
	plate := ok(surface.Parametric(t.Context(), "u*cos(v); u*sin(v); 0", r2.NewBox(0.5, 0, 2, 2*math.Pi)))
	for name, c := range map[string]struct {
		surface  *surface.Surface
		source   solver.Source
		target   r3.Vec
		distance float64
	}{
		"from an arc":       {ok(surface.Builtin("sphere")), solver.Curve([]r3.Vec{{X: 1}, {Y: 1}}), polar(0.7, 0.9), math.Pi/2 - 0.9},
		"from an arc's end": {ok(surface.Builtin("sphere")), solver.Curve([]r3.Vec{{X: 1}, {Y: 1}}), polar(-0.7, 0.9), arc(r3.Vec{X: 1}, polar(-0.7, 0.9))},
		"from a rim":        {ok(surface.Builtin("hemisphere")), solver.Boundary(), polar(1, 0.4), math.Pi/2 - 0.4},
		"from a hole":       {plate, solver.Boundary(), r3.Vec{X: 0.6, Y: 0.7}, math.Hypot(0.6, 0.7) - 0.5},
		"round a hole":      {plate, solver.Point(r3.Vec{X: 1}), r3.Vec{X: -1.5}, math.Sqrt(0.75) + math.Sqrt(2) + 0.5*(math.Pi-math.Acos(0.5)-math.Acos(1.0/3))},
	} {
		f := ok(ok(solver.New(t.Context(), c.surface, solver.Options{Method: solver.Polished, Dx: 0.05})).Solve(t.Context(), c.source))
		if miss := f.At(c.target) - c.distance; !(math.Abs(miss) < 1e-8) {
			t.Errorf("%s: off by %g; the notes are %q", name, miss, f.Notes())
		}
	}
}

func TestAFailedPolishIsCounted(t *testing.T) {
	slowtest.Mark(t)
	// The path bends round the corner of a notch in a cube, where three faces meet in a saddle.
	s := ok(solver.New(t.Context(), formulaSurface(t, "max(abs(x)-1, abs(y)-1, abs(z)-1, min(x, y, z))"), solver.Options{Method: solver.Polished, Dx: 0.08}))
	f := solve(t, s, r3.Vec{X: 0.5, Y: -0.05, Z: 1})
	target := r3.Vec{X: -0.05, Y: 0.5, Z: 1}
	rough := solve(t, ok(s.With(t.Context(), solver.Options{Dx: s.Dx()})), r3.Vec{X: 0.5, Y: -0.05, Z: 1}).At(target)
	if got := f.At(target); got != rough || len(f.Notes()) != 1 || !strings.Contains(f.Notes()[0], "failed at 1 of") {
		t.Errorf("got %v where the grid gives %v, and the notes %q", got, rough, f.Notes())
	}
}

func TestPolishedSaysWhatAnswersInItsPlace(t *testing.T) {
	onMesh := ok(solver.New(t.Context(), input(t, "cube.obj"), solver.Options{Method: solver.Polished}))
	withSpeed := builtin(t, "disk", solver.Options{Method: solver.Polished, Dx: 0.1, Speed: func(p r3.Vec) float64 { return 2 + p.X }})
	for s, want := range map[*solver.Solver]solver.Method{onMesh: solver.Exact, withSpeed: solver.Refined} {
		if s.Method() != want || !note.Has(s.Report(), note.Method) {
			t.Errorf("got %v, with the notes %v; want %v", s.Method(), s.Report(), want)
		}
	}
}

func TestAFinerMeshQuartersTheExactMethodsError(t *testing.T) {
	slowtest.Mark(t)
	sphere, source := formulaSurface(t, "x^2+y^2+z^2-1"), polar(1, 1)
	var errors [2]float64
	for k, edge := range []float64{0.03, 0.015} {
		s := ok(solver.New(t.Context(), ok(sphere.Remeshed(t.Context(), edge)), solver.Options{Method: solver.Exact}))
		errors[k] = measure(s, solve(t, s, source), nearest(arc, source)).mean
	}
	if errors[0] < 3*errors[1] {
		t.Errorf("the errors are %v", errors)
	}
}

func TestTapesOnSmoothSurfaces(t *testing.T) {
	slowtest.Mark(t)
	sphere, torus, cube := ok(surface.Builtin("sphere")), ok(surface.Builtin("torus")), formulaSurface(t, "max(abs(x),abs(y),abs(z))-1")
	for name, c := range map[string]struct {
		surface *surface.Surface
		tape    solver.Tape
		length  float64
		end     r3.Vec
	}{
		"two legs":                    {sphere, solver.Tape{Via: []r3.Vec{polar(0, 1), {Y: 1}, polar(2, 2)}}, math.Pi/2 + arc(r3.Vec{Y: 1}, polar(2, 2)), polar(2, 2)},
		"a tight loop":                {torus, solver.Tape{Via: []r3.Vec{{X: 0.7, Z: 0.3}, {Y: 0.6}, {X: -0.6}, {Y: -0.7, Z: -0.2}}, Closed: true, Tighten: true}, 1.2 * math.Pi, r3.Vec{}},
		"round a tube":                {torus, solver.Tape{Via: []r3.Vec{{X: 1.4}, {X: 1, Y: 0.2, Z: 0.4}, {X: 0.6}, {X: 1, Z: -0.4}}, Closed: true, Tighten: true}, 0.8 * math.Pi, r3.Vec{}},
		"straight, past the antipode": {sphere, solver.Tape{Via: []r3.Vec{{X: 1}}, Direction: r3.Vec{X: 5, Y: 3, Z: 4}, Length: 4}, 4, r3.Vec{X: math.Cos(4), Y: 0.6 * math.Sin(4), Z: 0.8 * math.Sin(4)}},
		"straight, round a tube":      {torus, solver.Tape{Via: []r3.Vec{{X: 1.4}}, Direction: r3.Vec{Z: 1}, Length: math.Pi}, math.Pi, r3.Vec{X: 1, Z: 0.4}},
		"straight, to the boundary":   {ok(surface.Builtin("hemisphere")), solver.Tape{Via: []r3.Vec{{Z: 1}}, Direction: r3.Vec{Y: 1}, Length: 3}, math.Pi / 2, r3.Vec{Y: 1}},
		"straight, over creases":      {cube, solver.Tape{Via: []r3.Vec{{Y: -0.5, Z: 1}}, Direction: r3.Vec{X: 4, Y: 1}, Length: math.Hypot(4, 1)}, math.Hypot(4, 1), r3.Vec{Y: 0.5, Z: -1}},
		"straight, on a mesh":         {input(t, "cube.obj"), solver.Tape{Via: []r3.Vec{{X: 0.5, Y: 0.2, Z: 1}}, Direction: r3.Vec{X: 4, Y: 1}, Length: math.Hypot(2, 0.5)}, math.Hypot(2, 0.5), r3.Vec{X: 0.5, Y: 0.7}},
		"straight, off a mesh":        {input(t, "l-plate.obj"), solver.Tape{Via: []r3.Vec{{X: 0.5, Y: 0.3}}, Direction: r3.Vec{X: 1}, Length: 9}, 1.5, r3.Vec{X: 2, Y: 0.3}},
	} {
		m := ok(solver.NewTapeMeasure(c.surface))
		path := ok(m.Measure(t.Context(), c.tape))
		end, isShort := path.Points[len(path.Points)-1], c.length < c.tape.Length
		if c.tape.Closed {
			c.end = path.Points[0]
		}
		limit := 1e-8
		if isShort || c.surface == cube || strings.HasSuffix(name, "mesh") { // these step over an edge, or up to one, in about a millionth
			limit = 3e-6
		}
		if notes := m.Report(c.tape, path); !(math.Abs(path.Length-c.length) < limit && chord(end, c.end) < limit) || len(notes) > 0 != isShort {
			t.Errorf("%s: the length is off by %g and the end by %g; the notes are %v", name, path.Length-c.length, chord(end, c.end), notes)
		}
	}
}
