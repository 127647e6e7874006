package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/cphm-go/cphm/internal/program/cmdline"
	"github.com/cphm-go/cphm/internal/sys/version"
	"github.com/cphm-go/cphm/scenes"
)

func init() {
	cobra.EnableCommandSorting = false
	cobra.MousetrapHelpText = "" // on Windows a double click opens the window
}

func newRoot(window Window) *cobra.Command {
	root := &cobra.Command{
		Use:   "cphm [INPUT]",
		Short: "Geodesic distance on surfaces",
		Long: "Geodesic distance on meshes, point clouds, volumes and implicit surfaces, by the\n" +
			"Closest Point Heat Method. With no command, cphm opens its window, and takes the\n" +
			"same flags for the scene as cphm render.\n\n" + inputHelp(),
		Example: `  cphm bunny.ply
  cphm --implicit 'x^4 + y^4 + z^4 = 1'
  cphm solve bunny.ply --source-vertex 0 > distances.txt
  cphm render torus -o torus.png
  cphm study sphere --method paper`,
		Version:                    version.Number,
		SilenceErrors:              true,
		SilenceUsage:               true,
		SuggestionsMinimumDistance: 2,
		ValidArgsFunction:          completeInput,
	}
	var flags cmdline.Flags
	for _, group := range cmdline.Groups() {
		addSection(root, string(group), flags.Group(group))
	}
	root.Args = func(cmd *cobra.Command, args []string) error {
		if err := mistypedCommand(cmd, args); err != nil {
			return err
		}
		if len(args) == 1 && flags.HasFormula() {
			return errTwoSurfaces
		}
		return flags.Validate()
	}
	root.RunE = func(_ *cobra.Command, args []string) error {
		if err := openWindow(window, append(args, "")[0], &flags); err != nil {
			return runError{err}
		}
		return nil
	}
	root.SetVersionTemplate("cphm {{.Version}}\n")
	root.SetUsageFunc(printUsage)
	root.AddCommand(solveCommand(), renderCommand(), studyCommand(), pathCommand(), tapeCommand(), isolinesCommand(), matrixCommand(), sampleCommand(),
		bandCommand(), infoCommand(), pipeCommand())
	return root
}

// mistypedCommand tells a wrong command from an INPUT.
func mistypedCommand(root *cobra.Command, args []string) error {
	switch {
	case len(args) == 0:
		return nil
	case isInput(args[0]) && len(args) > 1:
		return fmt.Errorf("the window opens one INPUT, not %d; a command comes before its INPUT", len(args))
	case isInput(args[0]):
		return nil
	}
	if near := root.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown command %q: did you mean %q?", args[0], near[0])
	}
	if len(args) > 1 || isBareWord(args[0]) {
		return fmt.Errorf("%q is not a command, a built-in name or a file", args[0])
	}
	return nil
}

func isInput(name string) bool {
	_, err := os.Stat(name)
	return err == nil || isBuiltin(name)
}

func openWindow(window Window, input string, flags *cmdline.Flags) error {
	// A mistyped name is better answered here than in a dialog.
	if input != "" && !isInput(input) {
		_, err := scenes.Open(input)
		return err
	}
	if err := flags.ReadCurves(); err != nil {
		return err
	}
	if scene, err := scenes.Open(input); err == nil {
		if err := flags.Apply(&scene); err != nil {
			return err
		}
	}
	return window(input, func(scene *scenes.Scene) {
		if flags.HasFormula() {
			background := scene.Look.Background // the theme's
			*scene = scenes.New(scenes.Surface{})
			scene.Look.Background = background
		}
		_ = flags.Apply(scene) // it has been tried above
	})
}
