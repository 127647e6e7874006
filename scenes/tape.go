package scenes

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
)

// More would hide the surface.
const (
	maxNumbers = 60 // of the sources, and of the paths
	maxName    = 32 // characters of a tape's name, in its label
)

// Tape is the shortest way through some points, in order: see [solver.Tape]. It owes nothing to the sources or the settings.
type Tape struct {
	Name    string  `json:"name,omitempty"`
	Via     []Point `json:"via"`
	Closed  bool    `json:"closed,omitempty"`
	Tighten bool    `json:"tighten,omitempty"`
	// Plane makes it a girth: the section through its one point by the plane with this normal, or if it is tight, a tape pulled round that.
	Plane *Point `json:"plane,omitempty"`
	// Direction and Length make it a straight line from its one point.
	Direction *Point  `json:"direction,omitempty"`
	Length    float64 `json:"length,omitempty"`
}

func (t Tape) validate() error {
	switch {
	case t.Plane != nil && (len(t.Via) != 1 || !allFinite(*t.Plane) || vec.Unit(r3.Vec(*t.Plane)) == r3.Vec{}):
		return errors.New("a girth by a plane needs exactly one point, and a normal that is finite and not zero")
	case (t.Direction != nil || t.Length != 0) && (t.Direction == nil || len(t.Via) != 1 || t.Plane != nil || t.Closed || t.Tighten):
		return errors.New("a straight tape needs exactly one point, a direction and a length, and is neither closed, tightened nor a girth")
	case t.Direction != nil && (!allFinite(*t.Direction) || vec.Unit(r3.Vec(*t.Direction)) == r3.Vec{} || !vec.Finite(t.Length) || t.Length <= 0):
		return errors.New("a straight tape needs a direction that is finite and not zero, and a length above 0")
	case t.Plane == nil && t.Direction == nil && len(t.Via) < 2:
		return fmt.Errorf("it needs at least two points, not %d", len(t.Via))
	case !allFinite(t.Via...):
		return errors.New("coordinates must be finite")
	case strings.ContainsFunc(t.Name, unicode.IsControl):
		return errors.New("its name must be one line of text")
	}
	return nil
}

func cloneTapes(tapes []Tape) []Tape {
	tapes = cloneList(tapes)
	for i := range tapes {
		tapes[i].Via, tapes[i].Plane, tapes[i].Direction = cloneList(tapes[i].Via), clonePointer(tapes[i].Plane), clonePointer(tapes[i].Direction)
	}
	return tapes
}

func validateTapes(tapes []Tape) error {
	for i, tape := range tapes {
		if err := tape.validate(); err != nil {
			return fmt.Errorf("tape %d: %w", i, err)
		}
	}
	return nil
}

// LaidTape is a tape as it lies on a surface.
type LaidTape struct {
	Tape
	Path    solver.Path
	Slack   []r3.Vec      // the way through all its points, if it is to be tightened
	Handles []r3.Vec      // its points, moved onto the surface
	Notes   []solver.Note // see [solver.TapeMeasure.Report]; a draft has none
	Err     error         // why it has no Path: [solver.ErrShrunk], or one that wraps [solver.ErrNoPath]
}

// Lay lays a tape on the result's surface. A draft is quick: see [solver.TapeMeasure.Draft].
func (r *Result) Lay(tape Tape, draft bool) (LaidTape, error) {
	if tape.Plane != nil {
		return r.layGirth(tape), nil
	}
	measure, err := r.opened.tapeMeasure()
	if err != nil {
		return LaidTape{}, err
	}
	lay := measure.Measure
	if draft {
		lay = measure.Draft
	}
	laid, loose := LaidTape{Tape: tape}, solver.Tape{Via: r.positions(tape.Via), Closed: tape.Closed, Length: tape.Length}
	if tape.Direction != nil {
		loose.Direction = r3.Vec(*tape.Direction)
	}
	if laid.Path, err = lay(r.context(), loose); err == nil && tape.Tighten {
		laid.Slack, loose.Tighten = laid.Path.Points, true
		laid.Path, err = lay(r.context(), loose)
	}
	if err != nil && !errors.Is(err, solver.ErrShrunk) && !errors.Is(err, solver.ErrNoPath) {
		return LaidTape{}, err
	}
	for _, p := range loose.Via {
		laid.Handles = append(laid.Handles, r.Surface.Closest(p))
	}
	if laid.Err = err; !draft {
		laid.Notes = measure.Report(loose, laid.Path)
	}
	return laid, nil
}

// LayAll lays some tapes in full.
func (r *Result) LayAll(tapes []Tape) (laid []LaidTape, err error) {
	laid = make([]LaidTape, len(tapes))
	for i, tape := range tapes {
		if laid[i], err = r.Lay(tape, false); err != nil {
			return nil, fmt.Errorf("%s: %w", tape.title(i), err)
		}
	}
	return laid, nil
}

func (t Tape) title(i int) string {
	if t.Name == "" {
		return "tape " + strconv.Itoa(i)
	}
	return fmt.Sprintf("the tape %q", t.Name)
}

// TapeErrors says which of some tapes have no length, and why.
func TapeErrors(tapes []LaidTape) (errs []error) {
	for i, tape := range tapes {
		switch {
		case tape.Err != nil && tape.Name == "" && len(tapes) == 1:
			errs = append(errs, tape.Err)
		case tape.Err != nil:
			errs = append(errs, fmt.Errorf("%s: %w", tape.title(i), tape.Err))
		}
	}
	return errs
}

const onRim = "on a rim"

// Reading is the tape's length, or why it has none, in a few words.
func (t LaidTape) Reading(ruler Ruler) string {
	switch {
	case errors.Is(t.Err, solver.ErrShrunk):
		return "shrinks to nothing"
	case errors.Is(t.Err, errNoSection):
		return "cuts nothing"
	case t.Err != nil:
		return "on separate parts"
	case note.Has(t.Notes, note.Rim):
		return ruler.Format(t.Path.Length) + ", " + onRim
	case t.Plane != nil:
		return ruler.Format(t.Path.Length) + " (" + t.otherGirth(ruler) + ")"
	}
	return ruler.Format(t.Path.Length)
}

func (t LaidTape) drawn(ruler Ruler) render.Tape {
	drawn := render.Tape{Line: t.Path.Points, Handles: t.Handles, Text: t.Reading(ruler)}
	if name := []rune(t.Name); len(name) > maxName {
		drawn.Text = string(name[:maxName]) + "…: " + drawn.Text
	} else if t.Name != "" {
		drawn.Text = t.Name + ": " + drawn.Text
	}
	switch {
	case t.Err != nil && t.Slack != nil:
		drawn.Line = t.Slack
	case t.Err != nil:
		drawn.Line = t.Handles[:1]
	case t.Plane != nil:
		drawn.Guide = t.Slack
	case t.Tighten && t.Closed:
		drawn.Handles = nil
	case t.Tighten:
		drawn.Handles = []r3.Vec{t.Handles[0], t.Handles[len(t.Handles)-1]}
	}
	return drawn
}

// Annotations returns the tapes, the numbers and the unit for a picture of a scene on this result's surface.
func (r *Result) Annotations(scene Scene, tapes []LaidTape) render.Annotations {
	ruler := r.Ruler(scene.Units)
	isLength := !r.Scene.IsTime() && (scene.Compare.ReplacesLayer() || slices.Contains([]Layer{Distance, Band, Error, PolarGrid}, scene.Show))
	a := render.Annotations{Unit: render.Unit{Symbol: string(ruler.Unit), Scale: ruler.Scale, ColorBar: isLength}}
	for _, tape := range tapes {
		a.Tapes = append(a.Tapes, tape.drawn(ruler))
	}
	for i := 0; i < len(r.Scene.Sources) && len(r.Scene.Sources) <= maxNumbers; i++ {
		source := r.Scene.Sources[i]
		source.Curve = source.Curve[len(source.Curve)/2:][:min(1, len(source.Curve))]
		for _, at := range r.corners(source) {
			a.Sources = append(a.Sources, render.Label{At: at, Text: strconv.Itoa(i)})
		}
	}
	for i := 0; i < len(scene.Paths) && len(scene.Paths) <= maxNumbers && r.Field != nil; i++ {
		a.Paths = append(a.Paths, render.Label{At: r.Surface.Closest(r.Position(scene.Paths[i])), Text: strconv.Itoa(i)})
	}
	return a
}

// Annotate lays a scene's tapes, and puts its [Result.Annotations] on a model.
func (r *Result) Annotate(model *render.Model, scene Scene) error {
	tapes, err := r.LayAll(scene.Tapes)
	if err == nil {
		model.Annotations = r.Annotations(scene, tapes)
	}
	return err
}

// TapeLines returns tapes as polylines, each with its length as its level. It fails if one has none.
func TapeLines(tapes []LaidTape) ([]export.Polyline, error) {
	if errs := TapeErrors(tapes); errs != nil {
		return nil, errs[0]
	}
	lines := make([]export.Polyline, len(tapes))
	for i, tape := range tapes {
		lines[i] = export.Polyline{Points: tape.Path.Points, Level: tape.Path.Length}
	}
	return lines, nil
}

// TapeTable returns a row for each tape. One with no length says why.
func TapeTable(tapes []LaidTape, ruler Ruler) []export.Length {
	rows := make([]export.Length, len(tapes))
	for i, t := range tapes {
		rows[i] = export.Length{Name: t.Name, Length: t.Path.Length * ruler.Scale, Unit: string(ruler.Unit), Points: len(t.Via), Closed: t.Closed, Tight: t.Tighten}
		if t.Plane != nil {
			rows[i].Note = strings.ReplaceAll(t.otherGirth(ruler), ",", "")
		}
		if t.Err != nil {
			rows[i].Length, rows[i].Note = math.NaN(), t.Reading(ruler)
		} else if note.Has(t.Notes, note.Rim) {
			rows[i].Note = onRim
		}
	}
	return rows
}

// ExportTapes writes a scene's tapes as polylines, in the format of the extension.
func (r *Result) ExportTapes(path string, scene Scene) error {
	tapes, err := r.LayAll(scene.Tapes)
	if err != nil {
		return err
	}
	lines, err := TapeLines(tapes)
	if err = cmp.Or(err, r.checkOutput(path)); err != nil {
		return err
	}
	return export.Polylines(path, lines)
}

// ExportLengths writes the names and lengths of a scene's tapes as CSV.
func (r *Result) ExportLengths(path string, scene Scene) error {
	tapes, err := r.LayAll(scene.Tapes)
	if err = cmp.Or(err, r.checkOutput(path)); err != nil {
		return err
	}
	return export.Lengths(path, TapeTable(tapes, r.Ruler(scene.Units)))
}
