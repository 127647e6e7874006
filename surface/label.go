package surface

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cphm-go/cphm/internal/geom/shape"
)

// Label is a value that marks a region.
type Label struct {
	Value int
	Name  string      // the value as text, if the file gives no name
	Color color.NRGBA // zero if the file gives none
}

// mostListed limits how many labels or arrays a message names, and mostLabels how many
// different whole numbers still count as labels rather than as a measure.
const mostListed, mostLabels = 40, 10_000

// findLabels returns the indices of the labels that some text names: one, or several parted by commas.
func findLabels(labels []Label, text string) ([]int, error) {
	if found := findLabel(labels, text); found != nil {
		return found, nil
	}
	var all []int
	for part := range strings.SplitSeq(text, ",") {
		found := findLabel(labels, strings.TrimSpace(part))
		if found == nil {
			return nil, fmt.Errorf("there is no label %q; %s", strings.TrimSpace(part), adviseLabels(labels))
		}
		all = append(all, found...)
	}
	return all, nil
}

// findLabel goes by name, then by number, and then by name in any case.
func findLabel(labels []Label, text string) (found []int) {
	number, err := strconv.ParseFloat(text, 64)
	for _, matches := range []func(Label) bool{
		func(l Label) bool { return l.Name == text },
		func(l Label) bool { return err == nil && float64(l.Value) == number },
		func(l Label) bool { return strings.EqualFold(l.Name, text) },
	} {
		for i, l := range labels {
			if matches(l) {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

func adviseLabels(labels []Label) string {
	if len(labels) == 0 {
		return "the values are not labels, which are a few whole numbers"
	}
	names := make([]string, len(labels))
	for i, l := range labels {
		names[i] = l.Name
	}
	return "the labels are " + listed(names)
}

func listed(names []string) string {
	if len(names) > mostListed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostListed], ", "), len(names)-mostListed)
	}
	return strings.Join(names, ", ")
}

// labelsOf returns a file's own labels, and one for each other value in use, in order of value.
// Values that are not all whole, or are very many, have none but the file's.
func labelsOf[T float32 | float64](values []T, table []shape.Label) []Label {
	var labels []Label
	seen := map[int]bool{}
	for _, l := range table {
		labels, seen[l.Value] = append(labels, Label{l.Value, cmp.Or(l.Name, strconv.Itoa(l.Value)), l.Color}), true
	}
	var recent [1 << 12]T // by their low bits; spares a volume a look in the map for each voxel
	recent[0] = 1
	for _, value := range values {
		x := float64(value)
		slot := &recent[uint(int(x))%uint(len(recent))]
		if *slot == value || math.IsNaN(x) {
			continue
		}
		if x != math.Trunc(x) || math.Abs(x) > math.MaxUint32 || len(labels) > len(table)+mostLabels {
			labels = labels[:len(table)]
			break
		}
		if *slot = value; !seen[int(x)] {
			labels, seen[int(x)] = append(labels, Label{Value: int(x), Name: strconv.Itoa(int(x))}), true
		}
	}
	if len(labels) == 0 {
		return nil
	}
	slices.SortStableFunc(labels, func(a, b Label) int { return a.Value - b.Value })
	return labels
}
