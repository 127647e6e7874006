package surface

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	_ "image/jpeg" // textures
	_ "image/png"  // textures
	"io"
	"math"
	"os"
	"slices"

	_ "golang.org/x/image/bmp"  // textures
	_ "golang.org/x/image/tiff" // textures
	_ "golang.org/x/image/webp" // textures
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cphm-go/cphm/internal/geom/shape"
	"github.com/cphm-go/cphm/internal/geom/vec"
	"github.com/cphm-go/cphm/internal/sys/memory"
)

// Textures may take this share of the memory, at this many bytes a pixel.
const textureShare, bytesPerPixel = 0.25, 8

// Appearance is how a file colours each of [Surface.Triangles]: the colours at its
// corners, times its texture if it has one. Both are in sRGB.
type Appearance struct {
	Colors   [][3]color.NRGBA // nil if the file has neither colours nor textures
	UV       [][3][2]float32  // (0, 0) is an image's top left, and (1, 1) its bottom right; beyond them it repeats
	Texture  []int32          // an index of Textures, or −1. This and UV are nil if there are no textures
	Textures []image.Image
	Notes    []string // of the textures that could not be decoded
}

// Appearance decodes the surface's textures, anew at each call.
func (s *Surface) Appearance() Appearance {
	var a Appearance
	origin := s.shape().Origin()
	paint := origin.File.Paint
	if paint == nil {
		return a
	}
	decoded := a.decode(paint.Images)
	vertices, triangles := s.Triangles()
	a.Colors = make([][3]color.NRGBA, len(triangles))
	if a.Textures != nil {
		a.UV, a.Texture = make([][3][2]float32, len(triangles)), slices.Repeat([]int32{-1}, len(triangles))
	}
	source := s.inputVertices()
	for t, corners := range triangles {
		face, material := int32(-1), shape.Material{Color: color.NRGBA{R: 255, G: 255, B: 255, A: 255}, Image: -1}
		if origin.InputFace != nil {
			face = origin.InputFace[t]
		}
		if face >= 0 && paint.Material != nil && paint.Material[origin.File.Cell(face)] >= 0 {
			material = paint.Materials[paint.Material[origin.File.Cell(face)]]
		}
		textured := material.Image >= 0 && decoded[material.Image] >= 0 && slices.Min(paint.UVFaces.Of(face)) >= 0
		if textured {
			a.Texture[t] = decoded[material.Image]
		}
		for k, v := range corners {
			if face < 0 { // a cloud's triangle, or one that bridges a gap
				a.Colors[t][k] = tint(material.Color, paint.Colors, source[v:v+1], blend{weights: [3]float64{1}})
				continue
			}
			b := blendAt(&origin, paint.Faces.Of(face), v, vertices[v])
			if a.Colors[t][k] = tint(material.Color, paint.Colors, paint.Faces.Of(face), b); textured {
				a.UV[t][k] = b.uv(paint.UV, paint.UVFaces.Of(face))
			}
		}
	}
	return a
}

// decode adds the images that can be read, and returns each one's index among them, or −1.
func (a *Appearance) decode(images []shape.Image) []int32 {
	indices, pixels := make([]int32, len(images)), textureShare*float64(memory.Total())/bytesPerPixel
	for i, stored := range images {
		texture, err := decodeImage(stored, pixels)
		if err != nil {
			indices[i], a.Notes = -1, append(a.Notes, fmt.Sprintf("ignored the texture %q: %v", stored.Name, err))
			continue
		}
		indices[i], a.Textures = int32(len(a.Textures)), append(a.Textures, texture)
		pixels -= float64(texture.Bounds().Dx() * texture.Bounds().Dy())
	}
	return indices
}

func decodeImage(stored shape.Image, mostPixels float64) (image.Image, error) {
	var source io.ReadSeeker = bytes.NewReader(stored.Data)
	if stored.Path != "" {
		file, err := os.Open(stored.Path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		source = file
	}
	config, _, err := image.DecodeConfig(source)
	if err != nil {
		return nil, fmt.Errorf("%w; save it as PNG or JPEG", err)
	}
	if pixels := float64(config.Width) * float64(config.Height); pixels > mostPixels || pixels == 0 {
		return nil, fmt.Errorf("its %d × %d pixels do not fit in the memory; scale it down", config.Width, config.Height)
	}
	if _, err := source.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	texture, _, err := image.Decode(source)
	return texture, err
}

// blend is a point of an input face, as a weighted sum of three of its corners.
type blend struct {
	corners [3]int
	weights [3]float64
}

// blendAt places a mesh vertex in an input face. It is one of the corners, unless repair has split the face there.
func blendAt(origin *shape.Origin, face []int32, vertex int32, p r3.Vec) blend {
	if k := slices.IndexFunc(face, func(v int32) bool { return origin.MeshVertex[v] == vertex }); k >= 0 {
		return blend{[3]int{k}, [3]float64{1}}
	}
	best, innermost := blend{weights: [3]float64{1}}, math.Inf(-1)
	for k := 2; k < len(face); k++ {
		a, b, c := r3.Sub(origin.Vertices[face[0]], p), r3.Sub(origin.Vertices[face[k-1]], p), r3.Sub(origin.Vertices[face[k]], p)
		normal := r3.Cross(r3.Sub(b, a), r3.Sub(c, a))
		normal = r3.Scale(1/r3.Norm2(normal), normal)
		weights := [3]float64{r3.Dot(normal, r3.Cross(b, c)), r3.Dot(normal, r3.Cross(c, a)), r3.Dot(normal, r3.Cross(a, b))}
		if least := slices.Min(weights[:]); least > innermost {
			best, innermost = blend{[3]int{0, k - 1, k}, weights}, least
		}
	}
	return best
}

func (b blend) uv(all [][2]float32, face []int32) (uv [2]float32) {
	for i, k := range b.corners {
		uv[0] += float32(b.weights[i]) * all[face[k]][0]
		uv[1] += float32(b.weights[i]) * all[face[k]][1]
	}
	return uv
}

// tint multiplies a material's colour by that of the vertices, if they have any.
func tint(material color.NRGBA, colors []color.NRGBA, face []int32, b blend) color.NRGBA {
	if colors == nil {
		return material
	}
	var red, green, blue float64
	for i, k := range b.corners {
		c, w := colors[face[k]], b.weights[i]/math.MaxUint8
		red, green, blue = red+w*float64(c.R), green+w*float64(c.G), blue+w*float64(c.B)
	}
	times := func(channel uint8, share float64) uint8 {
		return uint8(math.Round(float64(channel) * vec.Clamp(share, 0, 1)))
	}
	return color.NRGBA{R: times(material.R, red), G: times(material.G, green), B: times(material.B, blue), A: math.MaxUint8}
}
