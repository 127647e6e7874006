// Package uitest lets tests find a window's widgets, as a user would by looking.
package uitest

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
)

// Objects lists the visible objects from root down. root may be nil.
func Objects(root fyne.CanvasObject) []fyne.CanvasObject {
	if root == nil || !root.Visible() {
		return nil
	}
	var children []fyne.CanvasObject
	switch parent := root.(type) {
	case *fyne.Container:
		children = parent.Objects
	case fyne.Widget:
		children = test.WidgetRenderer(parent).Objects()
	}
	found := []fyne.CanvasObject{root}
	for _, child := range children {
		found = append(found, Objects(child)...)
	}
	return found
}
