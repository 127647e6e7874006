// Package docs embeds the manual, so that the window can show it with no network.
//
// Deprecated: only the cphm program needs this.
package docs

import "embed"

// Manual holds the pages and their pictures.
//
//go:embed *.md images/*.png
var Manual embed.FS
