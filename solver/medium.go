package solver

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/trimesh"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/solver/internal/method"
	"github.com/cphm-go/cphm/surface"
)

func (o Options) hasFibres() bool { return o.Fibres != nil || o.FibreData != nil }

// isTime reports whether results are travel times, and not distances.
func (o Options) isTime() bool { return o.Speed != nil || o.SpeedData != nil || o.hasFibres() }

// validateMedium reports speeds and fibres that do not go together, or that the method cannot take.
func (o Options) validateMedium() error {
	isPair := o.SpeedData != nil && o.SpeedData.Components == 2
	switch traits := o.Method.Traits(); {
	case o.Speed != nil && o.SpeedData != nil:
		return errors.New("the speed is given both as a formula and as data: give one")
	case o.Fibres != nil && o.FibreData != nil:
		return errors.New("the fibres are given both as formulas and as data: give one")
	case o.SpeedAcross != nil && isPair:
		return fmt.Errorf("the speed across the fibres is given twice: as a formula, and as the second number of %s", o.SpeedData.Name)
	case o.hasFibres() && o.SpeedAcross == nil && !isPair:
		return errors.New("fibres need a speed across them: give that too")
	case !o.hasFibres() && o.SpeedAcross != nil:
		return errors.New("a speed across the fibres needs fibres: give those too")
	case o.Method == "" || o.Method == Auto || traits.HasMedium:
		return nil
	case o.hasFibres():
		return cannotTake(o.Method, "fibres")
	case o.SpeedData != nil:
		return cannotTake(o.Method, "a speed from data")
	}
	return nil
}

func cannotTake(m Method, what string) error {
	return fmt.Errorf("the %s method cannot take %s; use the %s method, or name none", m, what, Eikonal)
}

// Speeds are those of a wave at a point.
type Speeds struct {
	Along, Across float64 // the fibre; with no fibre they are equal
	Fibre         r3.Vec  // a unit vector along the surface, with no sign; or zero
}

// Speeds returns the speeds that the options give at each point. They are zero at one that is in no face.
func (s *Solver) Speeds(points Points) []Speeds {
	points = s.own(points)
	speeds := make([]Speeds, len(points.positions))
	for i := range speeds {
		if sheets := points.of(i); len(sheets) > 0 {
			speeds[i] = Speeds(s.medium.at(sheets[0]))
		}
	}
	return speeds
}

// medium is the speeds and fibres of some options, on a surface's base mesh.
type medium struct {
	mesh          *trimesh.Mesh
	along, across func(trimesh.SurfacePoint) float64
	fibre         func(trimesh.SurfacePoint) r3.Vec // a unit vector or zero; nil if there are no fibres
	// leastSines has, for each face, how near its normal a fibre may be and still give a direction.
	leastSines []float64
	normals    []r3.Vec // by face, if there are fibres
	notes      []Note
}

func newMedium(s *shape.Shape, o Options) (*medium, error) {
	m := &medium{mesh: s.Base().Mesh, along: func(trimesh.SurfacePoint) float64 { return 1 }}
	for _, d := range []*surface.Data{o.SpeedData, o.FibreData} {
		if d != nil {
			m.notes = append(m.notes, note.Of(note.Input, nil, d.Warnings)...)
		}
	}
	if o.Speed != nil {
		m.along = func(p trimesh.SurfacePoint) float64 { return o.Speed(p.At) }
	}
	if o.SpeedAcross != nil {
		m.across = func(p trimesh.SurfacePoint) float64 { return o.SpeedAcross(p.At) }
	}
	if o.SpeedData != nil {
		if err := m.useSpeedData(s, *o.SpeedData, o.hasFibres()); err != nil {
			return nil, err
		}
	}
	if o.Fibres != nil {
		m.fibre = func(p trimesh.SurfacePoint) r3.Vec { return direction(o.Fibres(p.At)) }
	}
	if o.FibreData != nil {
		if err := m.useFibreData(s, *o.FibreData); err != nil {
			return nil, err
		}
	}
	if m.fibre != nil {
		m.checkFibres()
	}
	return m, nil
}

// direction returns a vector with length 1, or zero if it has no length or is not finite.
func direction(v r3.Vec) r3.Vec {
	if square := r3.Norm2(v); square > 1e-200 && square < 1e200 {
		return r3.Scale(1/math.Sqrt(square), v)
	}
	if largest := max(math.Abs(v.X), math.Abs(v.Y), math.Abs(v.Z)); vec.FinitePoint(v) && largest > 1e-300 {
		return vec.Unit(r3.Scale(1/largest, v))
	}
	return r3.Vec{}
}

func (m *medium) at(p trimesh.SurfacePoint) method.Speeds {
	along := m.along(p)
	if m.fibre == nil {
		return method.Speeds{Along: along, Across: along}
	}
	s := method.Speeds{Along: along, Across: m.across(p), Fibre: m.projected(p)}
	if s.Fibre == (r3.Vec{}) && along > 0 {
		s.Along = s.Across
	}
	return s
}

// projected returns the fibre as a unit vector in the face, or zero if it gives no direction there.
func (m *medium) projected(p trimesh.SurfacePoint) r3.Vec {
	fibre, normal := m.fibre(p), m.normals[p.Face]
	fibre = r3.Sub(fibre, r3.Scale(r3.Dot(fibre, normal), normal))
	if sine := vec.Norm(fibre); sine > m.leastSines[p.Face] {
		return r3.Scale(1/sine, fibre)
	}
	return r3.Vec{}
}

// checkFibres notes where fibres give no direction. One that is nearer to its face's normal than to the fibres
// at the face's other corners is normal to the surface that the faces stand for. On a closed surface a few must be.
func (m *medium) checkFibres() {
	const rounding, mostSine, usualShare = 1e-4, 0.2, 0.01
	m.leastSines, m.normals = make([]float64, len(m.mesh.Faces)), make([]r3.Vec, len(m.mesh.Faces))
	var lacking []r3.Vec
	hasZero := false
	for face := range int32(len(m.mesh.Faces)) {
		m.normals[face] = m.mesh.Normal(face)
		a, b, c := m.mesh.Triangle(face)
		corners := [3]trimesh.SurfacePoint{{At: a, Face: face}, {At: b, Face: face}, {At: c, Face: face}}
		u, v, w := m.fibre(corners[0]), m.fibre(corners[1]), m.fibre(corners[2])
		hasZero = hasZero || slices.Contains([]r3.Vec{u, v, w}, r3.Vec{})
		m.leastSines[face] = vec.Clamp(max(vec.Norm(r3.Cross(u, v)), vec.Norm(r3.Cross(v, w)), vec.Norm(r3.Cross(w, u))), rounding, mostSine)
		if i := slices.IndexFunc(corners[:], func(p trimesh.SurfacePoint) bool { return m.projected(p) == r3.Vec{} }); i >= 0 {
			lacking = append(lacking, corners[i].At)
		}
	}
	if hasZero || float64(len(lacking)) > usualShare*float64(len(m.mesh.Faces)) {
		m.notes = append(m.notes, note.Newf(note.Speed, "in %d of the %d faces, as at (%.6g, %.6g, %.6g), a fibre has no length or is along the normal: "+
			"there the speed across the fibres holds every way", len(lacking), len(m.mesh.Faces), lacking[0].X, lacking[0].Y, lacking[0].Z))
	}
}

func (m *medium) useSpeedData(s *shape.Shape, d surface.Data, hasFibres bool) error {
	if d.Components != 1 && (d.Components != 2 || !hasFibres) {
		return fmt.Errorf("%s has %d numbers for each %s, but a speed has 1; or with fibres 2, along them and across", d.Name, d.Components, element(d))
	}
	for k, speed := range []*func(trimesh.SurfacePoint) float64{&m.along, &m.across}[:d.Components] {
		values, err := componentAtCorners(s, d, k)
		if err != nil {
			return err
		}
		if err := checkSpeeds(s, d, values); err != nil {
			return err
		}
		*speed = func(p trimesh.SurfacePoint) float64 {
			v := values[p.Face]
			if v[0] == v[1] && v[1] == v[2] {
				return v[0]
			}
			w := m.mesh.Barycentric(p)
			return w[0]*v[0] + w[1]*v[1] + w[2]*v[2]
		}
	}
	return nil
}

func (m *medium) useFibreData(s *shape.Shape, d surface.Data) (err error) {
	if d.Components == 0 || d.Components%3 != 0 { // sheet and normal directions may follow the fibre's
		return fmt.Errorf("%s has %d numbers for each %s, but a fibre has 3", d.Name, d.Components, element(d))
	}
	if areTensors(d) {
		d = mainAxes(d)
		m.notes = append(m.notes, note.Newf(note.Speed, "%s holds tensors, so the fibres run along their main axes", d.Name))
	}
	var xyz [3][][3]float64
	for k := range xyz {
		if xyz[k], err = componentAtCorners(s, d, k); err != nil {
			return err
		}
	}
	fibres := make([][3]r3.Vec, len(m.mesh.Faces))
	for face := range fibres {
		for k := range 3 {
			fibres[face][k] = direction(r3.Vec{X: xyz[0][face][k], Y: xyz[1][face][k], Z: xyz[2][face][k]})
		}
		vec.Align(fibres[face][:])
	}
	m.fibre = func(p trimesh.SurfacePoint) (fibre r3.Vec) {
		if d.OnFaces {
			return fibres[p.Face][0]
		}
		for k, weight := range m.mesh.Barycentric(p) {
			fibre = r3.Add(fibre, r3.Scale(weight, fibres[p.Face][k]))
		}
		return vec.Unit(fibre)
	}
	return nil
}
