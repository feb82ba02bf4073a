package bridge

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// What a SUMO child leaves in its output folder.
const (
	SUMOLogFile      = "sumo.log"    // all that SUMO prints
	SUMOOutputFolder = "sumo-output" // the files that the scenario asks for, if any
)

// SUMOOptions say what [StartSUMO] runs.
type SUMOOptions struct {
	Binary string // the setting for [FindSUMO]; "" searches
	GUI    bool   // run sumo-gui, which starts and quits by itself

	// The scenario is a Config, a Net, or both. As on SUMO's command line, files
	// given here replace those of their kind in the Config.
	Config     string // a .sumocfg
	Net        string
	Routes     []string
	Additional []string

	Step float64  // s, in whole milliseconds; 0 keeps the scenario's own
	Seed *int64   // nil keeps the scenario's own; its "random" never counts
	Args []string // more of SUMO's options

	// Dir receives [SUMOLogFile] and [SUMOOutputFolder]. If it is "", a
	// temporary folder does, which Close removes.
	Dir string

	// Timeout is how long SUMO may take to answer before it counts as frozen (0:
	// 30 s), and LoadTimeout the same while it loads (0: 10 min). A negative
	// value sets no limit. Nor has a GUI any, since its user may pause it.
	Timeout, LoadTimeout time.Duration

	Note func(message string) // receives remarks for the log; may be nil
}

func (o *SUMOOptions) check() error {
	if o.Config == "" && o.Net == "" {
		return errors.New("SUMO needs a .sumocfg or a network")
	}
	if ms := o.Step * 1000; o.Step != 0 && !(ms > 0.5 && math.Abs(ms-math.Round(ms)) < 1e-6) {
		return fmt.Errorf("SUMO cannot step by %g s: choose a whole number of milliseconds", o.Step)
	}
	return nil
}

// limit returns a timeout as the TraCI client takes it: 0 for none.
func (o *SUMOOptions) limit(given, standard time.Duration) time.Duration {
	if o.GUI {
		return 0
	}
	return max(cmp.Or(given, standard), 0)
}

// noteStep says when Step overrides the scenario's own.
func (o *SUMOOptions) noteStep() {
	if o.Config == "" || o.Step == 0 {
		return
	}
	sc, err := scenarios.Open(o.Config)
	if err != nil {
		return // SUMO has taken the file, so this is no reason to stop
	}
	const sumoDefault = 1 // s
	if own := cmp.Or(sc.Step, sumoDefault); millis(own) != millis(o.Step) {
		o.Note(fmt.Sprintf("SUMO runs at step_s = %g s, which overrides the scenario's own step of %g s", o.Step, own))
	}
}

// millis converts seconds to the unit of SUMO's clock.
func millis(seconds float64) int64 { return int64(math.Round(seconds * 1000)) }

// sumoCommand is SUMO's command line, but for the port.
type sumoCommand struct {
	binary  string
	args    []string
	user    []string   // the caller's own options
	folders []*os.File // inherited by SUMO; see folder
	guiLog  string     // where a GUI writes the errors that it does not print
	undo    []string   // pairs: a path as SUMO was given it, and as the user knows it
}

func newSUMOCommand(binary string, o *SUMOOptions, outputs string) *sumoCommand {
	c := &sumoCommand{binary: binary, user: o.Args}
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
	c.prefer("false", "--random")
	c.prefer("true", "--no-step-log")
	// Validation needs SUMO_HOME or the internet.
	c.prefer("never", "--xml-validation", "-X")
	c.prefer("never", "--xml-validation.net")
	c.prefer("never", "--xml-validation.routes")
	c.redirect(outputs, o)
	if o.GUI {
		c.prefer("true", "--start", "-S")
		c.prefer("true", "--quit-on-end", "-Q")
		c.prefer("20", "--delay", "-d")   // ms a step; without any, a short run is over before it is seen
		c.prefer("false", "--game", "-G") // a game waits for its player
	}
	c.args = append(c.args, o.Args...)
	return c
}

// sumoSeed fits a seed into SUMO's 32 bits, and keeps one that fits.
func sumoSeed(seed int64) int {
	if seed != int64(int32(seed)) {
		seed ^= seed >> 32
	}
	return int(int32(seed))
}

// prefer sets an option unless the user has, as SUMO refuses one given twice.
func (c *sumoCommand) prefer(value string, names ...string) bool {
	for _, arg := range c.user {
		if name, _, _ := strings.Cut(arg, "="); slices.Contains(names, name) {
			return false
		}
	}
	c.args = append(c.args, names[0], value)
	return true
}

func (c *sumoCommand) files(option string, paths ...string) {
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
// ${ and TIME for things to replace. On Linux such a folder is handed over open.
func (c *sumoCommand) folder(dir string) string {
	if runtime.GOOS != "linux" || !strings.ContainsAny(dir, `,:%$~\`) && !strings.Contains(dir, "TIME") {
		return dir
	}
	f, err := os.Open(dir)
	if err != nil {
		return dir // SUMO will say what is wrong with it
	}
	c.folders = append(c.folders, f)
	alias := fmt.Sprintf("/proc/self/fd/%d/", 2+len(c.folders))
	c.undo = append(c.undo, alias, dir)
	return alias
}

// redirect has every file that the scenario writes land in the folder outputs.
// SUMO puts the output prefix between a file's folder and its name, so the
// prefix climbs to the root, where spare ".." do no harm, and descends again.
func (c *sumoCommand) redirect(outputs string, o *SUMOOptions) {
	const deepest = 40 // folders above a scenario's file
	volume := filepath.VolumeName(outputs)
	if input, _ := filepath.Abs(cmp.Or(o.Config, o.Net)); !strings.EqualFold(filepath.VolumeName(input), volume) {
		o.Note("the scenario is on another drive than the output folder, so SUMO writes the scenario's own outputs where it names them")
		return
	}
	target := c.folder(outputs + string(filepath.Separator))
	prefix := strings.Repeat("../", deepest) + filepath.ToSlash(target[len(volume)+1:])
	if !c.prefer(prefix, "--output-prefix") {
		return
	}
	const guiLog = "sumo-gui-errors.log"
	if o.GUI && c.prefer(guiLog, "--error-log") {
		c.guiLog = filepath.Join(outputs, guiLog)
	}
	c.undo = append(c.undo, prefix, "")
}

func (c *sumoCommand) close() {
	for _, f := range c.folders {
		_ = f.Close()
	}
}
