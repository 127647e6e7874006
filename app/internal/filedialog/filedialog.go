// Package filedialog asks for a file in the system's own dialog.
package filedialog

// Request is a question for the user.
type Request struct {
	Title      string
	Folder     string
	Name       string   // to save under; "" asks for a file that exists
	Extensions []string // of the files to list, with their dots
}

// The names of the dialog's filters.
const (
	knownFiles = "Files that CPHM knows"
	allFiles   = "All files"
)

// filterName describes the files that are listed.
func (r Request) filterName() string {
	if len(r.Extensions) == 1 {
		return "*" + r.Extensions[0]
	}
	return knownFiles
}
