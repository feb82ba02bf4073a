package report

import (
	"cmp"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/reproduce"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
)

func reproduceRuns(s *page.Section, runs []*run) {
	for _, r := range runs {
		if len(runs) > 1 {
			s.Heading(r.label)
		}
		addCommand(s, "run", r.Summary.About, r.Settings)
	}
}

// addCommand adds the versions, the command line and the settings that give the
// same result again.
func addCommand(s *page.Section, command string, about runfolder.About, set settings.Settings) {
	sumo := "SUMO took no part"
	if about.SUMOVersion != "" {
		sumo = "SUMO " + strings.TrimPrefix(about.SUMOVersion, "SUMO ")
	}
	line, where := reproduce.Run(command, about, set)
	s.Text("crosstalk %s; %s. The command names each setting that is not the default. %s", cmp.Or(about.Version, "of an unknown version"), sumo, where)
	s.Code("", line)
	s.Code("All settings, as a file for --config", set.TOML())
}
