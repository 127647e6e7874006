package surface

import (
	"context"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/surface/internal/analytic"
)

// A builtin is a surface known by name.
type builtin struct {
	name  string
	build func(context.Context) (*Surface, error)
}

const (
	// Waves along the six axes of an icosahedron add up to evenly spread bumps.
	bumpySphere = `sqrt(x^2+y^2+z^2) = 1 + 0.04*(
		cos(5.5*(x+phi*y)/sqrt(x^2+y^2+z^2)) + cos(5.5*(x-phi*y)/sqrt(x^2+y^2+z^2)) +
		cos(5.5*(y+phi*z)/sqrt(x^2+y^2+z^2)) + cos(5.5*(y-phi*z)/sqrt(x^2+y^2+z^2)) +
		cos(5.5*(z+phi*x)/sqrt(x^2+y^2+z^2)) + cos(5.5*(z-phi*x)/sqrt(x^2+y^2+z^2)))`
	// Two rings, blended where they meet.
	genus2 = `exp(-9*((sqrt((x-0.8)^2+y^2)-0.7)^2+z^2)) + exp(-9*((sqrt((x+0.8)^2+y^2)-0.7)^2+z^2)) = 0.5`
	gyroid = `sin(pi*x)*cos(pi*y) + sin(pi*y)*cos(pi*z) + sin(pi*z)*cos(pi*x)`
)

// The edges give each base tessellation about 20,000 triangles.
var builtins = []builtin{
	{"sphere", smooth(analytic.NewSphere, 0.038, shape.Origin{})},
	{"hemisphere", smooth(analytic.NewHemisphere, 0.027, shape.Origin{})},
	{"disk", smooth(analytic.NewDisk, 0.019, shape.Origin{Planar: true})},
	{"torus", smooth(analytic.NewTorus, 0.043, shape.Origin{})},
	{"ellipsoid", smooth(analytic.NewEllipsoid, 0.039, shape.Origin{})},
	{"mobius", smooth(analytic.NewMobius, 0.024, shape.Origin{})},
	{"bumpy-sphere", zeros(bumpySphere, 2)},
	{"genus2", zeros(genus2, 2)},
	{"gyroid", zeros(gyroid, 1)},
	{"knot", smooth(analytic.NewKnot, 0.048, shape.Origin{})},
	{"klein", smooth(analytic.NewKlein, 0.042, shape.Origin{})},
}

// BuiltinNames lists the names that [Builtin] knows.
func BuiltinNames() []string {
	names := make([]string, len(builtins))
	for i, b := range builtins {
		names[i] = b.name
	}
	return names
}

// Builtin returns the surface of the given name, in any case. The sphere,
// hemisphere (z ≥ 0) and disk (z = 0) have radius 1 and are centred on the origin.
func Builtin(name string) (*Surface, error) {
	for _, b := range builtins {
		if strings.EqualFold(b.name, name) {
			return b.build(context.Background())
		}
	}
	return nil, fmt.Errorf("no built-in surface is called %q: choose from %s", name, strings.Join(BuiltinNames(), ", "))
}

func smooth[S shape.Smooth](construct func() S, edge float64, origin shape.Origin) func(context.Context) (*Surface, error) {
	return func(ctx context.Context) (*Surface, error) {
		sh, err := shape.FromSmooth(ctx, construct(), edge, origin)
		return (*Surface)(sh), err
	}
}

// zeros is the surface of a formula, where no coordinate is beyond ±reach.
func zeros(text string, reach float64) func(context.Context) (*Surface, error) {
	return func(ctx context.Context) (*Surface, error) {
		return Implicit(ctx, text, r3.NewBox(-reach, -reach, -reach, reach, reach, reach))
	}
}
