//go:build !cgo

package app

import (
	"errors"

	"github.com/cphm-go/cphm/scenes"
)

// Run fails in this build, and says why.
func Run(string, func(*scenes.Scene)) error {
	return errors.New("this build of cphm has no window, since it was made without cgo: " +
		"use the desktop build, or one of the commands in cphm --help")
}
