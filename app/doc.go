// Package app opens the window. It and the packages under it are the only ones that import Fyne.
//
// This package deals with the system: the display, OpenGL and signals. The widgets are in
// internal/ui, the state that they show is in internal/editor, and internal/work runs its slow jobs.
package app
