package solver_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

var ctx, north, south, east = context.Background(), r3.Vec{Z: 1}, r3.Vec{Z: -1}, r3.Vec{X: 1}

func Example() {
	sphere, err := surface.Builtin("sphere")
	if err != nil {
		log.Fatal(err)
	}
	s, err := solver.New(ctx, sphere, solver.Options{Dx: 0.05})
	if err != nil {
		log.Fatal(err)
	}
	field, err := s.Solve(ctx, solver.Point(north))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", field.At(east))
	// Output: 1.571
}

// onBuiltin is the set-up of the first example.
func onBuiltin(name string, speed func(r3.Vec) float64) *solver.Solver {
	return ok(solver.New(ctx, ok(surface.Builtin(name)), solver.Options{Dx: 0.05, Speed: speed}))
}

func ExampleField_Path() {
	field := ok(onBuiltin("sphere", nil).Solve(ctx, solver.Point(north)))
	path := ok(field.Path(east))
	fmt.Printf("%.3f, ending at z = %.0f\n", path.Length, path.Points[len(path.Points)-1].Z)
	// Output: 1.571, ending at z = 1
}

func ExampleField_Labels() {
	s := onBuiltin("sphere", nil)
	field := ok(s.Solve(ctx, solver.Point(north), solver.Point(south)))
	fmt.Println(field.Labels(s.Locate(r3.Vec{X: 1, Z: 0.1}, r3.Vec{X: 1, Z: -0.1})))
	// Output: [0 1]
}

func ExampleField_Isolines() {
	field := ok(onBuiltin("sphere", nil).Solve(ctx, solver.Point(north)))
	for _, line := range field.Isolines(math.Pi/3, 2*math.Pi/3) {
		fmt.Printf("%.3f at z = %.2f\n", line.Level, line.Points[0].Z)
	}
	// Output:
	// 1.047 at z = 0.50
	// 2.094 at z = -0.50
}

func ExampleCurve() {
	field := ok(onBuiltin("disk", nil).Solve(ctx, solver.Curve([]r3.Vec{{X: -0.5}, {X: 0.5}})))
	fmt.Printf("%.3f\n", field.At(r3.Vec{X: 0.2, Y: 0.6}))
	// Output: 0.600
}

func ExampleBoundary() {
	field := ok(onBuiltin("disk", nil).Solve(ctx, solver.Boundary()))
	fmt.Printf("%.2f\n", field.At(r3.Vec{X: 0.25}))
	// Output: 0.75
}

func ExampleSolver_Matrix() {
	fmt.Printf("%.2f\n", ok(onBuiltin("sphere", nil).Matrix(ctx, []r3.Vec{north, east, south})))
	// Output: [[0.00 1.57 3.14] [1.57 0.00 1.57] [3.14 1.57 0.00]]
}

func ExampleSolver_FarthestPoints() {
	points := ok(onBuiltin("sphere", nil).FarthestPoints(ctx, 1, solver.Point(north)))
	fmt.Printf("z = %.2f\n", points[0].Z)
	// Output: z = -1.00
}

func ExampleOptions_speed() {
	field := ok(onBuiltin("disk", func(p r3.Vec) float64 { return 1 + p.Y/2 }).Solve(ctx, solver.Point(r3.Vec{})))
	fmt.Printf("%.3f up, %.3f down\n", field.At(r3.Vec{Y: 0.8}), field.At(r3.Vec{Y: -0.8}))
	// Output: 0.673 up, 1.022 down
}

func ExampleTapeMeasure() {
	measure := ok(solver.NewTapeMeasure(ok(surface.Builtin("torus"))))
	round := []r3.Vec{{X: 1.4}, {X: 1, Y: 0.2, Z: 0.4}, {X: 0.6}, {X: 1, Z: -0.4}}
	girth := ok(measure.Measure(ctx, solver.Tape{Via: round, Closed: true, Tighten: true}))
	fmt.Printf("%.3f\n", girth.Length)
	// Output: 2.513
}

// A wave runs four times as fast along the x axis as across it, and starts at the time 1.
func ExampleSource_After() {
	ctx := context.Background()
	disk, _ := surface.Builtin("disk")
	s, _ := solver.New(ctx, disk, solver.Options{
		Fibres:      func(r3.Vec) r3.Vec { return r3.Vec{X: 1} },
		Speed:       func(r3.Vec) float64 { return 4 },
		SpeedAcross: func(r3.Vec) float64 { return 1 },
	})
	field, _ := s.Solve(ctx, solver.Point(r3.Vec{}).After(1))
	fmt.Printf("%s: %.2f along, %.2f across\n", s.Method(), field.At(r3.Vec{X: 0.8}), field.At(r3.Vec{Y: 0.8}))
	// Output: eikonal: 1.20 along, 1.80 across
}
