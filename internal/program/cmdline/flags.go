// Package cmdline ties the fields of a scene to command-line flags, both ways:
// flags change a scene, and a scene gives the command that makes it again.
package cmdline

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/scenes"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// Group is a set of flags that belong together.
type Group string

// The groups, by their headings in the help.
const (
	Surface Group = "Surface"
	Sources Group = "Sources"
	Solver  Group = "Solver"
	Measure Group = "Measure"
	Look    Group = "Look"
	Camera  Group = "Camera"
	Figure  Group = "Figure"
)

// Groups lists the groups in the order of the work.
func Groups() []Group { return []Group{Surface, Sources, Solver, Measure, Look, Camera, Figure} }

// fieldFlags returns the flags of a group that each stand for fields of the scene.
func fieldFlags(group Group, s *scenes.Scene) *pflag.FlagSet {
	set := pflag.NewFlagSet(string(group), pflag.ContinueOnError)
	set.SortFlags = false
	switch look, camera, b := &s.Look, &s.Camera, &s.Surface.Bounds; group {
	case Surface:
		set.Var(words("EXPR", &s.Surface.Implicit), "implicit", "the surface f(x,y,z) = 0, or an equation, in place of INPUT")
		set.Var(tuple("X0,Y0,Z0,X1,Y1,Z1", &b[0], &b[1], &b[2], &b[3], &b[4], &b[5]), "bounds", "the box that holds an implicit surface (default -2 to 2)")
		set.Var(words("X;Y;Z", &s.Surface.Parametric), "parametric", "the surface that three formulas in u and v sweep out, in place of INPUT")
		set.Var(words("U0,U1,V0,V1", &s.Surface.Domain), "domain", "the ranges of u and v, which may use pi and tau")
		set.Var(Positive("D", &s.Surface.MeshEdge), "mesh-edge", "give a smooth surface finer triangles, on which exact, graph and eikonal measure")
		set.Var(tuple("V", &s.Surface.Level), "level", "the level set of a volume (default 0)")
		set.Var(words("LABEL", &s.Surface.Label), "label", "the label of a volume, by number or name; separate several with commas")
		set.BoolVar(&s.Surface.OpenEnds, "open-ends", s.Surface.OpenEnds, "leave a mask open where it meets the faces of its array")
		set.Var(Positive("D", &s.Surface.Spacing), "cell-width", "the width of the cells of a .npy of heights (default 1)")
		set.Var(tuple("D", &s.Surface.Join), "join", "bridge gaps in a mesh up to D wide")
		set.Var(repair(&s.Surface.Repair), "repair", "none keeps a mesh's cuts as the file has them (default auto)")
		set.Var(optional("FILE", &s.Surface.DrawOn), "draw-on", "in pictures, show this mesh with the same vertices instead, such as an inflated cortex")
	case Sources:
		set.BoolVar(&s.Signed, "signed", s.Signed, "make the distance negative inside closed curves (to their left) and regions")
		set.Var(Direction(&s.Polar), "polar", "add polar coordinates round the one source: u along this direction, and v to its left")
	case Solver:
		set.Var(method(&s.Settings.Method), "method", methodUsage())
		set.Var(Positive("D", &s.Settings.Dx), "dx", "the grid spacing, in the input's units (default: about 140,000 unknowns)")
		set.Var(Positive("K", &s.Settings.SourceWidth), "source-width", "the width H of a source, in cells, from 0.1 to 50 (default 2)")
		set.Var(Positive("M", &s.Settings.TimeStep), "time-step", "the heat's time step, as a multiple of dx², from 0.1 to 100 (default 1)")
		set.IntVar(&s.Settings.GridSeed, "grid-seed", s.Settings.GridSeed, "shift the grid by a random part of a cell, which the number `S` chooses")
		set.Var(optional("EXPR", &s.Settings.Speed), "speed", "a speed F(x,y,z), which is 0 in an obstacle; the result is then travel time")
		set.Var(optional("DATA", &s.Settings.SpeedFrom), "speed-from", "the speed at the vertices or on the faces: FILE or ARRAY")
		set.Var(optional("X,Y,Z", &s.Settings.Fibres), "fibres", "their direction, as three formulas; --speed is then the speed along them")
		set.Var(optional("DATA", &s.Settings.FibresFrom), "fibres-from", "their direction at the vertices or on the faces: FILE or ARRAY")
		set.Var(optional("EXPR", &s.Settings.SpeedAcross), "speed-across", "the speed across the fibres")
		set.Var(Positive("T", &s.Settings.Tolerance), "tolerance", fmt.Sprintf("the graph's, from 0.0001 to 0.1: a larger one is quicker, with more error (default %g)", solver.DefaultTolerance))
		set.Var(Positive("D", &s.Settings.MaxDistance), "max-distance", "give inf beyond D, which the exact method and the graph do at less cost")
	case Measure:
		set.Var(fileUnit(&s.Units), "unit", "what one of the input's units is, as in mm or 25.4mm (default: as its file says)")
		set.Var(unit(&s.Units.Shown), "show-unit", "give lengths in Å, nm, µm, mm, cm, m, km, in or ft")
	case Look:
		set.Var(layer(&s.Show), "show", "distance, regions, speed, polar, chequer, colors, data:NAME, or a stage: delta, heat, directions, divergence, band, error")
		set.Var(Choice(&look.ColorMap, render.ColorMaps()...), "color-map", strings.Join(render.ColorMaps(), ", "))
		set.BoolVar(&look.Reversed, "reverse", look.Reversed, "run the colour map backwards")
		set.Var(tuple("LOW,HIGH", &look.Range[0], &look.Range[1]), "color-range", "the values at the ends of the colour map (default: those of what is shown)")
		set.BoolVar(&look.Bands, "bands", look.Bands, "one colour between isolines, not a gradient")
		set.BoolVar(&look.Isolines, "isolines", look.Isolines, "draw isolines; --isolines=false hides them")
		set.Var(tuple("D", &look.IsolineSpacing), "isoline-spacing", "the distance between isolines (default: a round value)")
		set.Var(tuple("W", &look.IsolineWidth), "isoline-width", "the isolines' width, in points")
		set.BoolVar(&look.Wireframe, "wireframe", look.Wireframe, "draw the mesh's edges")
		set.BoolVar(&look.ColorBar, "color-bar", look.ColorBar, "draw the colour bar; --color-bar=false hides it")
		set.BoolVar(&look.Markers, "markers", look.Markers, "mark the sources; --markers=false hides them")
		set.BoolVar(&look.Fibres, "draw-fibres", look.Fibres, "draw the fibres as short strokes")
		set.BoolVar(&look.Numbers, "numbers", look.Numbers, "number the sources and the paths")
		set.BoolVar(&look.Axes, "axes", look.Axes, "draw which way x, y and z point")
		set.BoolVar(&look.ScaleBar, "scale-bar", look.ScaleBar, "draw a scale bar, which is exact with --orthographic")
		set.Var(Choice(&look.Background, render.White, render.Dark, render.Transparent), "background", "white, dark or transparent")
		set.Var(cut(&look.Cut), "cut", "hide what is above T (0 to 1) along x, y or z; -x, -y or -z hides what is below")
		set.BoolVar(&look.Slice, "slice", look.Slice, "draw the grid's nodes in the plane of --cut, each joined to its closest point")
		set.Var(Choice(&s.Compare.View, scenes.Views()...), "compare", "draw the reference too: side-by-side, difference, overlay (two sets of isolines) or off")
	case Camera:
		set.Var(tuple("YAW,PITCH", &camera.Yaw, &camera.Pitch), "view", "degrees round the up axis and above the horizon: 0,0 is the front, 0,90 the top")
		set.Var(Choice(&camera.Up, render.X, render.Y, render.Z), "up", "x, y or z (default y for OBJ, PLY, OFF and glTF, else z)")
		set.Var(tuple("Z", &camera.Zoom), "zoom", "at 1 the bounding sphere fills the picture; 0 fits the surface")
		set.Var(tuple("X,Y,Z", &camera.Pan[0], &camera.Pan[1], &camera.Pan[2]), "pan", "with --zoom, the point looked at, in radii from the centre")
		set.BoolVar(&camera.Orthographic, "orthographic", camera.Orthographic, "no perspective")
	case Figure:
		addFigureFlags(set, &s.Figure)
	}
	return set
}

// method takes "auto" to mean that the scene names none.
func method(m *solver.Method) pflag.Value {
	choice := Choice(m, append([]solver.Method{solver.Auto}, solver.Methods()...)...)
	return &value{kind: choice.Type(), choices: Choices(&pflag.Flag{Value: choice}), show: func() string { return string(cmp.Or(*m, solver.Auto)) }, set: func(text string) error {
		err := choice.Set(text)
		if *m == solver.Auto {
			*m = ""
		}
		return err
	}}
}

func methodUsage() string {
	var names []string
	for _, m := range solver.Methods() {
		names = append(names, string(m))
	}
	return strings.Join(names, ", ") + ", or auto, which chooses for the surface and the job (default auto)"
}

// Flags are the changes to a scene that a command line asks for.
type Flags struct {
	given      scenes.Scene // what the flags hold, on a blank scene
	fields     []*pflag.Flag
	curveFiles map[int]string // by the index of their source
	curves     map[int]surface.PointList
	noSources  bool
	startTimes []float64
	reference  overrides
}

// Group returns the flags of a group. What is parsed into them, [Flags.Apply] applies.
func (f *Flags) Group(group Group) *pflag.FlagSet {
	if f.curveFiles == nil {
		f.given, f.curveFiles = scenes.New(scenes.Surface{}), map[int]string{}
	}
	set := pflag.NewFlagSet(string(group), pflag.ContinueOnError)
	if set.SortFlags = false; group == Sources {
		f.addSourceFlags(set)
	}
	fieldFlags(group, &f.given).VisitAll(func(flag *pflag.Flag) {
		if flag.DefValue != "0" { // which --help does not print
			flag.DefValue = "" // the default is the scene's own
		}
		f.fields = append(f.fields, flag)
		set.AddFlag(flag)
	})
	if group == Measure {
		set.Var(tapes(&f.given.Tapes), "tape", "a tape, as [NAME=]X,Y,Z:X,Y,Z:...[:closed][:tighten], a girth, as X,Y,Z:plane:NORMAL, or a line, as X,Y,Z:straight:DIRECTION:LENGTH; repeatable")
	}
	if group == Look {
		f.reference = overrides{}
		set.Var(f.reference.flag(), "reference", "compare with a solve that differs in this setting, as in dx=0.05, dx=auto or method=exact; repeatable")
	}
	if group == Surface {
		set.Var(parameters(&f.given.Surface.Parameters), "set", "give a value to a name that a formula uses, as in a=0.4; repeatable")
		for _, list := range listFlags(&f.given.Surface) {
			set.Var(names(list.kind, list.names), list.name, list.usage+"; repeatable")
		}
	}
	return set
}

// listFlag is a flag that adds to a list each time it is given.
type listFlag struct {
	name, kind, usage string
	names             *scenes.Names
}

func listFlags(s *scenes.Surface) []listFlag {
	return []listFlag{
		{"exclude", "REGION", "cut a region out of the mesh: FILE or ARRAY, perhaps with =LABEL", &s.Exclude},
		{"keep", "REGION", "cut out all but this region: FILE or ARRAY, perhaps with =LABEL", &s.Keep},
		{"data", "FILE", "attach a file of values or labels", &s.Data},
	}
}

// addSourceFlags adds flags that all extend one list, so that labels count the sources as they were typed.
func (f *Flags) addSourceFlags(set *pflag.FlagSet) {
	add := func(name, kind, usage string, parse func(string) (scenes.Source, error)) {
		set.Var(&value{kind: kind, set: func(text string) error {
			source, err := parse(text)
			f.given.Sources = append(f.given.Sources, source)
			return err
		}}, name, usage)
	}
	add("source", "X,Y,Z", "a source, moved to the closest surface point; U,V on a parametric surface, or X,Y on terrain; repeatable", func(text string) (scenes.Source, error) {
		p, err := parsePoint(text)
		return scenes.PointSource(r3.Vec(p)), err
	})
	add("source-vertex", "I", "a source at a file's vertex, counted from 0; repeatable", parseVertex)
	add("source-curve", "FILE", `a polyline as a source, one "x y z" a line; repeatable`, func(path string) (scenes.Source, error) {
		f.curveFiles[len(f.given.Sources)] = path
		return scenes.BoundarySource(), nil // holds the place until the file is read
	})
	add("source-polyline", "POINTS", "a polyline as a source, typed as X,Y,Z:X,Y,Z:...; repeatable", parsePolyline)
	add("source-region", "REGION", "a region as a source: FILE or ARRAY, perhaps with =LABEL; repeatable", func(name string) (scenes.Source, error) {
		return scenes.RegionSource(name), words("", new(string)).Set(name)
	})
	set.BoolFunc("source-boundary", "the surface's boundary as a source", func(text string) error {
		on, err := strconv.ParseBool(text)
		if on {
			f.given.Sources = append(f.given.Sources, scenes.BoundarySource())
		}
		return err
	})
	set.Var(Numbers(&f.startTimes), "start-times", "when each source starts, in their order, as in 0,12.5")
	set.BoolVar(&f.noSources, "no-sources", false, "leave out the scene's own sources")
}

func parseVertex(text string) (scenes.Source, error) {
	index, err := strconv.Atoi(text)
	if err != nil || index < 0 {
		return scenes.Source{}, errors.New("give a whole number, counted from 0")
	}
	return scenes.VertexSource(index), nil
}

func parsePolyline(text string) (scenes.Source, error) {
	var source scenes.Source
	for corner := range strings.SplitSeq(text, ":") {
		p, err := parsePoint(corner)
		if err != nil {
			return source, err
		}
		source.Curve = append(source.Curve, p)
	}
	return source, nil
}

// Targets is the flag that gives the targets of shortest paths.
func (f *Flags) Targets() pflag.Value { return Points(&f.given.Paths) }

// HasTapes reports whether the command line gives a tape.
func (f *Flags) HasTapes() bool { return len(f.given.Tapes) > 0 }

// HasStartTimes reports whether the command line says when the sources start.
func (f *Flags) HasStartTimes() bool { return f.startTimes != nil }

// HasPolar reports whether the command line gives a direction for polar coordinates.
func (f *Flags) HasPolar() bool { return f.given.Polar != nil }

// HasFormula reports whether the command line gives a surface by --implicit or --parametric.
func (f *Flags) HasFormula() bool { return f.given.Surface.Implicit+f.given.Surface.Parametric != "" }

// SetUnlessGiven gives a parameter a value, unless the command line does.
func (f *Flags) SetUnlessGiven(name string, value float64) {
	if _, isGiven := f.given.Surface.Parameters.Values()[name]; !isGiven {
		f.given.Surface.Parameters = f.given.Surface.Parameters.With(name, value)
	}
}

// Settings are those that the command line gives.
func (f *Flags) Settings() scenes.Settings { return f.given.Settings }

// Has reports whether the command line gives the flag of a field.
func (f *Flags) Has(name string) bool {
	return slices.ContainsFunc(f.fields, func(flag *pflag.Flag) bool { return flag.Name == name && flag.Changed })
}

// HasSources reports whether the command line gives a source.
func (f *Flags) HasSources() bool { return len(f.given.Sources) > 0 }

// Validate reports a flag that no scene could take.
func (f *Flags) Validate() error {
	scene := f.given
	if scene.Surface.Implicit != "" && scene.Surface.Parametric != "" {
		return errors.New("--implicit and --parametric each give the surface: use only one of them")
	}
	if !f.HasFormula() {
		scene.Surface.File, scene.Surface.Domain = "INPUT", "" // a scene may bring the formulas
	}
	if scene.Settings.Speed == "" || scene.Settings.SpeedFrom == "" { // a scene may bring the rest of the medium
		scene.Settings = scene.Settings.WithMedium(scenes.Settings{Speed: scene.Settings.Speed})
	}
	return scene.Validate()
}

// CurveFiles lists the files of --source-curve, in no order.
func (f *Flags) CurveFiles() []string { return slices.Collect(maps.Values(f.curveFiles)) }

// ReadCurves reads the files of --source-curve. It comes before Apply.
func (f *Flags) ReadCurves() (err error) {
	f.curves = map[int]surface.PointList{}
	for _, i := range slices.Sorted(maps.Keys(f.curveFiles)) {
		if f.curves[i], err = surface.ReadPointList(f.curveFiles[i], false); err != nil {
			return err
		}
		f.given.Sources[i] = curveOf(f.curves[i])
	}
	return nil
}

// AlignCurves puts the curves that were read in the coordinates of the scene's surface, and returns the notes on them. It comes after Apply.
func (f *Flags) AlignCurves(scene *scenes.Scene, s *surface.Surface) (notes []string) {
	for _, i := range slices.Sorted(maps.Keys(f.curves)) {
		list := f.curves[i].On(s)
		scene.Sources[i].Curve, notes = curveOf(list).Curve, append(notes, list.Notes...)
	}
	return notes
}

func curveOf(list surface.PointList) scenes.Source {
	if list.Closed {
		return scenes.CurveSource(slices.Concat(list.Points, list.Points[:1]))
	}
	return scenes.CurveSource(list.Points)
}

// Apply overrides the scene with each flag that was given. Sources, targets, tapes and lists replace the scene's own.
func (f *Flags) Apply(scene *scenes.Scene) error {
	if f.HasFormula() {
		scene.Surface = scenes.Surface{Bounds: scene.Surface.Bounds}
	}
	if f.Has("domain") {
		scene.Surface = scene.Surface.Formula()
	}
	for name, value := range f.given.Surface.Parameters.Values() {
		scene.Surface.Parameters = scene.Surface.Parameters.With(name, value)
	}
	if f.Has("level") {
		scene.Surface.Label = "" // which would take its place
	}
	if f.Has("speed") || f.Has("speed-from") { // either takes the place of the other
		scene.Settings.Speed, scene.Settings.SpeedFrom = "", ""
	}
	if f.Has("fibres") || f.Has("fibres-from") {
		scene.Settings.Fibres, scene.Settings.FibresFrom = "", ""
	}
	lists := listFlags(&scene.Surface)
	for i, given := range listFlags(&f.given.Surface) {
		*lists[i].names = cmp.Or(*given.names, *lists[i].names)
	}
	targets := allFieldFlags(scene)
	for _, flag := range f.fields {
		if flag.Changed {
			_ = targets.Set(flag.Name, flag.Value.String()) // it has been parsed once already
		}
	}
	f.reference.apply(scene)
	if f.HasSources() || f.noSources {
		scene.Sources = f.given.Sources
	}
	if f.HasTapes() {
		scene.Tapes = f.given.Tapes
	}
	if len(f.given.Paths) > 0 {
		scene.Paths = f.given.Paths
	}
	if f.startTimes != nil && len(f.startTimes) != len(scene.Sources) {
		return fmt.Errorf("--start-times needs one time for each source, which makes %d, but has %d", len(scene.Sources), len(f.startTimes))
	}
	for i, time := range f.startTimes {
		scene.Sources[i].Start = time
	}
	return nil
}

func allFieldFlags(scene *scenes.Scene) *pflag.FlagSet {
	all := fieldFlags("", scene)
	for _, group := range Groups() {
		all.AddFlagSet(fieldFlags(group, scene))
	}
	return all
}
