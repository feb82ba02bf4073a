package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/internal/sumoversion"
	"github.com/crosstalk-sim/crosstalk/internal/textfile"
)

// warn adds to the movement's warnings, and logs the message.
func (m *Movement) warn(message string) {
	m.Warnings = append(m.Warnings, message)
	m.log.Warn().Msg(message)
}

// sumoWarnings returns what receives the warnings of a movement's SUMO.
func (st *Study) sumoWarnings(m *Movement) func(string) {
	if st.Platoons == nil {
		return m.warn
	}
	return func(message string) {
		// The paper's signal plan has no yellow, and is not the user's to mend.
		if st.Scenario != nil || !strings.Contains(message, "Missing yellow phase") {
			m.warn("under mobility " + st.Settings.Mobility + ", " + message) // A comparison has several.
		}
	}
}

// watchVehicles asks a scenario's SUMO for what decides who has a radio.
func (st *Study) watchVehicles(sumo *bridge.SUMO) {
	sumo.WatchTypes()
	if len(st.Settings.Radio.Equipped) > 0 || st.Settings.HasStations() {
		sumo.WatchClasses()
	}
	if st.Settings.Hearing.Blocks() {
		sumo.WatchBodies()
	}
	if !st.Settings.Radio.Parked {
		sumo.WatchParking()
	}
	if pick := st.persons(); pick != nil {
		sumo.WatchPersons(pick)
	}
}

// followTraffic makes the source of a SUMO that drives its own vehicles.
func (st *Study) followTraffic(m *Movement) {
	s, own := st.Settings, m.SUMO.Step()
	st.watchVehicles(m.SUMO)
	interpolate, duration := s.SUMO.KeepStep && own != s.Step, s.Duration
	if interpolate && duration > 0 { // The last frame may lie between two of SUMO's steps.
		duration = math.Ceil((duration-timeTolerance)/own) * own
	}
	traffic := bridge.NewTraffic(m.SUMO, duration)
	m.Source, m.Frames = traffic, traffic.Frames()
	if st.Publish {
		m.Source = traffic.Publish()
		if st.Settings.Area.Radius > 0 {
			m.warn("with --publish the results also hold the radios outside the area that one inside it hears")
		}
	} else if !s.Radio.Parked && st.Connect == "" { // Other clients should not get ahead of the results.
		m.Source = &parkedFromStart{Source: traffic}
	}
	switch {
	case interpolate:
		st.Log.Info().Msgf("SUMO keeps its step of %g s, and positions are interpolated to step_s = %g s", own, s.Step)
		if m.Frames > 0 {
			m.Frames = int((cmp.Or(s.Duration, float64(m.Frames-1)*own)+timeTolerance)/s.Step) + 1
		}
		m.Source = &interpolated{Source: m.Source, step: s.Step, frames: m.Frames}
	case own != s.Step:
		m.Step = own
		m.warn(fmt.Sprintf("the joined SUMO steps by %g s, which overrides step_s; sumo.keep_step = true interpolates to step_s", own))
	}
}

// notePlatoonStep warns that platoons override the scenario's own step.
func (st *Study) notePlatoonStep() {
	const sumoDefault = 1 // s
	s := st.Settings
	if s.Platoon.Background && st.Scenario != nil && len(st.Scenario.Routes) > 0 && cmp.Or(st.Scenario.Step, sumoDefault) != s.Step {
		st.note("the background traffic runs at step_s = %g s, not at the scenario's own step of %g s, which changes it", s.Step, cmp.Or(st.Scenario.Step, sumoDefault))
	}
	if s.SUMO.KeepStep {
		st.note("sumo.keep_step has no effect, since platoons always move at step_s")
	}
}

var networkVersion = regexp.MustCompile(`<net\s[^>]*?\bversion=["']([^"']*)`)

// explainNewerNetwork adds the cause to the error of a SUMO that could not load a
// network from a later release.
func (st *Study) explainNewerNetwork(ctx context.Context, err error) error {
	if !errors.Is(err, bridge.ErrSUMOLoad) || st.Scenario == nil {
		return err
	}
	binary, _ := bridge.FindSUMO(st.Settings.SUMO.Binary, st.GUI)
	says, _ := sumoversion.Ask(ctx, binary)
	if have, need := sumoversion.Parse(says), formatVersion(st.Scenario.Net); have.Before(need) {
		return fmt.Errorf("%w; the network is newer than this SUMO: %s has the format of SUMO %s, and this is SUMO %s; "+
			"install a newer SUMO (pip install eclipse-sumo), or make the network with this one's netconvert", err, st.Scenario.Net, need, have)
	}
	return err
}

// formatVersion is the release that introduced a network's format, or unknown.
func formatVersion(net string) (v sumoversion.Version) {
	const head = 1 << 16 // bytes; a comment with netconvert's options comes first
	file, err := os.Open(net)
	if err != nil {
		return v
	}
	defer file.Close()
	text, err := textfile.Truncated(file, head)
	if err != nil {
		return v
	}
	start, _ := io.ReadAll(text)
	if m := networkVersion.FindSubmatch(start); m != nil {
		v = sumoversion.Parse(string(m[1]))
	}
	return v
}
