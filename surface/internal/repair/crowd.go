package repair

import (
	"cmp"
	"slices"
)

// Where many loose faces cross, each open edge meets many faces, and joining them all would take
// quadratic time or worse. These limits are far above what cracks and T-junctions need.
const (
	// The search for contacts may make baseTests tests of an edge against a face, and testsPerFace more for each face.
	baseTests, testsPerFace = 10_000_000, 40
	// testsPerContact is what a contact counts as, which bounds the memory of those found.
	testsPerContact = 20
	// A round of stitching may make baseContacts contacts, and contactsPerFace more for each face before the first.
	baseContacts, contactsPerFace = 10_000, 8
	// maxLayers is the most faces that a seam may lie on at once, on average along it.
	maxLayers = 12
	// maxWeldPartners is the number of close vertices above which only one of them looks for the others.
	maxWeldPartners = 64
)

// thinOut drops the contacts of seams that lie on too many layers, and then of those with
// the most contacts, until the rest fit the room. It reports whether it dropped any.
func thinOut(contacts []contact, seams, room int) ([]contact, bool) {
	counts, layers := make([]int, seams), make([]float64, seams)
	for _, c := range contacts {
		counts[c.seam]++
		layers[c.seam] += c.to.along - c.from.along
	}
	order := slices.DeleteFunc(upTo(seams), func(s int32) bool { return counts[s] == 0 || layers[s] > maxLayers })
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(counts[a], counts[b]) })
	kept := make([]bool, seams)
	for _, s := range order {
		room -= counts[s]
		kept[s] = room >= 0
	}
	before := len(contacts)
	contacts = slices.DeleteFunc(contacts, func(c contact) bool { return !kept[c.seam] })
	return contacts, len(contacts) < before
}
