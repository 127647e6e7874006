package cmdline

import (
	"maps"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cphm-go/cphm/scenes"
)

// Render returns the shell command that draws the scene at this size.
func Render(scene scenes.Scene, width, height int) string {
	args := append([]string{"cphm", "render"}, arguments(scene)...)
	args = append(args, "--size", (&Size{Width: float64(width), Height: float64(height)}).String(), "-o", "figure.png")
	for i, arg := range args {
		args[i] = quote(arg)
	}
	return strings.Join(args, " ")
}

// arguments returns the INPUT and the fewest flags that make the scene.
func arguments(scene scenes.Scene) []string {
	var args []string
	plain := scenes.New(scenes.Surface{File: scene.Surface.File})
	if name := scene.Surface.Builtin + scene.Surface.File; name != "" {
		args = append(args, name)
	}
	if builtin, found := scenes.FindBuiltin(scene.Surface.Builtin); found {
		plain = builtin
	}
	if scene.Surface.File != "" {
		plain.Show = "" // it must be named, since a file that has colours would show those
	}
	for _, list := range listFlags(&scene.Surface) {
		for _, name := range list.names.List() {
			args = append(args, "--"+list.name, name)
		}
	}
	values := scene.Surface.Parameters.Values()
	for _, name := range slices.Sorted(maps.Keys(values)) {
		args = append(args, "--set", name+"="+formatNumbers(values[name]))
	}
	if !reflect.DeepEqual(scene.Sources, plain.Sources) {
		var starts []float64
		for _, source := range scene.Sources {
			args, starts = append(args, sourceArguments(source)...), append(starts, source.Start)
		}
		if slices.ContainsFunc(starts, func(start float64) bool { return start != 0 }) {
			args = append(args, "--start-times", formatNumbers(starts...))
		}
		if len(scene.Sources) == 0 && len(plain.Sources) > 0 {
			args = append(args, "--no-sources")
		}
	}
	for _, target := range scene.Paths {
		args = append(args, "--to", formatPoint(target))
	}
	for _, tape := range scene.Tapes {
		args = append(args, "--tape", formatTape(tape))
	}
	defaults := allFieldFlags(&plain)
	allFieldFlags(&scene).VisitAll(func(flag *pflag.Flag) {
		switch name, text := "--"+flag.Name, flag.Value.String(); {
		case text == defaults.Lookup(flag.Name).Value.String():
		case flag.NoOptDefVal == "":
			args = append(args, name, text)
		case flag.NoOptDefVal == text:
			args = append(args, name)
		default:
			args = append(args, name+"="+text)
		}
	})
	return append(args, referenceArguments(scene)...)
}

func sourceArguments(source scenes.Source) []string {
	switch {
	case source.Point != nil:
		return []string{"--source", formatPoint(*source.Point)}
	case source.Vertex != nil:
		return []string{"--source-vertex", strconv.Itoa(*source.Vertex)}
	case source.Region != "":
		return []string{"--source-region", source.Region}
	case source.Boundary:
		return []string{"--source-boundary"}
	}
	corners := make([]string, len(source.Curve))
	for i, p := range source.Curve {
		corners[i] = formatPoint(p)
	}
	return []string{"--source-polyline", strings.Join(corners, ":")}
}

var needsNoQuotes = regexp.MustCompile(`^[\w+,./:=-]+$`)

// quote protects a word from this system's shell.
func quote(word string) string {
	switch {
	case needsNoQuotes.MatchString(word):
		return word
	case runtime.GOOS == "windows":
		return `"` + word + `"`
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
