package sumoproc

import (
	"os"
	"syscall"
)

// processAttributes keep the console's Ctrl-C away from SUMO. If we die
// without stopping it, SUMO ends when it finds its connection closed.
func processAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

func killGroup(p *os.Process) { _ = p.Kill() }
