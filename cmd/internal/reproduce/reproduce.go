// Package reproduce writes the command that gives a result again.
package reproduce

import (
	"path/filepath"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/shell"
)

// Command is a line for a POSIX shell. It names each setting that is not the default,
// so it needs no file but the user's own.
func Command(subcommand, input string, s settings.Settings) string {
	words := []string{"crosstalk", subcommand}
	if strings.HasPrefix(input, "-") {
		input = "./" + input
	}
	if input != "" {
		words = append(words, shell.Word(input))
	}
	for _, d := range s.Overrides() {
		if word := strings.Trim(d.To, `"`); word != "" && shell.Word(word) == word {
			d.To = word
		}
		words = append(words, "--set", shell.Word(d.Key+"="+d.To))
	}
	return strings.Join(words, " ")
}

// Run is Command and Where for a run or a comparison that has been made.
func Run(subcommand string, about runfolder.About, s settings.Settings) (command, where string) {
	command = Command(subcommand, about.Input, s)
	if about.Kind == runfolder.KindTraffic && about.Input == "" {
		return command + " --connect HOST:PORT", "Start your own SUMO and script as before, and put its address in place of HOST:PORT."
	}
	return command, Where(about.Input, s)
}

// Where is a sentence on the folder in which such a command works. Results hold no
// absolute path of their own, so it names that folder by a file that is found from it.
func Where(input string, s settings.Settings) string {
	paths := []string{input, s.Hearing.Buildings}
	if strings.ContainsRune(filepath.ToSlash(s.SUMO.Binary), '/') { // A bare name is looked up in PATH.
		paths = append(paths, s.SUMO.Binary)
	}
	const first = "Run it in the folder where the first command ran"
	for _, path := range paths {
		if path != "" && !filepath.IsAbs(path) {
			return first + ", from which " + path + " is found."
		}
	}
	if len(s.SUMO.Args) > 0 {
		return first + ", since sumo.args may name files."
	}
	return "Run it in any folder."
}
