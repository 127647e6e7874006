//go:build !purego

package graph

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAssemblyMatchesItsTwin(t *testing.T) {
	t.Run("widest", testRelax)
	t.Run("improvements", testImprovements)
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	t.Run("AVX2", testRelax)
}

func testImprovements(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for n := range 3 * maskBits {
		distances, edges := make([]uint32, 50), make([]edge, 1+n%maskBits)
		for i := range distances {
			distances[i] = far - random.Uint32N(far)*random.Uint32N(2)
		}
		for i := range edges {
			edges[i] = edge{random.Int32N(50), random.Uint32N(far)}
		}
		got, want := improvements(distances, distances[1], edges), improvementsGo(distances, distances[1], edges)
		if got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func testRelax(t *testing.T) {
	const nodes = maskBits + 1
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		vectors, idle, edges := make([]vector, nodes), make([]uint8, nodes), make([]edge, 1+random.IntN(maskBits))
		for i := range vectors {
			idle[i] = uint8(random.IntN(2))
			vectors[i][random.IntN(lanes)] = far >> random.IntN(3) // so that some improve in one lane, and some in none
		}
		for k := range vectors[0] {
			vectors[0][k] = random.Uint32N(far)
		}
		for i, to := range random.Perm(maskBits)[:len(edges)] {
			edges[i] = edge{1 + int32(to), random.Uint32N(far)}
		}
		wantVectors, wantIdle := slices.Clone(vectors), slices.Clone(idle)
		want := relaxGo(wantVectors, 0, edges, wantIdle)
		got := relax(vectors, 0, edges, idle)
		if got != want || !slices.Equal(vectors, wantVectors) || !slices.Equal(idle, wantIdle) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
