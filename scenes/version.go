package scenes

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// version2Keys are all the names that a scene of version 2 may hold.
var version2Keys = strings.Fields(`
	at axes axis background bands boundary bounds builtin camera closed colorBar colorMap compare curve cut data dx exclude fibres
	fibresFrom file flip implicit isolineSpacing isolineWidth isolines join keep label level look markers maxDistance method name
	numbers openEnds orthographic pan paths pitch point polar range reference region repair reversed scale scaleBar settings show
	shown signed sourceWidth sources speed speedAcross speedFrom start surface tapes tighten timeStep tolerance units up version
	vertex via view wireframe yaw zoom`)

var indentedKey = regexp.MustCompile(`(?m)^\s*"(.*?)":`)

// leastVersion is the first version that holds the whole scene, so that as many releases as can be open it.
func (s Scene) leastVersion() float64 {
	if !s.fitsVersion2() {
		return 3
	}
	on, set := s.Surface, s.Settings
	if on == (Surface{Builtin: on.Builtin, File: on.File, Implicit: on.Implicit, Bounds: on.Bounds, Level: on.Level, Join: on.Join}) &&
		set.Method.Traits().HasGrid() && set.Tolerance == 0 && set.MaxDistance == 0 &&
		!set.needsEikonal() && !s.hasStartTimes() && !s.Signed && s.Polar == nil && !s.Look.Fibres && slices.Contains(Layers(), s.Show) &&
		s.Compare == (Comparison{}) && s.Look.Range == [2]float64{} &&
		len(s.Tapes) == 0 && s.Units == (Units{}) && !s.Look.Numbers && !s.Look.Axes && !s.Look.ScaleBar &&
		!slices.ContainsFunc(s.Sources, func(source Source) bool { return source.Region != "" }) {
		return 1
	}
	return 2
}

func (s Scene) fitsVersion2() bool {
	text, _ := json.MarshalIndent(s, "", " ") // the encoder that follows reports any error
	for _, key := range indentedKey.FindAllSubmatch(text, -1) {
		if !slices.Contains(version2Keys, string(key[1])) {
			return false
		}
	}
	methods := []solver.Method{"", solver.Refined, solver.Heat, solver.Paper, solver.Exact, solver.Graph, solver.Eikonal}
	for _, settings := range []Settings{s.Settings, s.Compare.Reference} {
		hasStraightPaths := settings.Method == solver.Exact || settings.Method == solver.Graph
		if !slices.Contains(methods, settings.Method) || hasStraightPaths && settings.Speed != "" {
			return false
		}
	}
	isNew := slices.Index(surface.BuiltinNames(), s.Surface.Builtin) > slices.Index(surface.BuiltinNames(), "klein") ||
		strings.Contains(s.Surface.Implicit+s.Settings.Speed+s.Settings.SpeedAcross+s.Settings.Fibres, ";") ||
		slices.ContainsFunc(s.points(), func(p *Point) bool { return p.Z == noHeight })
	return s.firstStart() >= 0 && !isNew && !s.usesOwnVertices()
}
