package surface

import (
	"context"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
)

// BuiltinNames lists the names that [Builtin] knows.
func BuiltinNames() []string {
	names := make([]string, len(formula.Examples))
	for i, e := range formula.Examples {
		names[i] = e.Name
	}
	return names
}

// Builtin returns the surface of the given name, in any case. The sphere,
// hemisphere (z ≥ 0) and disk (z = 0) have radius 1 and are centred on the origin.
func Builtin(name string) (*Surface, error) {
	e, ok := formula.ExampleNamed(name)
	if !ok {
		return nil, fmt.Errorf("no built-in surface is called %q: choose from %s", name, strings.Join(BuiltinNames(), ", "))
	}
	ctx, text := context.Background(), formula.With(e.Values, e.Text)
	if e.Domain == "" {
		return Implicit(ctx, text, r3.NewBox(-e.Reach, -e.Reach, -e.Reach, e.Reach, e.Reach, e.Reach))
	}
	domain, err := formula.ParseDomain(e.Domain)
	if err != nil {
		return nil, err
	}
	p, _, err := newParametric(text, domain)
	if err != nil {
		return nil, err
	}
	var smooth shape.Smooth = p
	if closest := closedForms[e.Name]; closest != nil {
		smooth = closedForm{p, closest}
	}
	origin := shape.Origin{Chart: p.Point}
	if e.Name == "disk" { // two coordinates on it are x and y
		origin = shape.Origin{Planar: true}
	}
	sh, err := shape.FromSmooth(ctx, smooth, p.Edge(), origin)
	return (*Surface)(sh), err
}

// closedForm is a surface whose closest points need no search.
type closedForm struct {
	shape.Smooth
	closest func(x r3.Vec) shape.Foot
}

func (c closedForm) Closest(x r3.Vec, _ shape.Foot) shape.Foot { return c.closest(x) }

// closedForms are those of the paper's three test surfaces. Its tables are made at Δx down to 0.0125, where the search would take a fifth of the time.
var closedForms = map[string]func(r3.Vec) shape.Foot{
	"sphere":     onSphere,
	"hemisphere": func(x r3.Vec) shape.Foot { return onSphere(r3.Vec{X: x.X, Y: x.Y, Z: max(x.Z, 0)}) },
	"disk": func(x r3.Vec) shape.Foot {
		radius := math.Sqrt(x.X*x.X + x.Y*x.Y)
		p := r3.Vec{X: x.X / max(1, radius), Y: x.Y / max(1, radius)}
		return shape.Foot{At: p, Normal: r3.Vec{Z: 1}}
	},
}

func onSphere(x r3.Vec) shape.Foot {
	p := r3.Vec{X: 1}
	if length := vec.Norm(x); length > 0 {
		p = r3.Vec{X: x.X / length, Y: x.Y / length, Z: x.Z / length}
	}
	return shape.Foot{At: p, Normal: p, UV: r2.Vec{X: azimuth(p), Y: math.Asin(p.Z)}}
}

// azimuth is from 0 to 2π.
func azimuth(p r3.Vec) float64 { return math.Pi + math.Atan2(-p.Y, -p.X) }
