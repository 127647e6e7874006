//go:build !amd64 || purego

package graph

var relax, improvements = relaxGo, improvementsGo

func prefetch([]edge) {}
