package sumoproc

import (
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
func (c *command) countDiscards(config, outputs string, redirected bool, o *Options) {
	options := config + " " + strings.Join(o.Args, " ")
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
	if p.command.summary == "" {
		return
	}
	var steps [][]string
	if f, err := written(p.command.summary); err == nil {
		steps = summaryCounts.FindAllStringSubmatch(tail(f), -1)
		_ = f.Close()
	}
	if steps == nil {
		p.options.Warn("it is unknown how many vehicles max-depart-delay has discarded, since SUMO's summary output could not be read")
		return
	}
	last := steps[len(steps)-1]
	ended, _ := strconv.Atoi(last[1])
	if arrived, _ := strconv.Atoi(last[2]); ended > arrived {
		p.options.Warn("SUMO discarded " + format.Count(ended-arrived, "vehicle") + " before the start of the trip, " +
			"which max-depart-delay does to those that find no room in time")
	}
}
