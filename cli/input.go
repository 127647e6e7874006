package cli

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/scenes"
)

var (
	errTwoSurfaces = errors.New("--implicit or --parametric stands in place of INPUT: give only one of them")
	errNoSource    = errors.New("no source: give --source X,Y,Z, --source-vertex I, --source-curve FILE, --source-region R or --source-boundary")
)

// input is the part of a command line that describes a scene.
type input struct {
	name        string // INPUT, or "" with --implicit
	flags       cmdline.Flags
	surfaceFile string
	readNewer   bool
}

// section returns the flags of a group.
func (in *input) section(group cmdline.Group) *pflag.FlagSet {
	set := in.flags.Group(group)
	if group == cmdline.Surface {
		set.StringVar(&in.surfaceFile, "surface", "", "use this `FILE` as a scene's surface")
		set.BoolVar(&in.readNewer, "read-newer", false, "use what can be read of a scene from a newer cphm")
	}
	return set
}

// take checks the arguments that are not flags, and that the flags go together.
func (in *input) take(cmd *cobra.Command, args []string) error {
	hasFormula := in.flags.HasFormula()
	switch {
	case len(args) > 1:
		return fmt.Errorf("unexpected argument %q: give one INPUT, and write coordinates as X,Y,Z with no spaces", args[1])
	case hasFormula && (len(args) == 1 || in.surfaceFile != ""):
		return errTwoSurfaces
	case !hasFormula && (len(args) == 0 || args[0] == ""):
		return errors.New("no INPUT: name a surface file, a scene or a built-in such as sphere, or give --implicit EXPR")
	case !hasFormula:
		in.name = args[0]
	}
	given, noFile := cmd.Flags().Changed, hasFormula || isBuiltin(in.name) && in.surfaceFile == ""
	switch {
	case given("bounds") && !given("implicit") && !scenes.HoldsScene(in.name):
		return errors.New("--bounds goes only with --implicit")
	case (given("level") || given("join")) && noFile:
		return errors.New("--level and --join go only with a surface file")
	case (given("label") || given("open-ends") || given("repair") || given("exclude") || given("keep")) && noFile:
		return errors.New("--label, --open-ends, --repair, --exclude and --keep go only with a surface file")
	}
	return in.flags.Validate()
}

// isBareSurface reports whether INPUT can bring no sources or targets of its own.
func (in *input) isBareSurface() bool {
	return in.name == "" || isInput(in.name) && !isBuiltin(in.name) && !scenes.HoldsScene(in.name)
}

// scene opens INPUT, and applies the flags to it.
func (in *input) scene() (scenes.Scene, error) {
	scene, err := in.open()
	if err != nil {
		return scene, err
	}
	if in.surfaceFile != "" {
		path, err := filepath.Abs(in.surfaceFile)
		if err != nil {
			return scene, err
		}
		s := &scene.Surface
		s.File, s.Builtin, s.Implicit, s.Parametric, s.Domain, s.Bounds = path, "", "", "", "", [6]float64{}
	}
	if err := in.flags.ReadCurves(); err != nil {
		return scene, err
	}
	if err := in.flags.Apply(&scene); err != nil {
		return scene, err
	}
	return scene, scene.Validate()
}

// files lists what the scene was read from.
func (in *input) files(scene scenes.Scene) []string {
	files := append(in.flags.CurveFiles(), scene.Surface.File)
	if scenes.HoldsScene(in.name) {
		files = append(files, in.name)
	}
	return files
}

func (in *input) open() (scenes.Scene, error) {
	if in.name == "" {
		return scenes.New(scenes.Surface{}), nil
	}
	scene, err := scenes.Open(in.name)
	if newer, ok := errors.AsType[*scenes.NewerVersionError](err); ok {
		if in.readNewer {
			return newer.Scene, nil
		}
		return scene, fmt.Errorf("%w; upgrade cphm, or add --read-newer to use what can be read", err)
	}
	if missing, ok := errors.AsType[*scenes.MissingSurfaceError](err); ok {
		if in.surfaceFile != "" {
			return missing.Scene, nil
		}
		return scene, fmt.Errorf("%w; say where it is with --surface FILE", err)
	}
	return scene, err
}
