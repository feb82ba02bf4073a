package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// releases lists the versions of crosstalk that made the runs. There are several if one
// resumed a sweep that another had begun.
func (r *Results) releases() (versions []string) {
	for _, p := range r.points {
		if p.Error == "" && !slices.Contains(versions, p.About.Version) {
			versions = append(versions, p.About.Version)
		}
	}
	return versions
}

// mixedReleases says which release made which runs, or is "" if one made all.
func (r *Results) mixedReleases() string {
	versions := r.releases()
	if len(versions) < 2 {
		return ""
	}
	var parts []string
	for _, version := range versions {
		var labels []string
		for point, p := range r.points {
			if p.Error == "" && p.About.Version == version {
				labels = append(labels, r.label(point))
			}
		}
		parts = append(parts, fmt.Sprintf("crosstalk %s made %s (%s)", version, format.Count(len(labels), "run"), format.List(labels, 2)))
	}
	return fmt.Sprintf("the means mix runs of different releases, whose results may differ: %s; %s names each run's, and --force makes all anew",
		strings.Join(parts, ", and "), ResultsFile)
}
