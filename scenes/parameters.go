package scenes

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/render"
)

// Parameters gives values to names that formulas use. Unlike a map, it can be compared. The zero value has none.
type Parameters struct{ joined string } // NAME=VALUE for each, in order of name

func parametersOf(values map[string]float64) (p Parameters) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		p.joined += name + "=" + strconv.FormatFloat(values[name], 'g', -1, 64) + endOfName
	}
	return p
}

// Values returns the value of each name.
func (p Parameters) Values() map[string]float64 {
	values := map[string]float64{}
	for _, pair := range Names(p).List() {
		if i := strings.LastIndex(pair, "="); i >= 0 {
			values[pair[:i]], _ = strconv.ParseFloat(pair[i+1:], 64) // it was written by parametersOf
		}
	}
	return values
}

// With returns the parameters with one set.
func (p Parameters) With(name string, value float64) Parameters {
	values := p.Values()
	values[name] = value
	return parametersOf(values)
}

// MarshalJSON writes an object.
func (p Parameters) MarshalJSON() ([]byte, error) { return json.Marshal(p.Values()) }

// UnmarshalJSON reads an object of numbers.
func (p *Parameters) UnmarshalJSON(text []byte) error {
	var values map[string]float64
	if json.Unmarshal(text, &values) != nil {
		return errors.New(`parameters are given as names with numbers, as in {"a": 0.4}`)
	}
	*p = parametersOf(values)
	for name := range values {
		if err := formula.CheckName(name); err != nil {
			return err
		}
	}
	return nil
}

func (p Parameters) validate() error {
	for name, value := range p.Values() {
		if err := formula.CheckName(name); err != nil {
			return err
		}
		if !vec.Finite(value) {
			return fmt.Errorf("the parameter %s must be a finite number", name)
		}
	}
	return nil
}

// Formula returns a built-in surface as the formula that defines it, and any other as it is.
func (s Surface) Formula() Surface {
	e, ok := formula.ExampleNamed(s.Builtin)
	if !ok {
		return s
	}
	values := s.Parameters.Values()
	for name, value := range e.Values {
		if _, isSet := values[name]; !isSet {
			values[name] = value
		}
	}
	s.Builtin, s.Parameters, s.Domain = "", parametersOf(values), e.Domain
	if e.Domain == "" {
		s.Implicit, s.Bounds = e.Text, [6]float64{-e.Reach, -e.Reach, -e.Reach, e.Reach, e.Reach, e.Reach}
	} else {
		s.Parametric = e.Text
	}
	return s
}

// withOwnParameters drops the parameters that do not shape the surface, so that a speed's can change without making it again.
func (s Surface) withOwnParameters() Surface {
	values, f := s.Parameters.Values(), s.Formula()
	maps.DeleteFunc(values, func(name string, _ float64) bool {
		return !formula.Uses(f.Implicit+" "+f.Parametric+" "+f.Domain, name)
	})
	s.Parameters = parametersOf(values)
	return s
}

// formulas returns all the scene's formulas.
func (s Scene) formulas() []string {
	f, set, reference := s.Surface.Formula(), s.Settings, s.Compare.Reference
	return []string{f.Implicit, f.Parametric, f.Domain, set.Speed, set.SpeedAcross, set.Fibres, reference.Speed, reference.SpeedAcross, reference.Fibres}
}

// ParameterNames lists the parameters that the scene's formulas use, in the order in which they come. Some may have no value yet.
//
// Deprecated: only the cphm program needs this.
func (s Scene) ParameterNames() (names []string) {
	for _, text := range s.formulas() {
		// A name such as e or phi is a parameter only once it is set.
		set := slices.DeleteFunc(slices.Sorted(maps.Keys(s.Surface.Parameters.Values())), func(name string) bool { return !formula.Uses(text, name) })
		names = (Names{}).With(slices.Concat(names, formula.Parameters(text), set)...).List()
	}
	return names
}

// unusedParameters has a note for each parameter that no formula uses.
func (s Scene) unusedParameters() (notes []note.Note) {
	for _, name := range slices.Sorted(maps.Keys(s.Surface.Parameters.Values())) {
		if !slices.Contains(s.ParameterNames(), name) {
			notes = append(notes, note.Newf(note.Ignored, "ignored the parameter %s, which no formula uses", name))
		}
	}
	return notes
}

// boundSettings returns the settings, with the values of the parameters written into their formulas.
func (s Scene) boundSettings() Settings {
	values := s.Surface.Formula().Parameters.Values()
	for _, text := range []*string{&s.Settings.Speed, &s.Settings.SpeedAcross, &s.Settings.Fibres} {
		*text = formula.With(values, *text)
	}
	return s.Settings
}

// Sweep returns the pictures of a scene as one parameter goes from a first value to a last. The share says how far it has gone.
// On a parametric surface, the sources, targets and tapes keep their u and v.
//
// Deprecated: only the cphm program needs this.
func (r *Runner) Sweep(ctx context.Context, start *Result, name string, first, last float64, width, height int) (func(share float64) (render.Picture, error), error) {
	if names := start.Scene.ParameterNames(); !slices.Contains(names, name) {
		return nil, fmt.Errorf("there is no parameter %s to sweep: the formulas have %s", name, cmp.Or(strings.Join(names, ", "), "none"))
	}
	pinned := start.Scene.Clone()
	start.Pin(&pinned)
	return func(share float64) (render.Picture, error) {
		scene, value := pinned, first+share*(last-first)
		scene.Surface.Parameters = scene.Surface.Parameters.With(name, value)
		result, err := r.Solve(ctx, scene)
		if err == nil && scene.Compare.Drawn() {
			var reference *Result
			if reference, err = r.SolveReference(ctx, scene); err == nil {
				result = result.WithReference(reference, scene.Compare.View)
			}
		}
		if err != nil {
			return render.Picture{}, fmt.Errorf("at %s = %.6g: %w", name, value, err)
		}
		return result.WithContext(ctx).Picture(width, height)
	}, nil
}
