package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/cphm-go/cphm/surface"
)

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

// checkNames finds bad usage of --names.
func (j *job) checkNames() error {
	switch {
	case j.names && j.at == "":
		return errors.New("--names goes only with --at")
	case j.names && j.output != "" && !hasExtension(j.output, ".csv"):
		return errors.New("--names needs CSV: end the output's name in .csv")
	}
	return nil
}

// readPoints reads the table of --at, if there is one.
func (j *job) readPoints() (err error) {
	switch {
	case j.names:
		if j.points, j.pointNames, err = surface.ReadNamedPoints(j.at); err == nil && j.pointNames == nil {
			return fmt.Errorf("%s has no column of names: add one, or leave out --names", j.at)
		}
	case j.at != "":
		j.points, err = surface.ReadPoints(j.at)
	}
	return err
}
