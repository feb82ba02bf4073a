package sumoproc

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

var (
	// These match an option in a .sumocfg or on a command line. A negative delay sets no limit.
	departDelayOption = regexp.MustCompile(`[<-]max-depart-delay(\s+v\w*)?[\s="'>]+\+?[\d.$]`)
	summaryOption     = regexp.MustCompile(`(<|--)summary`)
	summaryCounts     = regexp.MustCompile(`ended="(\d+)" arrived="(\d+)"`)
)

// countDiscards asks for SUMO's summary output where max-depart-delay is set. That
// option discards vehicles without a warning, and SUMO 1.15 counts them nowhere else.
func (c *command) countDiscards(outputs string, redirected bool, o *Options) {
	config, _ := os.ReadFile(o.Config) // SUMO will say what is wrong with it.
	options := string(config) + " " + strings.Join(o.Args, " ")
	switch {
	case !departDelayOption.MatchString(options):
	case !redirected || summaryOption.MatchString(options):
		o.Warn("max-depart-delay lets SUMO discard vehicles that find no room to start, without a warning; " +
			`in SUMO's summary-output their number is "ended" less "arrived"`)
	default:
		const name = "crosstalk-summary.xml"
		c.args, c.summary = append(c.args, "--summary-output", name), filepath.Join(outputs, name)
	}
}

// warnOfDiscards reads the last step of the summary that countDiscards asked for.
func (p *Process) warnOfDiscards() {
	f, err := os.Open(p.command.summary)
	if err != nil {
		return
	}
	defer func() { _ = f.Close() }()
	steps := summaryCounts.FindAllStringSubmatch(tail(f), -1)
	if steps == nil {
		return
	}
	last := steps[len(steps)-1]
	ended, _ := strconv.Atoi(last[1])
	if arrived, _ := strconv.Atoi(last[2]); ended > arrived {
		p.options.Warn("SUMO discarded " + format.Count(ended-arrived, "vehicle") + " before the start of the trip, " +
			"which max-depart-delay does to those that find no room in time")
	}
}
