package scenes

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/cphm-go/cphm/internal/output/export"
	"github.com/cphm-go/cphm/internal/sys/atomicfile"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

const (
	version      = 3 // the latest
	maxFileBytes = 64 << 20
)

// document is a scene as it stands in a file.
type document struct {
	Version float64 `json:"version"`
	Scene
}

// NewerVersionError says that a later cphm wrote the file. Scene holds what this one could read of it.
type NewerVersionError struct {
	Version int
	Scene   Scene
}

func (e *NewerVersionError) Error() string {
	return fmt.Sprintf("the scene is of version %d, and this cphm knows only up to version %d", e.Version, version)
}

// MissingSurfaceError says that a scene's surface file is not at Path. Scene serves once its Surface.File is set.
type MissingSurfaceError struct {
	Path  string
	Scene Scene
}

func (e *MissingSurfaceError) Error() string {
	return fmt.Sprintf("the scene's surface is not at %s", e.Path)
}

// HoldsScene reports whether Open takes a scene from the file: a scene file, or a PNG picture that CPHM exported.
func HoldsScene(path string) bool { return IsSceneFile(path) || hasExtension(path, ".png") }

// IsSceneFile reports whether a path is named as a scene file, which a scene can be saved to.
func IsSceneFile(path string) bool { return hasExtension(path, ".json") }

// Open returns the scene for a built-in name, a scene file or a surface file, or the opening scene for "".
// It does not read the surface itself. See [NewerVersionError] and [MissingSurfaceError].
func Open(input string) (Scene, error) {
	if scene, found := FindBuiltin(cmp.Or(input, openingScene)); found {
		return scene, nil
	}
	path, err := filepath.Abs(input)
	if err != nil {
		return Scene{}, err
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(input, `./\`):
		return Scene{}, fmt.Errorf("%q is neither a file nor a built-in name, such as %s", input, strings.Join(surface.BuiltinNames(), ", "))
	case errors.Is(err, fs.ErrNotExist):
		return Scene{}, fmt.Errorf("%s: no such file; check its name and folder", input)
	case err != nil:
		return Scene{}, err
	case info.IsDir():
		return Scene{}, fmt.Errorf("%s is a folder: name a file in it", input)
	case !HoldsScene(path):
		return New(Surface{File: path}), nil
	case info.Size() > maxFileBytes && IsSceneFile(path):
		return Scene{}, fmt.Errorf("%s is not a scene: a scene file has at most %d MB", input, maxFileBytes>>20)
	}
	scene, err := load(path)
	if err != nil {
		return Scene{}, fmt.Errorf("%s: %w", input, err)
	}
	return scene, nil
}

func load(path string) (Scene, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return Scene{}, err
	}
	if !IsSceneFile(path) {
		if text = export.PNGText(text, sceneKeyword); text == nil {
			return Scene{}, errors.New("the picture holds no scene: only one that CPHM exported does, until another program saves it again")
		}
	}
	doc, err := decode(text)
	if err != nil {
		return Scene{}, err
	}
	file := &doc.Surface.File
	if *file != "" {
		*file = resolve(filepath.Dir(path), *file)
	}
	if doc.Surface.DrawOn != "" {
		doc.Surface.DrawOn = resolve(filepath.Dir(path), doc.Surface.DrawOn)
	}
	doc.renameData(func(name string) string {
		file, rest, _ := splitFile(name, func(file string) string { return resolve(filepath.Dir(path), file) })
		return file + rest
	})
	if doc.Version > version {
		return Scene{}, &NewerVersionError{Version: int(doc.Version), Scene: doc.Scene}
	}
	if err := doc.Validate(); err != nil {
		return Scene{}, err
	}
	if doc.Version < 3 {
		if err := doc.migrateVertices(); err != nil {
			return Scene{}, err
		}
	}
	if *file != "" && !exists(*file) {
		return Scene{}, &MissingSurfaceError{Path: *file, Scene: doc.Scene}
	}
	return doc.Scene, nil
}

// resolve joins a relative path to a folder. If the folder was reached by a link, ".." may mean the parent of its target.
func resolve(folder, relative string) string {
	if filepath.IsAbs(relative) {
		return relative
	}
	path := filepath.Join(folder, filepath.FromSlash(relative))
	if target, err := filepath.EvalSymlinks(folder); err == nil && !exists(path) && exists(filepath.Join(target, relative)) {
		return filepath.Join(target, relative)
	}
	return path
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// decode reads a scene of a known version strictly, so that a misspelt field is never
// silently dropped, and takes from a newer one whatever it understands.
func decode(text []byte) (document, error) {
	var doc document
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	if err != nil {
		return doc, err
	}
	var head struct {
		Version float64         `json:"version"`
		Surface json.RawMessage `json:"surface"`
	}
	if err := json.Unmarshal(text, &head); err != nil {
		return doc, explain(err, text)
	}
	if head.Version < 1 || head.Version != float64(int32(head.Version)) {
		return doc, errors.New(`not a cphm scene: a scene starts with its version, a whole number, as in {"version": 1`)
	}
	// What the file leaves out takes the default for its surface. A fault in the surface is reported below.
	_ = json.Unmarshal(head.Surface, &doc.Surface)
	doc.Scene = New(doc.Surface)
	decoder := json.NewDecoder(bytes.NewReader(text))
	if head.Version <= version {
		decoder.DisallowUnknownFields()
	}
	if err := decoder.Decode(&doc); err != nil && head.Version <= version {
		return doc, explain(err, text)
	}
	doc.Version, doc.Surface.Builtin = head.Version, strings.ToLower(doc.Surface.Builtin)
	doc.Scene = doc.withAutoUnnamed()
	return doc, nil
}

// explain puts an error of encoding/json in the file's terms.
func explain(err error, text []byte) error {
	line := func(offset int64) int { return 1 + bytes.Count(text[:min(int(offset), len(text))], []byte("\n")) }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d is not valid JSON: %w", line(syntax.Offset), err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return fmt.Errorf("not a cphm scene: it holds a JSON %s, not an object", mismatch.Value)
		}
		return fmt.Errorf("line %d: %s cannot be a JSON %s", line(mismatch.Offset), strings.TrimPrefix(mismatch.Field, "Scene."), mismatch.Value)
	}
	if field, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		return fmt.Errorf("a scene has no field %s: check its spelling", field)
	}
	return err
}

// numberList matches a list of numbers that was indented one a line. No JSON string can match, for none holds a line break.
var numberList = regexp.MustCompile(`\[\n[-+.,\de\s]+\]`)

// Save writes the scene to path. If that fails, the file that was there stays as it was.
func (s Scene) Save(path string) error {
	if err := s.Validate(); err != nil {
		return err
	}
	text, err := s.encode(func(file string) string { return relativeTo(filepath.Dir(path), file) })
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}

// encode returns the text of a scene file, in which each file that the scene refers to is renamed.
func (s Scene) encode(rename func(file string) string) ([]byte, error) {
	for _, file := range []*string{&s.Surface.File, &s.Surface.DrawOn} {
		if *file != "" {
			*file = rename(*file)
		}
	}
	s = s.Clone().withAutoUnnamed()
	s.Surface.Builtin = strings.ToLower(s.Surface.Builtin)
	s.renameData(func(name string) string {
		if file, rest, found := splitFile(name, filepath.Clean); found {
			return rename(file) + rest
		}
		return name
	})
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(document{Version: s.leastVersion(), Scene: s})
	return numberList.ReplaceAllFunc(text.Bytes(), func(list []byte) []byte {
		return fmt.Appendf(nil, "[%s]", bytes.Join(bytes.Fields(list[1:len(list)-1]), []byte(" ")))
	}), err
}

// withAutoUnnamed spells the automatic choice of method as every release does: by naming none.
func (s Scene) withAutoUnnamed() Scene {
	for _, settings := range []*Settings{&s.Settings, &s.Compare.Reference} {
		if settings.Method == solver.Auto {
			settings.Method = ""
		}
	}
	return s
}

// relativeTo returns the path of file from folder, or its absolute path if they are on different drives.
func relativeTo(folder, file string) string {
	folder, folderErr := filepath.Abs(folder)
	absolute, fileErr := filepath.Abs(file)
	if folderErr != nil || fileErr != nil {
		return file
	}
	relative, err := filepath.Rel(folder, absolute)
	if err != nil {
		return absolute
	}
	return filepath.ToSlash(relative)
}
