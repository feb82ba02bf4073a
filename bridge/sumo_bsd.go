//go:build unix && !linux

package bridge

import "syscall"

// sumoProcessAttributes keep the terminal's Ctrl-C away from SUMO. If we die
// without stopping it, SUMO ends when it finds its connection closed.
func sumoProcessAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true}
}
