package study

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
	"github.com/crosstalk-sim/crosstalk/internal/xmltoken"
)

// FixedDemand says why every seed gives the study the same trips, and what to do about that. It
// is "" if seeds draw their own, or if there are only platoons, which each seed places anew.
func (st *Study) FixedDemand() string {
	switch {
	case st.Kind == runfolder.KindTrace:
		return "a trace is one sample of traffic; compare it with other traces"
	case st.Scenario == nil || st.Platoons != nil && (!st.Settings.Platoon.Background || len(st.Scenario.Routes) == 0):
		return ""
	case slices.ContainsFunc(slices.Concat(st.Scenario.Routes, st.Scenario.Additional), func(path string) bool { return hasRandomFlow(path, 0) }):
		return ""
	case st.Scenario.Origin.Credit != "":
		return "this import's departures are fixed; import the place again, and each seed draws its own"
	}
	return "the scenario's departures are fixed; flows with a probability would draw them for each seed"
}

// hasRandomFlow looks for a flow with random departures, also in the files that this one includes.
// A file that cannot be read has none, and is SUMO's to complain of.
func hasRandomFlow(path string, depth int) bool {
	const maxDepth = 4 // Includes may form a loop.
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var tokens xmltoken.Scanner
	text, err := textfile.NewReader(file, "", textfile.Limits{Token: 8 << 20, Bytes: 16 << 30, Ratio: 200, RatioFrom: 16 << 20})
	if err == nil {
		tokens.In, err = textfile.NewWindow(text)
	}
	for err == nil && tokens.Next() == nil {
		flow, include := string(tokens.Name) == "flow", string(tokens.Name) == "include"
		if !flow && !include {
			continue
		}
		for _, attr := range tokens.Attrs {
			name, value := string(attr.Name), string(xmltoken.Unescape(attr.Value))
			if flow && (name == "probability" || name == "period" && strings.HasPrefix(value, "exp(")) {
				return true
			}
			if !filepath.IsAbs(value) {
				value = filepath.Join(filepath.Dir(path), value)
			}
			if include && name == "href" && depth < maxDepth && hasRandomFlow(value, depth+1) {
				return true
			}
		}
	}
	return false
}
