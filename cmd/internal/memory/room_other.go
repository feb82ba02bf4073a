//go:build !linux

package memory

func findRoom() int64 { return 0 }
