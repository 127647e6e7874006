package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/cphm-go/cphm/solver"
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
	if j.at == "" {
		return nil
	}
	if j.points, err = surface.ReadPointList(j.at, j.names); err == nil && j.names && j.points.Names == nil {
		return fmt.Errorf("%s has no column of names: add one, or leave out --names", j.at)
	}
	return err
}

// locate moves some points onto the surface, and warns if that is far.
func (j *job) locate(s *solver.Solver, list surface.PointList) solver.Points {
	points := s.Locate(list.Points...)
	j.report(points.Report())
	return points
}
