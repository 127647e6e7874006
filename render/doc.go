// Package render draws a field on a surface with OpenGL 3.3: a Picture goes in, an image
// comes out. It also holds the camera and picking. It knows neither the window nor the solver.
//
// Callers give positions in the surface's own units. Inside, everything is moved into the
// unit ball in float64 before it is rounded for OpenGL, so scale and position do not matter.
// Widths are in points, of which a picture's shorter side has 800, so that an export of any
// size looks like the window.
//
// Without cgo, or with the build tag nogl, everything works but drawing.
//
// Deprecated: only the cphm program needs this.
package render
