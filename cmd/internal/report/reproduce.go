package report

import (
	"cmp"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/report/page"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/shell"
)

func reproduceRuns(s *page.Section, runs []*run) {
	for _, r := range runs {
		if len(runs) > 1 {
			s.Heading(r.label)
		}
		reproduce(s, "run", r.Summary.About, r.Settings)
	}
}

// reproduce adds the versions, the command line and the settings that give the
// same result again.
func reproduce(s *page.Section, command string, about runfolder.About, set settings.Settings) {
	sumo := "SUMO took no part"
	if about.SUMOVersion != "" {
		sumo = "SUMO " + strings.TrimPrefix(about.SUMOVersion, "SUMO ")
	}
	s.Text("crosstalk %s; %s. The command names each setting that is not the default.", cmp.Or(about.Version, "of an unknown version"), sumo)
	words := []string{"crosstalk", command}
	if strings.HasPrefix(about.Input, "-") {
		words = append(words, shell.Word("./"+about.Input))
	} else if about.Input != "" {
		words = append(words, shell.Word(about.Input))
	}
	if about.Kind == runfolder.KindTraffic && about.Input == "" {
		words = append(words, "--connect HOST:PORT")
	}
	// The seed is always named, because without one a scenario keeps its own.
	base, _, _ := settings.Load("", settings.Assignment{Key: "radio.preset", Value: set.Radio.Preset}) // the preset has been checked
	base.Radio.Preset, base.Seed = "paper", set.Seed+1
	for _, d := range set.Differences(base) {
		if word := strings.Trim(d.To, `"`); word != d.To && word != "" && shell.Word(word) == word {
			d.To = word
		}
		words = append(words, "--set "+shell.Word(d.Key+"="+d.To))
	}
	s.Code("", strings.Join(words, " "))
	s.Code("All settings, as a file for --config", set.TOML())
}
