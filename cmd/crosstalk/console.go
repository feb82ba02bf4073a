package main

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// console is standard error: the log, and on a terminal a progress bar below it.
type console struct {
	Log  zerolog.Logger
	Unit string // what Progress counts

	file   *os.File
	format string
	quiet  bool
	filter *warningFilter // nil for a log in JSON, which has every warning

	mutex   sync.Mutex
	showBar bool
	bar     *progressbar.ProgressBar

	// progress lets one Progress at a time use what follows. Those log, which takes mutex.
	progress sync.Mutex
	size     *sizeWatch // nil unless a folder is being filled step by step
	// Without a bar, progress goes to the log: the last moment that was logged, or the first.
	logged     time.Time
	loggedDone int
	logAfter   time.Duration
}

// WatchSize warns, from now on, if the results in dir grow large.
func (c *console) WatchSize(dir string) { c.size = &sizeWatch{log: c.Log, dir: dir} }

func newConsole(file *os.File) *console { return &console{Unit: "steps", file: file} }

func (c *console) addFlags(root *cobra.Command) {
	root.PersistentFlags().StringVar(&c.format, "log-format", "text", "the log's format: text or json")
	root.PersistentFlags().BoolVarP(&c.quiet, "quiet", "q", false, "log warnings only, and show no progress")
}

func (c *console) open() error {
	terminal := term.IsTerminal(int(c.file.Fd()))
	switch c.format {
	case "json":
		c.Log = zerolog.New(c)
	case "text":
		text := zerolog.ConsoleWriter{Out: c, NoColor: !terminal || os.Getenv("NO_COLOR") != "", TimeFormat: time.TimeOnly}
		c.filter = &warningFilter{Writer: text}
		c.Log = zerolog.New(c.filter)
		c.showBar = terminal && !c.quiet
	default:
		return fmt.Errorf("--log-format must be text or json, not %q", c.format)
	}
	c.Log = c.Log.With().Timestamp().Logger().Level(zerolog.InfoLevel)
	if c.quiet {
		c.Log = c.Log.Level(zerolog.WarnLevel)
	}
	if c.filter != nil {
		c.filter.log = c.Log.Output(c.filter.Writer)
	}
	return nil
}

// Write puts a line of the log where the bar was; the next Progress redraws it.
func (c *console) Write(line []byte) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	return c.file.Write(line)
}

// Progress shows that done of total units are done; a total of 0 is unknown.
// It is safe for concurrent use.
func (c *console) Progress(done, total int) {
	c.progress.Lock()
	defer c.progress.Unlock()
	if c.size != nil {
		c.size.look(done, total)
	}
	if !c.showBar {
		c.logProgress(time.Now(), done, total)
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if total == 0 {
		total = -1
	}
	if c.bar == nil {
		c.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(c.file), progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetDescription(c.Unit), progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(true),
			progressbar.OptionClearOnFinish(), progressbar.OptionSetSpinnerChangeInterval(0))
	} else if total > 0 && total != c.bar.GetMax() {
		c.bar.ChangeMax(total)
	}
	_ = c.bar.Set(done) // a bar that cannot be drawn is no reason to stop
}

// logProgress writes a line after 10 s and then once a minute. The time left is at
// the pace since the last line, because traffic builds up.
func (c *console) logProgress(now time.Time, done, total int) {
	if c.logged.IsZero() {
		c.logged, c.loggedDone, c.logAfter = now, done, 10*time.Second
	}
	passed := now.Sub(c.logged)
	if passed < c.logAfter || done <= c.loggedDone {
		return
	}
	left := time.Duration(float64(passed) * float64(total-done) / float64(done-c.loggedDone))
	if total == 0 {
		c.Log.Info().Msgf("%s %s done; the traffic decides when the run ends", format.Grouped(done), c.Unit)
	} else if left >= time.Second {
		c.Log.Info().Msgf("%s of %s %s done; about %s left", format.Grouped(done), format.Grouped(total), c.Unit, left.Round(time.Second))
	}
	c.logged, c.loggedDone, c.logAfter = now, done, time.Minute
}

// EndProgress removes the bar and logs the warnings that were kept back, before results are printed.
func (c *console) EndProgress() {
	c.removeBar()
	c.filter.flush()
}

func (c *console) removeBar() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
		c.bar = nil
	}
}

// close prints the error that ended the command, if any.
func (c *console) close(err error) {
	c.EndProgress()
	switch {
	case err == nil:
	case c.format == "json":
		log := zerolog.New(c).With().Timestamp().Logger()
		log.Error().Msg(err.Error())
	default:
		fmt.Fprintln(c.file, "crosstalk:", err)
	}
}
