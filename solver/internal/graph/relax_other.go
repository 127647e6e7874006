//go:build !amd64 || purego

package graph

var relax = relaxGo

func prefetch([]edge) {}
