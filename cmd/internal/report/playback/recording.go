package playback

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
)

// Recording is one run as the map plays it.
type Recording struct {
	Label string   // in the map's list of runs
	Notes []string // what is drawn, and what was left out

	credit              string
	samples, background string // packed
}

// samples is the Samples of data.js. Lengths are in cm from the focus, and a sample's
// numbers are differences from the same vehicle's last, which pack well.
type samples struct {
	Watched   string             `json:"watched"`
	Opens     *float64           `json:"opens"` // the time to show at first, if one matters most
	PDRName   string             `json:"pdrName"`
	NoPDR     string             `json:"noPDR"`
	RoughGaps bool               `json:"roughGaps"`
	Rates     runfolder.PerClass `json:"rates"`
	Sidelink  bool               `json:"sidelink,omitempty"`
	Range     float64            `json:"range"`  // m; 0 unless the rule is a disk
	Area      float64            `json:"area"`   // its radius in m, or 0
	Extent    float64            `json:"extent"` // m from the focus to show at first; 0 for all vehicles
	Roadside  int                `json:"roadside"`
	Spacing   float64            `json:"spacing"`
	Names     []string           `json:"names"`
	Times     []float64          `json:"times"`
	Counts    []int              `json:"counts"`
	Lights    []string           `json:"lights"` // for each frame, an aspect for each light
	Who       []int64            `json:"who"`    // indexes into Names, as differences within a frame
	Columns   [columns][]int64   `json:"columns"`
	Crashes   []crash            `json:"crashes"`
	Strings   [][]int            `json:"strings"` // see addStrings
	Follows   bool               `json:"follows"` // the view goes with the platoon
	Links     []int32            `json:"links"`
	Channel   *coverage          `json:"channel"` // nil on a disk
}

// columns is x, y, speed in dm/s, neighbours, the gap, and four PDRs in thousandths. In the
// last seven, −1 is undefined.
const columns = 9

// platoonExtent shows the queues at a junction, in m.
const platoonExtent = 130

// Finish ends the recording. The map opens on the watched vehicle, and at the
// given time unless that is nil. Finish returns nil if there were no rows.
func (rec *Recorder) Finish(label, watched string, opens *float64) (_ *Recording, err error) {
	if rec.open != nil {
		if err := rec.closeFrame(); err != nil {
			return nil, err
		}
	}
	if len(rec.frames) == 0 {
		return nil, nil
	}
	s := rec.run.Settings
	r := &samples{Watched: watched, Opens: opens, Rates: rec.run.Rates(), Sidelink: s.OnSidelink(), Area: s.Area.Radius, Roadside: s.Radio.Units(), Spacing: rec.step * float64(rec.stride)}
	if s.Hearing.OnDisk() {
		r.Range = s.Radio.Range
	} else if r.Channel, err = newCoverage(s.Propagation(), s.BeaconAirtime()); err != nil {
		return nil, err
	}
	r.Extent = 1.1 * r.Area
	if r.Area == 0 && len(rec.scene.Paths) > 0 {
		r.Extent = platoonExtent
	}
	r.Crashes, r.Follows = rec.crashes(), s.Straight() && r.Area == 0
	r.PDRName, r.NoPDR = rec.pdrWords()
	if r.RoughGaps, err = rec.addGaps(); err != nil {
		return nil, err
	}
	rec.addSamples(r)
	drawn := rec.background()
	recording := &Recording{Notes: rec.notes(drawn), Label: label, credit: rec.run.Summary.Credit}
	err = errors.Join(rec.addLights(r, drawn.lights), rec.addStrings(r))
	if err == nil {
		recording.samples, err = pack(r)
	}
	if err == nil {
		recording.background, err = pack(drawn)
	}
	return recording, err
}

func (rec *Recorder) addSamples(r *samples) {
	index := map[string]int64{}
	var last [][columns]int64
	for k := range r.Columns {
		r.Columns[k] = make([]int64, 0, rec.cost) // at least the samples
	}
	for _, f := range rec.frames {
		r.Times, r.Counts, r.Links = append(r.Times, f.time), append(r.Counts, len(f.vehicles)), append(r.Links, f.links...)
		before := int64(0)
		for _, s := range f.vehicles {
			who, known := index[s.id]
			if !known {
				who = int64(len(last))
				index[s.id], r.Names, last = who, append(r.Names, s.id), append(last, [columns]int64{})
			}
			r.Who, before = append(r.Who, who-before), who
			for k, v := range [columns]float64{
				100 * (s.x - rec.focus[0]), 100 * (s.y - rec.focus[1]), 10 * s.speed, s.neighbors, 100 * s.gap,
				1e3 * s.pdr[0], 1e3 * s.pdr[1], 1e3 * s.pdr[2], 1e3 * s.pdr[3],
			} {
				now := int64(-1)
				if !math.IsNaN(v) {
					now = int64(math.Round(v))
				}
				r.Columns[k], last[who][k] = append(r.Columns[k], now-last[who][k]), now
			}
		}
	}
}

// addLights notes what each light shows in each frame.
func (rec *Recorder) addLights(r *samples, lights []runfolder.Light) error {
	states := map[string]string{}
	until := func(time float64) {
		for len(r.Lights) < len(r.Times) && r.Times[len(r.Lights)] < time {
			shown := make([]byte, len(lights))
			for k, l := range lights {
				shown[k] = Aspect(states[l.Signal], l.Links)
			}
			r.Lights = append(r.Lights, string(shown))
		}
	}
	err := rec.run.Lights(func(change *runfolder.LightChange) error {
		until(change.Time)
		states[change.Signal] = change.State
		return nil
	})
	until(math.Inf(1))
	return err
}

// Aspect is the most permissive of some links of a signal in SUMO's letters: 'g',
// 'y', 'r', or 'o' for a light that is off.
func Aspect(state string, links []int) byte {
	for _, letters := range []string{"gGs", "yY", "ru"} {
		for _, link := range links {
			if link >= 0 && link < len(state) && strings.IndexByte(letters, state[link]) >= 0 {
				return letters[0]
			}
		}
	}
	return 'o'
}

func (rec *Recorder) notes(drawn *background) (notes []string) {
	note := func(when bool, format string, args ...any) {
		if when {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	summary, disk := &rec.run.Summary, rec.run.Settings.Hearing.OnDisk()
	note(summary.Buildings > 0 && disk, "Buildings loaded: %d. They are only drawn; with --channel urban or hearing.rule = budget they weaken links.", summary.Buildings)
	note(!disk, "Buildings loaded: %d. Neighbours are the radios at which the mean power reaches the threshold, which is within %.0f m in the open.", summary.Buildings, rec.rule.Reach())
	note(!disk, "The blue tint is the chance that the picked vehicle's frame is received while nobody else sends, as a mean over any shadowing and fading.")
	note(!disk && rec.run.Settings.Hearing.Shadowing != [2]float64{}, "The map draws neighbours without shadowing, so they differ a little from the run's.")
	note(!disk && rec.run.Settings.HasStations(), "The map draws neighbours and the tint as if all radios had hearing.power_dbm and a car's antenna, with no vehicle in the way. The colours are the run's own.")
	note(summary.PDRsDiffer(), "A vehicle's colour leaves out the radios that cannot hear it. It is that of 0 if there are some in range and none hears it.")
	note(len(rec.scene.Buildings) == 0 && summary.Buildings > 0 && !disk, "The folder has lost its buildings, so the map shows more links than the run had.")
	note(len(rec.scene.Lanes) == 0, "The run has no roads to draw.")
	note(rec.stride > 1, "To keep the page small, the map shows one moment in every %.6g s.", rec.step*float64(rec.stride))
	note(rec.cropped, "To keep the page small, the map shows only the %d vehicles nearest to %.0f, %.0f.", maxVehicles, rec.focus[0], rec.focus[1])
	note(drawn.cropped > 0, "To keep the page small, roads and buildings end %.0f m from %.0f, %.0f.", drawn.cropped, rec.focus[0], rec.focus[1])
	note(rec.cropped || rec.run.Settings.Area.Radius > 0, "Vehicles that are not shown still count as neighbours, and are missing from the hidden ones.")
	note(rec.recent != nil, "Colours pool each vehicle's packets of the last %d s.", poolingTime)
	return notes
}

// pack returns JSON, gzipped, in base 64. No name in it can then end a script.
func pack[T samples | background](value *T) (string, error) {
	var packed bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&packed, 2) // fails only for an unknown level
	err := errors.Join(json.NewEncoder(zip).Encode(value), zip.Close())
	return base64.StdEncoding.EncodeToString(packed.Bytes()), err
}
