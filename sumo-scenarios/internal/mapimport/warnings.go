package mapimport

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/crosstalk-sim/crosstalk/internal/complaints"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/network"
)

// maxLogBytes is far more than netconvert writes for the largest radius.
const maxLogBytes = 16 << 20

// answered matches the warnings that do not apply to the result: the import
// means the built-in road types to be used, and sees to cycle times itself.
var answered = regexp.MustCompile(`(?m)^Warning: (Environment variable SUMO_HOME|The traffic light .* cycle time).*$`)

// Warnings returns sentences on what is doubtful in an imported folder: its
// guessed signal plans that are long, and what netconvert complained of.
func Warnings(dir string, n *network.Network) (warnings []string) {
	var long []string
	for _, signal := range slices.Sorted(maps.Keys(n.Programs)) {
		if p := n.Programs[signal]; p.InNetwork && network.CycleTime(p.Phases) > longCycle {
			long = append(long, fmt.Sprintf("%g s at %s", network.CycleTime(p.Phases), signal))
		}
	}
	if len(long) > 0 {
		warnings = append(warnings, fmt.Sprintf("a guessed signal plan has a cycle well over the usual %d s, so waits there are too long; load the real plan if you can: %s",
			usualCycle, format.List(long, 5)))
	}
	f, err := os.Open(filepath.Join(dir, netconvertLogFile))
	if err != nil {
		return warnings // The folder works without its log.
	}
	defer f.Close()
	log, _ := io.ReadAll(io.LimitReader(f, maxLogBytes)) // What could be read is counted.
	return append(warnings, complaints.Sentences("netconvert", complaints.Count(bytes.NewReader(answered.ReplaceAll(log, nil))))...)
}
