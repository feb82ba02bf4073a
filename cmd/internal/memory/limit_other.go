//go:build !linux

package memory

func findHeapLimit() int64 { return 0 }
