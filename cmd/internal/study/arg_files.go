package study

import (
	"slices"
	"strings"
)

var (
	additionalOptions = []string{"-a", "--additional", "--additional-files"}
	inputOptions      = slices.Concat(additionalOptions, []string{"-r", "--routes", "--route-files", "-n", "--net", "--net-file", "--load-state"})
)

// InputsIn returns the input files that SUMO's arguments name.
func InputsIn(args []string) []string {
	files, _ := filesIn(args, inputOptions)
	return files
}

// filesIn returns the files that SUMO's arguments give to some options. They replace those of the .sumocfg.
func filesIn(args, options []string) (files []string, given bool) {
	for i, arg := range args {
		name, list, hasValue := strings.Cut(arg, "=")
		if !slices.Contains(options, name) {
			continue
		}
		if !hasValue && i+1 < len(args) {
			list = args[i+1]
		}
		for file := range strings.SplitSeq(list, ",") {
			if file = strings.TrimSpace(file); file != "" {
				files = append(files, file)
			}
		}
		given = true
	}
	return files, given
}
