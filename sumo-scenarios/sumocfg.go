package scenarios

import (
	"cmp"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/sumo-scenarios/internal/xmlscan"
)

// sumoDefaultSeed is the default of SUMO's option --seed.
const sumoDefaultSeed = 23423

// readConfig fills in the files and times of a .sumocfg, whose root element has been read.
func (sc *Scenario) readConfig(s *xmlscan.Scanner) {
	sc.Seed = sumoDefaultSeed
	for s.Next() {
		switch name := s.Name(); name { // each option with its synonyms
		case "net-file", "net", "n":
			nets := sc.configFiles(s)
			if len(nets) > 1 {
				s.Failf("%s lists several networks; join them with netconvert --sumo-net-file", name)
			}
			sc.Net = cmp.Or(nets...)
		case "route-files", "routes", "r":
			sc.Routes = sc.configFiles(s)
		case "additional-files", "additional", "a":
			sc.Additional = sc.configFiles(s)
		case "begin", "b":
			sc.Begin = s.ParseTime(name, cmp.Or(optionValue(s), "0"))
		case "end", "e":
			sc.End = s.ParseTime(name, cmp.Or(optionValue(s), "-1"))
		case "seed":
			seed, err := strconv.ParseInt(strings.TrimSpace(optionValue(s)), 10, 32)
			if err != nil {
				s.Failf("the seed must be a whole number of 32 bits")
			}
			sc.Seed = seed
		case "tls.all-off":
			sc.signalsOff = slices.Contains([]string{"1", "true", "yes", "on", "x", "t"}, strings.ToLower(optionValue(s)))
		case "step-length":
			sc.Step = s.ParseTime(name, cmp.Or(optionValue(s), "0"))
		}
	}
	switch {
	case sc.Net == "":
		s.FailAtf(1, `no network is named; add <net-file value="NAME.net.xml"/>`)
	case sc.End < 0:
		sc.End = -1
	case sc.End < sc.Begin:
		s.FailAtf(1, "the end time, %g s, is before the begin time, %g s", sc.End, sc.Begin)
	}
}

var environmentVariable = regexp.MustCompile(`\$\{[^}]+\}`)

// optionValue returns an option's value, in any of the three forms that SUMO
// takes, with each ${NAME} replaced from the environment. As in SUMO, a ~ at the
// start or after a comma stands for the home folder.
func optionValue(s *xmlscan.Scanner) string {
	value := cmp.Or(s.Attr("value"), s.Attr("v"))
	if value == "" {
		value = s.Text()
	}
	if home, err := os.UserHomeDir(); err == nil {
		value = strings.ReplaceAll(","+value, ",~", ","+home)[1:]
	}
	return environmentVariable.ReplaceAllStringFunc(value, func(ref string) string {
		return os.Getenv(ref[len("${") : len(ref)-len("}")])
	})
}

// configFiles returns the files of a list, which has commas between names that
// are relative to the .sumocfg and may have %20 for a space.
func (sc *Scenario) configFiles(s *xmlscan.Scanner) []string {
	var files []string
	option, line := s.Name(), s.Line()
	for name := range strings.SplitSeq(optionValue(s), ",") {
		if name = strings.TrimSpace(name); name == "" {
			continue
		}
		if decoded, err := url.PathUnescape(name); err == nil {
			name = decoded
		}
		path := besideFile(sc.Config, name)
		if _, err := os.Stat(path); err != nil {
			s.FailAtf(line, "%s: %w", option, fault.Unreadable(path, err))
		}
		files = append(files, path)
	}
	return files
}

// besideFile resolves a name that a file refers to. It leaves ".." to the
// system, since filepath.Join would get it wrong past a symbolic link.
func besideFile(file, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	dir, _ := filepath.Split(file)
	return dir + filepath.FromSlash(name)
}
