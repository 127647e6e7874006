package scenes

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/assets"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/render"
	"github.com/cphm-go/cphm/surface"
)

// outliers is the share of a measure's values, at each end, that lies beyond its colour map.
const outliers = 0.02

var noValueColor = color.RGBA{R: 190, G: 190, B: 190, A: 255}

// colorMap names a list of colours.
type colorMap struct {
	name     string
	reversed bool
	span     [2]float64 // the values at its ends; zeros for the data's own
}

// ramp returns the colour at each place from 0 to 1.
func (m colorMap) ramp() func(t float64) color.RGBA {
	colors := assets.Colors(m.name)
	if m.reversed {
		slices.Reverse(colors)
	}
	return func(t float64) color.RGBA {
		t = vec.Clamp(t, 0, 1) * float64(len(colors)-1)
		i := min(int(t), len(colors)-2)
		return blend([3]color.RGBA{colors[i], colors[i+1]}, [3]float64{float64(i+1) - t, t - float64(i)})
	}
}

func blend(colors [3]color.RGBA, weights [3]float64) color.RGBA {
	var r, g, b float64
	for k, c := range colors {
		r, g, b = r+weights[k]*float64(c.R), g+weights[k]*float64(c.G), b+weights[k]*float64(c.B)
	}
	return color.RGBA{R: uint8(r + 0.5), G: uint8(g + 0.5), B: uint8(b + 0.5), A: 255}
}

func opaque(c color.NRGBA) color.RGBA { return color.RGBA{R: c.R, G: c.G, B: c.B, A: 255} }

// colors returns what takes the place of the colour map in a layer, or nil.
func (r *Result) colors(show Layer) (*render.Colors, error) {
	s := r.opened
	if show == Colors {
		return s.colors(), nil
	}
	if show.Data() == "" {
		return nil, nil
	}
	d, err := s.data(r.context(), show.Data())
	if err != nil {
		return nil, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	// The same colours each time spare the renderer an upload.
	if wanted := (colorMap{r.Scene.Look.ColorMap, r.Scene.Look.Reversed, r.Scene.Look.Range}); d.colors == nil || d.colorMap != wanted {
		d.colors, d.colorMap = s.dataColors(d.Data, show.Title(), wanted), wanted
	}
	return d.colors, nil
}

func (s *openSurface) hasColors() bool {
	paint := s.prepared.Shape().Origin().File.Paint
	return paint != nil && (paint.Colors != nil || !s.IsCloud())
}

func (s *openSurface) ownColors() *render.Colors {
	if s.IsCloud() {
		var colors render.Colors
		for _, c := range s.prepared.Shape().Origin().File.Paint.Colors {
			colors.Vertices = append(colors.Vertices, opaque(c))
		}
		return &colors
	}
	a := s.Appearance()
	s.mutex.Lock()
	s.textureNotes = a.Notes
	s.mutex.Unlock()
	onFaces := !slices.ContainsFunc(a.Colors, func(c [3]color.NRGBA) bool { return c[0] != c[1] || c[0] != c[2] })
	colors := s.paint(onFaces, func(face, corner int) color.RGBA { return opaque(a.Colors[face][corner]) })
	colors.Images, colors.FaceImage, colors.UVs = a.Textures, a.Texture, a.UV
	return colors
}

// paint colours the faces, or the vertices, by their corners.
func (s *openSurface) paint(onFaces bool, at func(face, corner int) color.RGBA) *render.Colors {
	vertices, faces := s.Triangles()
	if onFaces {
		colors := make([]color.RGBA, len(faces))
		for face := range faces {
			colors[face] = at(face, 0)
		}
		return &render.Colors{Faces: colors}
	}
	colors := make([]color.RGBA, len(vertices))
	for face, corners := range faces {
		for corner, v := range corners {
			colors[v] = at(face, corner)
		}
	}
	return &render.Colors{Vertices: colors}
}

func (s *openSurface) dataColors(d surface.Data, title string, m colorMap) *render.Colors {
	sizes := sizesOf(d)
	colorOf, scale := measureColors(sizes, title, m)
	if d.Labels != nil && !isMeasure(d.Labels) {
		scale, colorOf = nil, labelColors(d.Labels)
	}
	if s.IsCloud() {
		colors := make([]color.RGBA, len(sizes))
		for i, x := range sizes {
			colors[i] = colorOf(x)
		}
		return &render.Colors{Vertices: colors, Scale: scale}
	}
	values := s.AtCorners(d)
	colors := s.paint(d.OnFaces, func(face, corner int) color.RGBA { return colorOf(values[face][corner]) })
	colors.Scale = scale
	return colors
}

// isMeasure reports whether whole numbers are too many to be labels that a file gave no names, as a scan's intensities are.
func isMeasure(labels []surface.Label) bool {
	const mostUnnamed = 100
	return len(labels) > mostUnnamed && !slices.ContainsFunc(labels, func(l surface.Label) bool { return l.Name != strconv.Itoa(l.Value) })
}

// sizesOf returns the values, or the length of each if they have several components.
func sizesOf(d surface.Data) (sizes []float64) {
	if d.Components == 1 {
		return d.Values
	}
	for value := range slices.Chunk(d.Values, d.Components) {
		length := 0.0
		for _, x := range value {
			length = math.Hypot(length, x)
		}
		sizes = append(sizes, length)
	}
	return sizes
}

// measureColors has no scale for values that are all alike.
func measureColors(values []float64, title string, m colorMap) (colorOf func(float64) color.RGBA, scale *render.Scale) {
	sorted := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return !vec.Finite(x) })
	slices.Sort(sorted)
	var lo, hi float64
	if n := len(sorted); n > 0 {
		skipped := int(outliers * float64(n))
		if lo, hi = sorted[skipped], sorted[n-1-skipped]; lo == hi {
			lo, hi = sorted[0], sorted[n-1]
		}
	}
	const rounding = 1e-5 // as in the lengths of unit vectors
	if m.span != [2]float64{} {
		lo, hi = m.span[0], m.span[1]
	}
	if hi-lo > rounding*math.Abs(hi) || m.span != [2]float64{} {
		scale = &render.Scale{Title: title, Min: lo, Max: hi}
	}
	ramp := m.ramp()
	return func(x float64) color.RGBA {
		switch {
		case !vec.Finite(x):
			return noValueColor
		case scale == nil:
			return ramp(0.5)
		}
		return ramp((x - lo) / (hi - lo))
	}, scale
}

// labelColors gives each label its file's colour, or else one of the regions'. An unnamed 0 marks no region.
func labelColors(labels []surface.Label) func(float64) color.RGBA {
	spare, colors := assets.Colors("regions"), map[float64]color.RGBA{}
	for i, l := range labels {
		if l.Color != (color.NRGBA{}) && l.Color.A != 0 {
			colors[float64(l.Value)] = opaque(l.Color)
		} else if l.Value != 0 {
			colors[float64(l.Value)] = spare[i%len(spare)]
		}
	}
	return func(x float64) color.RGBA {
		if c, ok := colors[x]; ok {
			return c
		}
		return noValueColor
	}
}

// colorAt returns the colour of a mesh at its point closest to p.
func (s *openSurface) colorAt(colors *render.Colors, p r3.Vec) color.RGBA {
	mesh := s.prepared.Shape().Base().Mesh
	at := mesh.Closest(p)
	weights, corners := mesh.Barycentric(at), mesh.Faces[at.Face]
	var c color.RGBA
	if v := colors.Vertices; v != nil {
		c = blend([3]color.RGBA{v[corners[0]], v[corners[1]], v[corners[2]]}, weights)
	} else {
		c = colors.Faces[at.Face]
	}
	if colors.FaceImage == nil || colors.FaceImage[at.Face] < 0 {
		return c
	}
	texture, uv := colors.Images[colors.FaceImage[at.Face]], colors.UVs[at.Face]
	pixel := func(axis, size int) int {
		t := weights[0]*float64(uv[0][axis]) + weights[1]*float64(uv[1][axis]) + weights[2]*float64(uv[2][axis])
		return min(int((t-math.Floor(t))*float64(size)), size-1)
	}
	box := texture.Bounds()
	r, g, b, _ := texture.At(box.Min.X+pixel(0, box.Dx()), box.Min.Y+pixel(1, box.Dy())).RGBA()
	times := func(tint uint8, texel uint32) uint8 { return uint8(uint32(tint) * texel / math.MaxUint16) }
	return color.RGBA{R: times(c.R, r), G: times(c.G, g), B: times(c.B, b), A: 255}
}
