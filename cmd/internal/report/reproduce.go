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
	s.Text("crosstalk %s; %s. The command names each setting that is not the default. %s",
		cmp.Or(about.Version, "of an unknown version"), sumo, reproduce.Where(about.Input, set))
	line := reproduce.Command(command, about.Input, set)
	if about.Kind == runfolder.KindTraffic && about.Input == "" {
		s.Text("Start your own SUMO and script as before, and put its address in place of HOST:PORT.")
		line += " --connect HOST:PORT"
	}
	s.Code("", line)
	s.Code("All settings, as a file for --config", set.TOML())
}
