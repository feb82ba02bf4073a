//go:build unix

package sumoproc

import (
	"os"
	"syscall"
)

// killGroup kills the child's whole group, as the child may be a launcher script.
func killGroup(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }
