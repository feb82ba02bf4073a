package study

import (
	"cmp"
	"context"
	"slices"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

// light is a signal whose state is known in advance for each time of the run.
type light struct {
	signal string
	state  func(time float64) string
}

// signalLink is one letter of a signal's state.
type signalLink struct {
	signal string
	index  int
}

// lightRecorder is the sink that writes lights.csv. Where SUMO reports a
// signal, its state takes the place of the computed one.
type lightRecorder struct {
	folder   *runfolder.Writer
	computed []light
	links    map[string]signalLink // for the light of each path, the link that SUMO's drivers obey
	shown    map[string]string
}

// recordScene writes the map, if there is one, and returns the sink for its
// lights. SUMO is asked for them wherever it drives vehicles that obey them.
func (st *Study) recordScene(ctx context.Context, moving *Movement, folder *runfolder.Writer) (sink bridge.Sink, err error) {
	r := &lightRecorder{folder: folder, links: map[string]signalLink{}, shown: map[string]string{}}
	var scene *runfolder.Scene
	if st.Scenario != nil || st.Platoons != nil || len(st.buildings) > 0 {
		if scene, r.computed, err = st.scene(); err == nil {
			err = folder.WriteScene(scene)
		}
		if err != nil {
			return nil, err
		}
	}
	drives := st.Settings.Mobility == string(bridge.MobilitySUMO) && moving.controlled == nil // Under a control law, leaders are replayed.
	// The paper's intersection has no signals but those of its paths, whose plan is also SUMO's program.
	if moving.SUMO == nil || !drives && !st.Settings.Platoon.Background || st.Platoons != nil && st.Scenario == nil {
		return r, nil
	}
	if drives && st.Platoons != nil {
		for k, path := range st.Platoons.Paths {
			r.links[scene.Paths[k].Signal] = st.mainLink(path)
		}
	}
	return r, moving.SUMO.WatchSignals(ctx, st.switchesUnannounced)
}

// switchesUnannounced reports whether a signal can change at other times than
// those that its running program announces: by a script, by the user of a window,
// by a time-of-day plan, or by a file that only sumo.args names.
func (st *Study) switchesUnannounced(signal string) bool {
	_, loadsFiles := filesIn(st.Settings.SUMO.Args, additionalOptions)
	if st.Connect != "" || st.GUI || loadsFiles {
		return true
	}
	net, _ := st.Scenario.Network() // Open has read it.
	return !net.KeepsProgram(signal)
}

// mainLink is the link by which a path crosses the platoons' junction.
func (st *Study) mainLink(path *mobility.Path) signalLink {
	net, _ := st.Scenario.Network() // Open has read it.
	crossing := path.Crossings[path.Main]
	if from := net.Lane(path.Lanes[crossing.First-1].ID); from != nil {
		for _, c := range from.Out {
			if c.To.ID == path.Lanes[crossing.Last+1].ID && c.LinkIndex >= 0 {
				return signalLink{c.Signal, c.LinkIndex}
			}
		}
	}
	return signalLink{}
}

func (r *lightRecorder) Write(s *bridge.Step) error {
	reported := func(id string) (state string, found bool) {
		k, found := slices.BinarySearchFunc(s.Signals, id, func(signal bridge.Signal, id string) int { return cmp.Compare(signal.ID, id) })
		if found {
			state = s.Signals[k].State
		}
		return state, found
	}
	for _, signal := range s.Signals {
		if err := r.record(s.Time, signal.ID, signal.State); err != nil {
			return err
		}
	}
	for _, l := range r.computed {
		if _, found := reported(l.signal); found {
			continue
		}
		link := r.links[l.signal]
		state, _ := reported(link.signal)
		if link.index < len(state) {
			state = state[link.index : link.index+1]
		} else {
			state = l.state(s.Time)
		}
		if err := r.record(s.Time, l.signal, state); err != nil {
			return err
		}
	}
	return nil
}

func (r *lightRecorder) record(time float64, signal, state string) error {
	if state == r.shown[signal] {
		return nil
	}
	r.shown[signal] = state
	return r.folder.WriteLight(runfolder.LightChange{Time: time, Signal: signal, State: state})
}
