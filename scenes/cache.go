package scenes

import (
	"slices"
	"sync"

	"github.com/cphm-go/cphm/solver"
)

// What a runner keeps. The three latest set-ups stay whatever their size:
// the present one, its preview, and the one before.
const (
	keptSurfaces = 2
	minSetUps    = 3
	maxSetUps    = 10
	keptUnknowns = 1_500_000
	// spareUnknowns are kept by Trim, in set-ups that no result uses: about three of the default size.
	spareUnknowns = 500_000
)

// cache holds surfaces and set-ups, the most recently used first.
type cache struct {
	mutex    sync.Mutex
	surfaces []*openSurface
	setUps   []setUp
}

// setUp is a band or a graph on a surface, with the latest solver that used it.
type setUp struct {
	surface  *openSurface
	askedDx  float64 // 0 if the solver chose
	settings Settings
	medium   mediumData
	solver   *solver.Solver
	display  display
}

// serves reports whether the settings need no other band or graph than this one.
func (s setUp) serves(surf *openSurface, settings Settings) bool {
	if !settings.Method.Traits().HasGrid() {
		return s.surface == surf && s.settings.Method == settings.Method && s.settings.Tolerance == settings.Tolerance
	}
	return s.surface == surf &&
		(settings.Dx == s.askedDx || settings.Dx == s.solver.Dx()) &&
		settings.Method.Traits().HasGrid() == s.settings.Method.Traits().HasGrid() &&
		settings.Method.Traits().Preview == s.settings.Method.Traits().Preview
}

func (c *cache) surface(spec Surface) (*openSurface, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return promote(c.surfaces, func(s *openSurface) bool { return s.spec == spec && s.read.areCurrent() })
}

func (c *cache) addSurface(added *openSurface) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.surfaces = slices.Insert(c.surfaces, 0, added)
	if len(c.surfaces) > keptSurfaces {
		dropped := c.surfaces[keptSurfaces]
		c.surfaces = slices.Delete(c.surfaces, keptSurfaces, len(c.surfaces))
		c.setUps = slices.DeleteFunc(c.setUps, func(s setUp) bool { return s.surface == dropped })
	}
}

func (c *cache) setUp(surf *openSurface, settings Settings) (setUp, bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return promote(c.setUps, func(s setUp) bool { return s.serves(surf, settings) })
}

func (c *cache) addSetUp(added setUp) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !slices.Contains(c.surfaces, added.surface) { // dropped meanwhile, so nothing could ask for this again
		return
	}
	c.setUps = slices.DeleteFunc(c.setUps, func(s setUp) bool { return s.serves(added.surface, added.settings) })
	c.setUps = slices.Insert(c.setUps, 0, added)
	unknowns := 0
	for i, s := range c.setUps {
		unknowns += s.solver.Unknowns()
		if i >= maxSetUps || i >= minSetUps && unknowns > keptUnknowns {
			c.setUps = slices.Delete(c.setUps, i, len(c.setUps))
			return
		}
	}
}

// Trim lets go of large set-ups, unless one of the results uses them. A result may be nil.
func (r *Runner) Trim(inUse ...*Result) {
	c, spare := &r.cache, spareUnknowns
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.setUps = slices.DeleteFunc(c.setUps, func(s setUp) bool {
		if slices.ContainsFunc(inUse, func(result *Result) bool { return result != nil && s.serves(result.opened, result.settings) }) {
			return false
		}
		if s.solver.Unknowns() > spare {
			return true
		}
		spare -= s.solver.Unknowns()
		return false
	})
}

// promote moves the first match to the front of the list, and returns it.
func promote[T any](list []T, matches func(T) bool) (match T, found bool) {
	i := slices.IndexFunc(list, matches)
	if i < 0 {
		return match, false
	}
	match = list[i]
	copy(list[1:], list[:i])
	list[0] = match
	return match, true
}
