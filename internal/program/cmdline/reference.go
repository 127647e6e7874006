package cmdline

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/scenes"
)

// byDefault stands for the value of a setting that is left to the solver.
const byDefault = "auto"

// overrides are the settings of --reference, by the names of their flags.
type overrides map[string]string

// flag takes NAME=VALUE, where NAME is a flag of the solver.
func (o overrides) flag() pflag.Value {
	return &value{kind: "NAME=VALUE", set: func(text string) error {
		name, setting, found := strings.Cut(text, "=")
		trial := fieldFlags(Solver, new(scenes.Scene))
		if !found || trial.Lookup(name) == nil {
			var names []string
			trial.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
			return fmt.Errorf("give a setting and its value, as in dx=0.05; the settings are %s", strings.Join(names, ", "))
		}
		if o[name] = setting; setting == byDefault {
			return nil
		}
		return trial.Lookup(name).Value.Set(setting)
	}}
}

// apply gives a scene the reference that has its own settings, but for these.
func (o overrides) apply(scene *scenes.Scene) {
	if len(o) == 0 {
		return
	}
	var reference scenes.Scene
	targets, own := fieldFlags(Solver, &reference), settingsByFlag(scene.Settings)
	for name, setting := range own {
		if setting = cmp.Or(o[name], setting); setting != byDefault {
			_ = targets.Set(name, setting) // it has been parsed once already
		}
	}
	scene.Compare = scenes.Comparison{View: cmp.Or(scene.Compare.View, scenes.SideBySide), Reference: reference.Settings}
}

func settingsByFlag(settings scenes.Settings) map[string]string {
	texts, defaults := map[string]string{}, fieldFlags(Solver, new(scenes.Scene))
	fieldFlags(Solver, &scenes.Scene{Settings: settings}).VisitAll(func(flag *pflag.Flag) {
		if texts[flag.Name] = flag.Value.String(); texts[flag.Name] == defaults.Lookup(flag.Name).Value.String() {
			texts[flag.Name] = byDefault
		}
	})
	return texts
}

// referenceArguments returns the flags that make a scene's reference. Without any, it has the default settings.
func referenceArguments(scene scenes.Scene) (args []string) {
	if scene.Compare.Reference == (scenes.Settings{}) {
		return nil
	}
	own, reference := settingsByFlag(scene.Settings), settingsByFlag(scene.Compare.Reference)
	fieldFlags(Solver, &scene).VisitAll(func(flag *pflag.Flag) {
		if reference[flag.Name] != own[flag.Name] {
			args = append(args, "--reference", flag.Name+"="+reference[flag.Name])
		}
	})
	if args == nil {
		return []string{"--reference", "dx=" + reference["dx"]}
	}
	return args
}
