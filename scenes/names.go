package scenes

import (
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"
)

// Names is a list of data or regions, each named as [surface.Surface.Data] takes it: FILE or ARRAY,
// perhaps with =LABEL. Unlike a slice, it can be compared. The zero value is the empty list.
type Names struct{ joined string }

const endOfName = "\x00" // no path or argument can hold it

// List returns the names, in the order in which they were added.
func (n Names) List() []string {
	names := strings.Split(n.joined, endOfName)
	return names[:len(names)-1]
}

// With returns the list with those of the names added that it lacks.
func (n Names) With(names ...string) Names {
	for _, name := range names {
		if !slices.Contains(n.List(), name) {
			n.joined += name + endOfName
		}
	}
	return n
}

// Without returns the list without a name.
func (n Names) Without(name string) Names {
	return Names{}.With(slices.DeleteFunc(n.List(), func(other string) bool { return other == name })...)
}

// MarshalJSON writes a list of strings.
func (n Names) MarshalJSON() ([]byte, error) { return json.Marshal(n.List()) }

// UnmarshalJSON reads a list of strings.
func (n *Names) UnmarshalJSON(text []byte) error {
	var names []string
	if json.Unmarshal(text, &names) != nil {
		return errors.New(`data and regions are given as a list of names, as in ["lh.cortex.label"]`)
	}
	*n = Names{}.With(names...)
	return nil
}

// splitFile parts a name into a file and what follows it, which is :ARRAY, =LABEL or both.
// A path may hold those marks too, so it is the longest that locate turns into a file.
func splitFile(name string, locate func(string) string) (file, rest string, found bool) {
	for end := len(name); end > 0; end = strings.LastIndexAny(name[:end], "=:") {
		file = locate(name[:end])
		if info, err := os.Stat(file); err == nil && !info.IsDir() {
			return file, name[end:], true
		}
	}
	return "", name, false
}

// renameData applies rename to every name of data or of a region in the scene.
func (s *Scene) renameData(rename func(string) string) {
	for _, list := range []*Names{&s.Surface.Exclude, &s.Surface.Keep, &s.Surface.Data} {
		var renamed Names
		for _, name := range list.List() {
			renamed = renamed.With(rename(name))
		}
		*list = renamed
	}
	for i, source := range s.Sources {
		if source.Region != "" {
			s.Sources[i].Region = rename(source.Region)
		}
	}
	for _, name := range []*string{&s.Settings.SpeedFrom, &s.Settings.FibresFrom, &s.Compare.Reference.SpeedFrom, &s.Compare.Reference.FibresFrom} {
		if *name != "" {
			*name = rename(*name)
		}
	}
	if name := s.Show.Data(); name != "" {
		s.Show = DataLayer(rename(name))
	}
}
