package scenes

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/runner"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/solver"
	"github.com/cphm-go/cphm/surface"
)

// maxAttachedArrays limits the arrays that are offered of one attached file, since each takes a reading of it.
const maxAttachedArrays = 16

// openSurface is a surface that has been read, with what is made of it on demand.
type openSurface struct {
	*surface.Surface
	spec     Surface // without its attached data, which does not change it
	read     stamps
	prepared *runner.Surface
	colors   func() *render.Colors // its own, or nil

	tapeMeasure func() (*solver.TapeMeasure, error)

	mutex        sync.Mutex
	named        map[string]*namedData
	attached     map[string][]*namedData
	textureNotes []string
}

// namedData is data that has been read.
type namedData struct {
	surface.Data
	name    string
	read    stamps
	outline func() [][]r3.Vec // of where it is not zero

	// These are guarded by the surface's mutex.
	region   *surface.Region
	colorMap colorMap // that the colours were made with
	colors   *render.Colors
}

// stamp tells a file from its later versions.
type stamp struct {
	path           string
	size, modified int64
}

type stamps []stamp

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{path: path}
	}
	return stamp{path, info.Size(), info.ModTime().UnixNano()}
}

func stampsOf(paths ...string) (all stamps) {
	for _, path := range paths {
		if path != "" {
			all = append(all, stampOf(path))
		}
	}
	return all
}

func (all stamps) areCurrent() bool {
	return !slices.ContainsFunc(all, func(s stamp) bool { return stampOf(s.path) != s })
}

// open reads a surface, and cuts it.
func open(ctx context.Context, spec Surface) (*openSurface, error) {
	read := stampsOf(spec.File)
	whole, err := spec.read(ctx)
	if err != nil {
		return nil, err
	}
	s := newOpenSurface(whole, spec, append(read, stampsOf(whole.Files()...)...))
	if s, err = s.cut(ctx, spec.Exclude, (*surface.Surface).Exclude); err != nil {
		return nil, err
	}
	if s, err = s.cut(ctx, spec.Keep, (*surface.Surface).Keep); err != nil || spec.DrawOn == "" {
		return s, err
	}
	return s, s.drawOn(ctx, spec.DrawOn)
}

func newOpenSurface(surf *surface.Surface, spec Surface, read stamps) *openSurface {
	s := &openSurface{Surface: surf, spec: spec, read: read, named: map[string]*namedData{}, attached: map[string][]*namedData{}}
	s.prepared = runner.NewSurface(surf)
	s.tapeMeasure = sync.OnceValues(func() (*solver.TapeMeasure, error) { return solver.NewTapeMeasure(surf) })
	s.colors = sync.OnceValue(s.ownColors)
	return s
}

// cut applies an operation to the union of some regions.
func (s *openSurface) cut(ctx context.Context, names Names, apply func(*surface.Surface, surface.Region) (*surface.Surface, error)) (*openSurface, error) {
	if names == (Names{}) {
		return s, nil
	}
	var union surface.Region
	read := s.read
	for _, name := range names.List() {
		d, region, err := s.region(ctx, name)
		if err != nil {
			return nil, err
		}
		union.Vertices, union.Triangles = append(union.Vertices, region.Vertices...), append(union.Triangles, region.Triangles...)
		read, union.Warnings = append(read, d.read...), append(union.Warnings, region.Warnings...)
	}
	rest, err := apply(s.Surface, union)
	if err != nil {
		return nil, err
	}
	return newOpenSurface(rest, s.spec, read), nil
}

// data returns the data of a name. A file is read again only if it has changed.
func (s *openSurface) data(ctx context.Context, name string) (*namedData, error) {
	s.mutex.Lock()
	known := s.named[name]
	s.mutex.Unlock()
	if known != nil && known.read.areCurrent() {
		return known, nil
	}
	data, err := s.Data(ctx, name)
	if err != nil {
		return nil, err
	}
	d := &namedData{Data: data, name: name, read: stampsOf(data.Files...)}
	d.outline = sync.OnceValue(func() [][]r3.Vec { return outlineOf(s.Surface, data) })
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.named[name] = d
	return d, nil
}

func (s *openSurface) region(ctx context.Context, name string) (*namedData, surface.Region, error) {
	d, err := s.data(ctx, name)
	if err != nil {
		return nil, surface.Region{}, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if d.region == nil {
		region, err := s.Region(ctx, name)
		if err != nil {
			return nil, region, err
		}
		d.region = &region
	}
	return d, *d.region, nil
}

// attach returns the data of some names, of which one may stand for all the arrays of a file.
func (s *openSurface) attach(ctx context.Context, names Names) (all []*namedData, err error) {
	for _, name := range names.List() {
		s.mutex.Lock()
		arrays := s.attached[name]
		s.mutex.Unlock()
		if arrays == nil || !arrays[0].read.areCurrent() {
			if arrays, err = s.arraysOf(ctx, name); err != nil {
				return nil, err
			}
			s.mutex.Lock()
			s.attached[name] = arrays
			s.mutex.Unlock()
		}
		all = append(all, arrays...)
	}
	return all, nil
}

func (s *openSurface) arraysOf(ctx context.Context, name string) (arrays []*namedData, err error) {
	d, err := s.data(ctx, name)
	if err == nil || !exists(name) {
		return []*namedData{d}, err
	}
	for i := range maxAttachedArrays {
		if d, err = s.data(ctx, name+":"+strconv.Itoa(i+1)); err != nil {
			break
		}
		arrays = append(arrays, d)
	}
	if arrays == nil {
		return nil, fmt.Errorf("cannot attach %w", err)
	}
	return arrays, ctx.Err()
}

// files lists every file that a scene on this surface is read from.
func (s *openSurface) files(ctx context.Context, scene Scene) ([]string, error) {
	all, err := s.attach(ctx, scene.Surface.Data)
	if err != nil {
		return nil, err
	}
	names := []string{scene.Show.Data(), scene.Settings.SpeedFrom, scene.Settings.FibresFrom}
	if reference := scene.Compare.Reference; scene.Compare.Drawn() {
		names = append(names, reference.SpeedFrom, reference.FibresFrom)
	}
	for _, source := range scene.Sources {
		names = append(names, source.Region)
	}
	for _, name := range names {
		if name == "" {
			continue
		}
		d, err := s.data(ctx, name)
		if err != nil {
			return nil, err
		}
		all = append(all, d)
	}
	var files []string
	for _, read := range s.read {
		files = append(files, read.path)
	}
	for _, d := range all {
		files = append(files, d.Files...)
	}
	return files, nil
}
