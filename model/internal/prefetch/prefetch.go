// Package prefetch asks the processor to fetch memory into its cache, without waiting for it.
// That changes no result. It does nothing on other processors than amd64.
package prefetch

import "unsafe"

// Value fetches *p.
func Value[T any](p *T) { lines(unsafe.Pointer(p), unsafe.Sizeof(*p)) }

// Start fetches the first byte of *p. Taking the address of a field reads that byte, to check for nil.
func Start[T any](p *T) { lines(unsafe.Pointer(p), 1) }

// Slice fetches the elements of s.
func Slice[T any](s []T) {
	if len(s) > 0 {
		lines(unsafe.Pointer(&s[0]), uintptr(len(s))*unsafe.Sizeof(s[0]))
	}
}
