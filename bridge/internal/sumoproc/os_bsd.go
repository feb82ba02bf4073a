//go:build unix && !linux

package sumoproc

import "syscall"

// processAttributes keep the terminal's Ctrl-C away from SUMO. If we die
// without stopping it, SUMO ends when it finds its connection closed.
func processAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true}
}
