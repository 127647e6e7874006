package editor

import (
	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/scenes"
)

// SetParameter returns the change of one parameter, for Edit or Adjust. The sources, targets and tapes stay with the surface.
func (e *Editor) SetParameter(name string, value float64) func(*scenes.Scene) {
	return func(scene *scenes.Scene) {
		if result := e.Result(); result != nil && sameShape(result.Scene.Surface, scene.Surface) {
			result.Pin(scene)
		}
		scene.Surface.Parameters = scene.Surface.Parameters.With(name, value)
	}
}

// WithParameters takes the values at the start of a formula, as in "a = 0.4; 1 + a*y", for parameters of a surface's scene. It returns the rest.
func WithParameters(spec *scenes.Surface, text string) (rest string) {
	values, rest := formula.Hoist(text)
	for name, value := range values {
		spec.Parameters = spec.Parameters.With(name, value)
	}
	return rest
}

// carryOver prepares a scene for another surface. Its speeds keep their parameters, and
// points that are named by u and v keep their places, unless the new surface has the same domain.
func (e *Editor) carryOver(scene *scenes.Scene, next *scenes.Surface) {
	before, given := scene.Surface.Formula(), next.Parameters.Values()
	for name, value := range before.Parameters.Values() {
		if _, isGiven := given[name]; !isGiven && formula.Uses(scene.Settings.Speed+" "+scene.Settings.SpeedAcross+" "+scene.Settings.Fibres, name) {
			next.Parameters = next.Parameters.With(name, value)
		}
	}
	if e.Result() != nil && before.Domain != next.Formula().Domain {
		e.Result().Unpin(scene)
	}
}
