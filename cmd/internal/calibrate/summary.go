package calibrate

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

const (
	summaryFile   = "calibration.json"
	summaryFormat = 1
)

// Summary is calibration.json.
type Summary struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	Log     string `json:"log"`

	HeldOut  HeldOut `json:"held_out"`
	JudgedTo float64 `json:"judged_to_m"`
	// Split is what the halves take every second of, and Uncalibrated what the fit is compared with.
	Split        string `json:"split"`
	Uncalibrated string `json:"uncalibrated"`
	Model        string `json:"model"`

	Channel      Channel    `json:"hearing"`      // fitted to the whole log
	Covered      [2]float64 `json:"calibrated_m"` // the distances over which the fit holds
	Undetermined []string   `json:"undetermined"`
	Notes        []string   `json:"notes"`

	Links      int `json:"links"`
	Packets    int `json:"packets"`
	Received   int `json:"received"`
	OutOfSight int `json:"out_of_sight"`

	Rings  []Ring  `json:"rings"` // of both halves together
	Halves [2]Half `json:"halves"`
}

// HeldOut is the errors on packets that the fit has not seen.
type HeldOut struct {
	Calibrated   Errors `json:"calibrated"`
	Uncalibrated Errors `json:"uncalibrated"`
	// BetweenHalves holds one half's measurements against the other's. A fit can hardly do much better.
	BetweenHalves Errors `json:"between_halves"`
}

// Half is one half of the log, with the channel that was fitted to the other.
type Half struct {
	Channel Channel `json:"hearing"`
	Rings   []Ring  `json:"rings"`
}

// Ring is the packets within two distances, as measured and as replayed.
type Ring struct {
	From         float64  `json:"from_m"`
	To           float64  `json:"to_m"`
	Packets      int      `json:"packets"`
	Measured     Measures `json:"measured"`
	Calibrated   Measures `json:"calibrated"`
	Uncalibrated Measures `json:"uncalibrated"`
}

// Channel is the keys of [hearing] that a fit sets. One that its laws do not read is 0, and left out.
type Channel struct {
	PathLoss      string     `json:"path_loss"`
	Power         float64    `json:"power_dbm"`
	Exponent      float64    `json:"exponent"`
	Break         float64    `json:"break_m,omitzero"`
	FarExponent   float64    `json:"far_exponent,omitzero"`
	Threshold     float64    `json:"threshold_dbm"`
	Shadowing     [2]float64 `json:"shadowing_db"`
	Decorrelation [2]float64 `json:"shadowing_m"`
	Fading        string     `json:"fading"`
	FadingSigma   float64    `json:"fading_db,omitzero"`
	NakagamiM     float64    `json:"nakagami_m,omitzero"`
	WallLoss      float64    `json:"wall_db,omitzero"`
	DepthLoss     float64    `json:"inside_db_per_m,omitzero"`
}

func channelOf(s settings.Settings) Channel {
	h := &s.Hearing
	c := Channel{
		PathLoss: h.PathLoss, Power: h.Power, Exponent: h.Exponent, Threshold: h.Threshold,
		Shadowing: h.Shadowing, Decorrelation: h.Decorrelation, Fading: h.Fading,
	}
	if h.PathLoss == string(propagation.TwoSlope) {
		c.Break, c.FarExponent = h.Break, h.FarExponent
	}
	if h.Fading == string(propagation.Nakagami) {
		c.NakagamiM = h.NakagamiM
	} else {
		c.FadingSigma = h.FadingDeviation
	}
	if h.Buildings != "" {
		c.WallLoss, c.DepthLoss = h.WallLoss, h.DepthLoss
	}
	return c
}

// Names lists what a calibration's folder holds.
func Names() []string {
	return []string{runfolder.SettingsFile, summaryFile, runfolder.ReportFile, runfolder.FiguresDir}
}

// Write puts the settings and the summary into a folder.
func (s *Summary) Write(dir string, fitted settings.Settings) error {
	if err := outdir.WriteFile(filepath.Join(dir, runfolder.SettingsFile), []byte(fitted.TOML())); err != nil {
		return err
	}
	return outdir.WriteJSON(filepath.Join(dir, summaryFile), s)
}

// IsFolder reports whether dir holds a calibration.
func IsFolder(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, summaryFile))
	return err == nil
}

// headline gives the held-out error.
func (s *Summary) headline() string {
	calibrated, uncalibrated := s.HeldOut.Calibrated, s.HeldOut.Uncalibrated
	return fmt.Sprintf("On %s that the fit has not seen, the PDR is %s points off and awareness %s, on average to %g m. With %s, they are %s and %s off.",
		s.Split, format.Fixed(calibrated.PDR, 1), format.Fixed(calibrated.Awareness, 1), s.JudgedTo,
		s.Uncalibrated, format.Fixed(uncalibrated.PDR, 1), format.Fixed(uncalibrated.Awareness, 1))
}

// context sets the held-out error against the log's own noise, and gives the fit's range.
func (s *Summary) context() string {
	holds := fmt.Sprintf("The fit holds from %g to %g m.", s.Covered[0], s.Covered[1])
	if between := s.HeldOut.BetweenHalves.PDR; !math.IsNaN(float64(between)) {
		return fmt.Sprintf("The measured PDR of the log's two halves differs by %s points. %s", format.Fixed(between, 1), holds)
	}
	return holds
}

// doubt says why the fit should not be trusted, if its held-out error gives a reason.
func (s *Summary) doubt() string {
	const large = 10 // points
	switch e := s.HeldOut.Calibrated; {
	case math.IsNaN(float64(e.PDR)):
		return "the log has too few packets at any one distance to judge the fit"
	case e.PDR > large || e.Awareness > large:
		return fmt.Sprintf("the fit is over %d points off on the packets that it has not seen; measure more links, or fit unlike radios and roads apart",
			large)
	case e.PDR > s.HeldOut.Uncalibrated.PDR+1:
		return "the fit predicts the PDR less well than " + s.Uncalibrated + " does; the log may be too short to improve on that"
	}
	return ""
}

// Text is the summary for a terminal.
func (s *Summary) Text() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s\n%s\n\n%s\nWhat the log cannot determine:\n", s.headline(), s.context(), format.Table(s.channelTable()))
	for _, open := range s.Undetermined {
		fmt.Fprintf(&out, "- %s\n", open)
	}
	return out.String()
}

// channelTable has a row for each key, with the fits to the whole log and to each half.
// Where those differ much, the log determines the key poorly.
func (s *Summary) channelTable() [][]string {
	table := [][]string{{"[hearing]", "whole log", "first half", "second half"}}
	channels := [3]*Channel{&s.Channel, &s.Halves[1].Channel, &s.Halves[0].Channel}
	add := func(key string, text func(*Channel) string) {
		row := []string{key, text(channels[0]), text(channels[1]), text(channels[2])}
		if slices.ContainsFunc(row[1:], func(cell string) bool { return cell != format.Undefined }) {
			table = append(table, row)
		}
	}
	number := func(v float64) string {
		if v == 0 {
			return format.Undefined
		}
		return format.Significant(v, 3)
	}
	bySight := func(v [2]float64) string {
		if v[0] == v[1] {
			return number(v[0])
		}
		return number(v[0]) + ", " + number(v[1])
	}
	add("path_loss", func(c *Channel) string { return c.PathLoss })
	add("power_dbm", func(c *Channel) string { return format.Fixed(c.Power, 1) })
	add("exponent", func(c *Channel) string { return number(c.Exponent) })
	add("break_m", func(c *Channel) string { return number(c.Break) })
	add("far_exponent", func(c *Channel) string { return number(c.FarExponent) })
	add("wall_db", func(c *Channel) string { return number(c.WallLoss) })
	add("inside_db_per_m", func(c *Channel) string { return number(c.DepthLoss) })
	add("threshold_dbm", func(c *Channel) string { return format.Fixed(c.Threshold, 1) })
	add("shadowing_db", func(c *Channel) string { return bySight(c.Shadowing) })
	add("shadowing_m", func(c *Channel) string { return bySight(c.Decorrelation) })
	add("fading", func(c *Channel) string { return c.Fading })
	add("fading_db", func(c *Channel) string { return number(c.FadingSigma) })
	add("nakagami_m", func(c *Channel) string { return number(c.NakagamiM) })
	return table
}
