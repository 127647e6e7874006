package formula

import (
	"slices"
	"strings"
)

// An Example is a built-in surface, which a user can also take as a formula to edit.
type Example struct {
	Name, Text string
	Domain     string  // of a parametric surface
	Reach      float64 // of an implicit one: no coordinate is beyond ± this
	Values     values  // of its parameters
}

type values = map[string]float64

// ExampleNamed finds an example by its name, in any case.
func ExampleNamed(name string) (Example, bool) {
	i := slices.IndexFunc(Examples, func(e Example) bool { return strings.EqualFold(e.Name, name) })
	return Examples[max(i, 0)], i >= 0
}

const roundSphere = "cos(u)*cos(v); sin(u)*cos(v); sin(v)"

// Examples are the built-in surfaces.
var Examples = []Example{
	{Name: "sphere", Text: roundSphere, Domain: "0, tau, -pi/2, pi/2"},
	{Name: "hemisphere", Text: roundSphere, Domain: "0, tau, 0, pi/2"},
	{Name: "disk", Text: "u*cos(v); u*sin(v); 0", Domain: "0, 1, 0, tau"},
	{Name: "torus", Text: "(R + r*cos(v))*cos(u); (R + r*cos(v))*sin(u); r*sin(v)", Domain: "0, tau, 0, tau", Values: values{"R": 1, "r": 0.4}},
	{Name: "ellipsoid", Text: "a*sin(v); b*cos(u)*cos(v); c*sin(u)*cos(v)", Domain: "0, tau, -pi/2, pi/2", Values: values{"a": 1.4, "b": 1, "c": 0.7}},
	{Name: "mobius", Text: "r = 1 + w*v*cos(u/2); r*cos(u); r*sin(u); w*v*sin(u/2)", Domain: "0, tau, -1, 1", Values: values{"w": 0.4}},
	// Waves along the six axes of an icosahedron add up to evenly spread bumps.
	{Name: "bumpy-sphere", Reach: 2, Values: values{"h": 0.04, "k": 5.5}, Text: `r = sqrt(x^2+y^2+z^2);
r = 1 + h*(cos(k*(x+phi*y)/r) + cos(k*(x-phi*y)/r) + cos(k*(y+phi*z)/r) + cos(k*(y-phi*z)/r) + cos(k*(z+phi*x)/r) + cos(k*(z-phi*x)/r))`},
	// Two rings, blended where they meet.
	{Name: "genus2", Reach: 2, Values: values{"d": 0.8}, Text: "exp(-9*((sqrt((x-d)^2+y^2)-0.7)^2+z^2)) + exp(-9*((sqrt((x+d)^2+y^2)-0.7)^2+z^2)) = 0.5"},
	{Name: "gyroid", Reach: 1, Text: "sin(pi*x)*cos(pi*y) + sin(pi*y)*cos(pi*z) + sin(pi*z)*cos(pi*x)"},
	// A circle at right angles to a trefoil. A, B and C are its point's coordinates: outward from the z axis, round it, and along it.
	{Name: "knot", Domain: "0, tau, 0, tau", Values: values{"r": 0.24}, Text: `c = 1.35*cos(3*v); s = 1.35*sin(3*v); R = 2 + 2*c/3;
p = r*cos(u)/sqrt(R^2 + s^2); q = r*sin(u)/sqrt((R^2 + s^2)*(R^2 + 1.35^2));
A = R/2 + p*R - q*c*s; B = p*s + q*c*R; C = s/3 - q*(R^2 + s^2);
A*cos(2*v) - B*sin(2*v); A*sin(2*v) + B*cos(2*v); C`},
	// A circle follows half of a dumbbell curve, which leaves the mouth upward and comes back downward. So the neck passes
	// through the wall, and joins the body from inside. Its radius r flares to the mouth, rolls over the lip, and swells to the body.
	{Name: "klein", Domain: "0, tau, 0, pi", Text: `s = sin(pi/2*(1 - cos(v))); c = cos(pi/2*(1 - cos(v)));
p = 1.7*s*(s^2 - 2*c^2); q = 2.8*c;
r = 0.2 + cos(v)^4*(0.32 + 0.6*sin(v)*cos(v)) + 2.9*sin(v)^2*((1 + cos(v))/2)^8; w = r*sin(u)/sqrt(p^2 + q^2);
-1.7*s^2*c - w*q; r*cos(u); 2.8*(s - 0.5) + w*p`},
	// As t goes from 0 to π/2, the catenoid bends into the helicoid, and no length on it changes.
	{Name: "catenoid", Domain: "-pi, pi, -1, 1", Values: values{"t": 0}, Text: `cos(t)*cosh(v)*cos(u) + sin(t)*sinh(v)*sin(u);
cos(t)*cosh(v)*sin(u) - sin(t)*sinh(v)*cos(u);
cos(t)*v + sin(t)*u`},
	{Name: "helicoid", Text: "v*cos(u); v*sin(u); c*u", Domain: "-pi, pi, -1, 1", Values: values{"c": 0.4}},
	{Name: "enneper", Text: "u*cos(v) - u^3*cos(3*v)/3; u*sin(v) + u^3*sin(3*v)/3; u^2*cos(2*v)", Domain: "0, 1.3, 0, tau"},
	{Name: "dini", Text: "cos(u)*sin(v); sin(u)*sin(v); cos(v) + log(tan(v/2)) + b*u", Domain: "0, 2*tau, 0.35, 1.5", Values: values{"b": 0.25}},
	{Name: "seashell", Domain: "-2.5*tau, 0, 0, tau", Values: values{"g": 0.12, "h": 2.6},
		Text: "s = exp(g*u); r = s*(1 + 0.9*cos(v)); r*cos(u); r*sin(u); s*(0.9*sin(v) - h)"},
}
