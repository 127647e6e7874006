package cli

import (
	"strings"
	"testing"
)

func TestAParametricSceneKeepsItsParametersAndPairs(t *testing.T) {
	enterFolder(t)
	write(t, "uv.csv", "u,v\n6,0.5\n0.5,0.9\n")
	const tube = "--parametric r*cos(u);r*sin(u);v --domain 0,tau,0,1 --dx 0.05"
	expect(t, numbers(t, succeed(t, "solve "+tube+" --set r=2 --source 0,0.5 --at uv.csv --save-scene tube.json").stdout, " "), "0.566371|1.077033", 1e-3)
	// The source keeps its u and v as the tube narrows.
	expect(t, numbers(t, succeed(t, "solve tube.json --set r=1 --method polished --at uv.csv").stdout, " "), "0.28318530718|0.64031242374", 1e-9)
	for line, want := range map[string]string{
		tube:                                           "--set r=",
		tube + " --set r=1 --source 0,2":               "outside the surface's domain",
		"--parametric u;v;0 --domain 0,0,0,1":          "no area",
		"--parametric u;u;u --domain 0,1,0,1":          "curve",
		"--parametric u;v;sqrt(-1-u) --domain 0,1,0,1": "undefined",
	} {
		if o := try(t.Context(), "solve --source 0,0 "+line); o.code == 0 || !strings.Contains(o.stderr, want) || strings.Count(o.stderr, "\n") > 2 {
			t.Errorf("%s: exit %d, with %q; want %q", line, o.code, o.stderr, want)
		}
	}
}

func TestDefaultBoundsThatCutTheSurfaceAreWarnedOf(t *testing.T) {
	const torus = "solve --implicit (hypot(x,y)-2)^2+z^2-0.25 --method exact --source 1.5,0,0"
	if o := succeed(t, torus); !strings.Contains(o.stderr, "default bounds") {
		t.Errorf("the notes are %q", o.stderr)
	}
	if o := succeed(t, torus+" --bounds -2,-2,-2,2,2,2"); strings.Contains(o.stderr, "default bounds") {
		t.Errorf("with bounds of the user's, the notes are %q", o.stderr)
	}
}
