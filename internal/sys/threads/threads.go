// Package threads is imported for its effect: it keeps the C library's threads small where memory is capped by ulimit.
// With cgo, glibc gives each thread an 8 MB stack and a 64 MB heap. Little of that is
// ever touched, but the caps count it all, and a machine with many cores has many threads.
package threads
