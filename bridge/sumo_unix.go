//go:build unix

package bridge

import (
	"os"
	"syscall"
)

// killSUMO kills the child's whole group, as the child may be a launcher script.
func killSUMO(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }
