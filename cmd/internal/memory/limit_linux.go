package memory

import (
	"fmt"
	"math"
	"os"
	"path"
	"slices"
	"strings"
	"syscall"
)

// noCap is below every way of writing "unlimited" as a number.
const noCap = math.MaxInt64 / 2

func findHeapLimit() int64 {
	caps := controlGroupCaps()
	var machine syscall.Sysinfo_t
	if syscall.Sysinfo(&machine) == nil {
		caps = append(caps, (int64(machine.Totalram)+int64(machine.Totalswap))*int64(machine.Unit))
	}
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) == nil && limit.Cur < noCap {
		// The runtime has reserved over a gigabyte of addresses that are not heap.
		reserved := firstNumber("/proc/self/statm") * int64(os.Getpagesize())
		caps = append(caps, max(1, int64(limit.Cur)-reserved))
	}
	if caps = slices.DeleteFunc(caps, func(c int64) bool { return c <= 0 || c >= noCap }); len(caps) == 0 {
		return 0
	}
	return slices.Min(caps)
}

// controlGroupCaps reads the caps of the process's groups and of those above
// them, in both versions of cgroups(7).
func controlGroupCaps() (caps []int64) {
	groups, _ := os.ReadFile("/proc/self/cgroup") // without it there are none
	for line := range strings.Lines(string(groups)) {
		root, file := "/sys/fs/cgroup", "memory.max"
		_, group, found := strings.Cut(strings.TrimSpace(line), "::")
		if !found {
			root, file = "/sys/fs/cgroup/memory", "memory.limit_in_bytes"
			_, group, _ = strings.Cut(strings.TrimSpace(line), ":memory:")
		}
		for dir := path.Join(root, group); strings.HasPrefix(dir, root); dir = path.Dir(dir) {
			caps = append(caps, firstNumber(path.Join(dir, file)))
		}
	}
	return caps
}

// firstNumber is 0 for a file that is missing or says "max".
func firstNumber(file string) (n int64) {
	text, _ := os.ReadFile(file)
	_, _ = fmt.Sscan(string(text), &n)
	return n
}
