package sumoproc

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// command is SUMO's command line without the port.
type command struct {
	binary  string
	args    []string
	user    []string   // the caller's own options
	folders []*os.File // held open for SUMO; see folder
	guiLog  string     // where a GUI writes the errors that it does not print
	summary string     // where SUMO counts the vehicles that it discards
	aliases []string   // pairs: a path as SUMO was given it, and as the user knows it
}

func newCommand(binary string, o *Options, outputs string) *command {
	c := &command{binary: binary, user: o.Args}
	c.files("--configuration-file", o.Config)
	c.files("--net-file", o.Net)
	c.files("--route-files", o.Routes...)
	c.files("--additional-files", o.Additional...)
	c.args = append(c.args, "--num-clients", "1")
	if o.Step != 0 {
		c.args = append(c.args, "--step-length", strconv.FormatFloat(o.Step, 'f', 3, 64))
	}
	if o.Seed != nil {
		c.args = append(c.args, "--seed", strconv.Itoa(sumoSeed(*o.Seed)))
	}
	c.setDefault("false", "--random")
	c.setDefault("true", "--no-step-log")
	if !c.setDefault("false", "--no-warnings", "-W", "--suppress-warnings") { // They are counted for the notes.
		o.Warn("sumo.args sets --no-warnings, so ignored vehicles, collisions and teleports may go unreported")
	}
	// Validation needs SUMO_HOME or the internet.
	c.setDefault("never", "--xml-validation", "-X")
	c.setDefault("never", "--xml-validation.net")
	c.setDefault("never", "--xml-validation.routes")
	config, _ := os.ReadFile(o.Config) // SUMO will say what is wrong with it.
	c.keepEnglish(string(config), o)
	c.countDiscards(string(config), outputs, c.redirect(outputs, o), o)
	if o.GUI {
		c.setDefault("true", "--start", "-S")
		c.setDefault("true", "--quit-on-end", "-Q")
		c.setDefault("20", "--delay", "-d")   // ms a step; without any, a short run is over before it is seen
		c.setDefault("false", "--game", "-G") // a game waits for its player
	}
	c.args = append(c.args, c.user...)
	return c
}

var (
	languageOption = regexp.MustCompile(`<language[\s>]`)
	xmlComment     = regexp.MustCompile(`(?s)<!--.*?-->`)
)

// keepEnglish overrides the language of SUMO's messages, since they are counted
// by their words. It leaves a SUMO alone that was given none, as 1.15 lacks the option.
func (c *command) keepEnglish(config string, o *Options) {
	const option, english = "--language", "C"
	c.user = slices.Clone(c.user)
	asked := languageOption.MatchString(xmlComment.ReplaceAllString(config, ""))
	if asked {
		c.setDefault(english, option)
	}
	for i, arg := range c.user {
		switch {
		case strings.HasPrefix(arg, option+"="):
			c.user[i], asked = option+"="+english, true
		case arg == option && i+1 < len(c.user):
			c.user[i+1], asked = english, true
		}
	}
	if asked {
		o.Note("SUMO keeps to English in spite of the option language, so that its warnings can be counted")
	}
}

// written opens a file that SUMO was told to write. From 1.26 on, the option
// output-suffix adds to its name.
func written(path string) (*os.File, error) {
	dir, name := filepath.Split(path)
	entries, _ := os.ReadDir(dir) // Open reports a missing folder.
	for _, entry := range entries {
		if name != "" && strings.HasPrefix(entry.Name(), strings.TrimSuffix(name, filepath.Ext(name))) {
			return os.Open(dir + entry.Name())
		}
	}
	return os.Open(path)
}

// sumoSeed fits a seed into SUMO's 32 bits, and keeps one that fits.
func sumoSeed(seed int64) int {
	if seed != int64(int32(seed)) {
		seed ^= seed >> 32
	}
	return int(int32(seed))
}

// setDefault sets an option unless the user has, as SUMO refuses one given twice.
func (c *command) setDefault(value string, names ...string) bool {
	for _, arg := range c.user {
		if name, _, _ := strings.Cut(arg, "="); slices.Contains(names, name) {
			return false
		}
	}
	c.args = append(c.args, names[0], value)
	return true
}

func (c *command) files(option string, paths ...string) {
	var list []string
	for _, path := range paths {
		if path != "" {
			dir, name := filepath.Split(path)
			list = append(list, c.folder(cmp.Or(dir, "./"))+name)
		}
	}
	if len(list) > 0 {
		c.args = append(c.args, option, strings.Join(list, ","))
	}
}

// folder returns a name for dir, which ends in a separator, that SUMO will not
// misread. In a path it takes a comma for a list, a colon for a socket, and %,
// ${ and TIME for things to replace. On Linux we hold such a folder open, and
// SUMO reaches it through our entry in /proc. It could not inherit the descriptor
// through a launcher such as pip's, which closes them.
func (c *command) folder(dir string) string {
	if runtime.GOOS != "linux" || !strings.ContainsAny(dir, `,:%$~\`) && !strings.Contains(dir, "TIME") {
		return dir
	}
	self, err := os.Readlink("/proc/self")
	if err != nil {
		return dir
	}
	f, err := os.Open(dir)
	if err != nil {
		return dir // SUMO will say what is wrong with it
	}
	c.folders = append(c.folders, f)
	alias := fmt.Sprintf("/proc/%s/fd/%d/", self, f.Fd())
	c.aliases = append(c.aliases, alias, dir)
	return alias
}

// redirect has every file that the scenario writes land in the folder outputs.
// SUMO puts the output prefix between a file's folder and its name, so the
// prefix climbs to the root, where spare ".." do no harm, and descends again.
// It reports whether the files do land there.
func (c *command) redirect(outputs string, o *Options) bool {
	const deepest = 40 // folders above a scenario's file
	volume := filepath.VolumeName(outputs)
	if input, _ := filepath.Abs(cmp.Or(o.Config, o.Net)); !strings.EqualFold(filepath.VolumeName(input), volume) {
		o.Note("the scenario is on another drive than the output folder, so SUMO writes the scenario's own outputs where it names them")
		return false
	}
	target := c.folder(outputs + string(filepath.Separator))
	prefix := strings.Repeat("../", deepest) + filepath.ToSlash(target[len(volume)+1:])
	if !c.setDefault(prefix, "--output-prefix") {
		return false
	}
	const guiLog = "sumo-gui-errors.log"
	if o.GUI && c.setDefault(guiLog, "--error-log") {
		c.guiLog = filepath.Join(outputs, guiLog)
	}
	c.aliases = append(c.aliases, prefix, "")
	return true
}

// userPaths turns the paths in SUMO's words into those that the user knows.
func (c *command) userPaths(text string) string {
	return strings.NewReplacer(c.aliases...).Replace(text)
}

func (c *command) close() {
	for _, f := range c.folders {
		_ = f.Close()
	}
}
