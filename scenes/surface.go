package scenes

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/formula"
	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/note"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/surface"
)

// Surface says where a scene's surface comes from. Exactly one of Builtin, File, Implicit and Parametric is set.
type Surface struct {
	Builtin  string     `json:"builtin,omitempty"`
	File     string     `json:"file,omitempty"`     // absolute here, and saved relative to the scene file
	Implicit string     `json:"implicit,omitempty"` // f(x, y, z), or an equation
	Bounds   [6]float64 `json:"bounds,omitzero"`    // of a formula: x0, y0, z0, x1, y1, z1; zero means −2 to 2
	Level    float64    `json:"level,omitempty"`    // of a volume
	Join     float64    `json:"join,omitempty"`     // gaps in a mesh up to this wide are bridged

	Label    string `json:"label,omitempty"`    // of a volume, by number or name, in place of a level
	OpenEnds bool   `json:"openEnds,omitempty"` // a mask stays open where it meets the faces of its array
	Repair   Repair `json:"repair,omitempty"`
	Exclude  Names  `json:"exclude,omitzero"` // regions that are cut out of a mesh
	Keep     Names  `json:"keep,omitzero"`    // if there are any, all that is in none of these regions is cut out
	Data     Names  `json:"data,omitzero"`    // attached files, whose arrays are offered beside the surface's own
	DrawOn   string `json:"drawOn,omitempty"` // the file of a mesh with the same vertices, which pictures show instead

	Parametric string     `json:"parametric,omitempty"` // three formulas in u and v, with semicolons between them
	Domain     string     `json:"domain,omitempty"`     // of those: "U0, U1, V0, V1", each of which may be a formula
	Parameters Parameters `json:"parameters,omitzero"`  // for every formula of the scene, the speed's too
	Spacing    float64    `json:"spacing,omitempty"`    // of a grid of heights whose file does not give it
	MeshEdge   float64    `json:"meshEdge,omitempty"`   // of the triangles that stand for a smooth surface, if they are to be finer than usual
}

// Repair says how a mesh is mended. By default its loose faces are welded, and its cracks are closed.
type Repair string

// NoRepair keeps a mesh's cuts as the file has them.
const NoRepair Repair = "none"

// Name is a short name for titles.
func (s Surface) Name() string {
	switch {
	case s.File != "":
		return filepath.Base(s.File)
	case s.Implicit+s.Parametric != "":
		return strings.Join(strings.Fields(s.Implicit+s.Parametric), " ")
	}
	return s.Builtin
}

// usualUp is y for the formats of computer graphics, and z for those of CAD, surveying and mathematics.
func (s Surface) usualUp() render.Axis {
	switch strings.ToLower(filepath.Ext(s.File)) {
	case ".obj", ".ply", ".off", ".glb", ".gltf":
		return render.Y
	}
	return render.Z
}

func (s Surface) box() r3.Box {
	b := s.Bounds
	if b == [6]float64{} {
		b = [6]float64{-2, -2, -2, 2, 2, 2}
	}
	return r3.Box{Min: r3.Vec{X: b[0], Y: b[1], Z: b[2]}, Max: r3.Vec{X: b[3], Y: b[4], Z: b[5]}}
}

func (s Surface) validate() error {
	box := s.box()
	switch {
	case count(s.Builtin != "", s.File != "", s.Implicit != "", s.Parametric != "") != 1:
		return errors.New("the surface must have exactly one of builtin, file and implicit, or else parametric")
	case s.Parametric != "" && s.Domain == "":
		return errors.New("a parametric surface needs a domain: give U0,U1,V0,V1, as in --domain 0,tau,-1,1")
	case s.Parametric == "" && s.Domain != "":
		return errors.New("a domain goes only with a parametric surface")
	case !vec.Finite(s.MeshEdge+s.Spacing) || s.MeshEdge < 0 || s.Spacing < 0:
		return errors.New("the mesh's edge and the spacing must be positive numbers")
	case s.Parameters.validate() != nil:
		return s.Parameters.validate()
	case s.Builtin != "" && !slices.Contains(surface.BuiltinNames(), strings.ToLower(s.Builtin)):
		return fmt.Errorf("there is no built-in surface %q: choose one of %s", s.Builtin, strings.Join(surface.BuiltinNames(), ", "))
	case !allFinite(Point(box.Min), Point(box.Max)) || box.Empty():
		return errors.New("the bounds must be X0,Y0,Z0,X1,Y1,Z1, with the lower corner first")
	case !vec.Finite(s.Level):
		return errors.New("the level must be a finite number")
	case !vec.Finite(s.Join) || s.Join < 0:
		return errors.New("the gap to join must be 0 or more")
	case s.Repair != "" && s.Repair != NoRepair:
		return fmt.Errorf("there is no repair %q: give %q, or leave it out", s.Repair, NoRepair)
	case s.Repair == NoRepair && s.Join > 0:
		return errors.New("joining gaps is a repair: give a gap to join or no repair, not both")
	case s.File == "" && (s.Label != "" || s.Exclude != Names{} || s.Keep != Names{}):
		return errors.New("a label, and regions to exclude or keep, go only with a surface file")
	case slices.Contains(slices.Concat(s.Exclude.List(), s.Keep.List(), s.Data.List()), ""):
		return errors.New("the name of some data or of a region cannot be empty")
	}
	return nil
}

// seemsVolume reports whether the file is a volume, as far as that can be told without reading it.
func (s Surface) seemsVolume() bool {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(s.File), ".gz"))
	return s.Label != "" || slices.Contains([]string{".nrrd", ".nhdr", ".nii", ".hdr", ".mgh", ".mgz", ".mrc", ".map", ".rec", ".npy"}, extension)
}

// read returns the surface before it is cut.
func (s Surface) read(ctx context.Context) (*surface.Surface, error) {
	surf, err := s.build(ctx)
	if err != nil || s.MeshEdge == 0 {
		return surf, err
	}
	return surf.Remeshed(ctx, s.MeshEdge)
}

func (s Surface) build(ctx context.Context) (*surface.Surface, error) {
	if s.Parameters != (Parameters{}) {
		s = s.Formula()
	}
	values := s.Parameters.Values()
	switch {
	case s.File != "":
		return surface.Open(ctx, s.File, surface.Options{Level: s.Level, Label: s.Label, Join: s.Join, NoRepair: s.Repair == NoRepair, OpenEnds: s.OpenEnds, Spacing: s.Spacing})
	case s.Implicit != "":
		surf, err := surface.Implicit(ctx, formula.With(values, s.Implicit), s.box())
		if err == nil && s.Bounds == [6]float64{} {
			surf = warnOfCut(surf, s.box())
		}
		return surf, err
	case s.Parametric != "":
		domain, err := formula.ParseDomain(formula.With(values, s.Domain))
		if err != nil {
			return nil, err
		}
		return surface.Parametric(ctx, formula.With(values, s.Parametric), domain)
	}
	return surface.Builtin(s.Builtin)
}

// warnOfCut adds a warning if the default bounds cut a surface open.
func warnOfCut(surf *surface.Surface, bounds r3.Box) *surface.Surface {
	s, inner := (*shape.Shape)(surf), vec.Widen(bounds, -1e-9)
	for _, edge := range s.Base().Mesh.Boundary() {
		if p := edge[0].At; vec.GapSquared(&inner, p) > 0 {
			warning := note.Warningf(note.Input, "the default bounds, -2 to 2, cut the surface, and no path goes beyond them; give bounds of your own").Near(p)
			return (*surface.Surface)(s.WithFile(s.Origin().File, []note.Note{warning}))
		}
	}
	return surf
}
