// Package solver computes distance along a surface by the Closest Point Heat Method, which works
// on a grid, or on a mesh's own triangles: exactly, or by a geodesic graph. See [Method].
// [Auto] chooses a method for the job, and each field's [Plan] says which one computed it.
//
// Set a surface up once with [New], then call [Solver.Solve] for each set of
// sources, and read the [Field] that it returns. For the distances among many
// points, use [Solver.Matrix] or [Solver.Rows].
//
// Lengths are in the surface's own units. A point that is off the surface is moved
// to the closest point on it. +Inf is the distance where there is no path. The
// same input gives the same output on every run, with any number of cores. Calls
// that take a context stop promptly when it ends, and return its error.
package solver
