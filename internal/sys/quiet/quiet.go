// Package quiet silences the standard logger while the program's packages start.
// Fyne logs errors from its init under the C locale, even when no window is to open.
//
// Go starts a package as soon as its imports allow, taking ready ones in order of
// path. This one needs only log, so it runs before Fyne's translations, which
// wait for text/template. It must import nothing more.
package quiet

import (
	"io"
	"log"
)

var output = log.Writer()

func init() { log.SetOutput(io.Discard) }

// End gives the logger its output back.
func End() { log.SetOutput(output) }
