// Package sumoversion reads and compares the numbers of SUMO's releases.
package sumoversion

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Version is a release of SUMO, without its patch number. The zero value is unknown.
type Version struct{ Major, Minor int }

var (
	// Oldest is the first release whose TraCI crosstalk speaks.
	Oldest = Version{1, 2}
	// Platoons is the first release with insertionChecks, without which SUMO
	// does not start cars as close together as a platoon's.
	Platoons = Version{1, 13}
)

var number = regexp.MustCompile(`(\d{1,4})[._](\d{1,4})`)

// Parse finds the version in a text such as "SUMO 1.15.0" or "v1_6_0+0421".
func Parse(text string) (v Version) {
	if m := number.FindStringSubmatch(text); m != nil {
		v.Major, _ = strconv.Atoi(m[1])
		v.Minor, _ = strconv.Atoi(m[2])
	}
	return v
}

// Before reports whether v is known, and older than other.
func (v Version) Before(other Version) bool {
	return v != Version{} && (v.Major < other.Major || v.Major == other.Major && v.Minor < other.Minor)
}

func (v Version) String() string { return fmt.Sprintf("%d.%d", v.Major, v.Minor) }

// Ask returns the first line that one of SUMO's programs prints for --version.
func Ask(ctx context.Context, path string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	program := exec.CommandContext(ctx, path, "--version")
	program.WaitDelay = time.Second
	output, err := program.CombinedOutput()
	first, _, _ := strings.Cut(string(output), "\n")
	return strings.TrimSpace(first), err
}
