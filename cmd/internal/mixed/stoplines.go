package mixed

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/traci"
)

const (
	// A vehicle has queued if it was slower than queueSpeed, in m/s, within the
	// last queueReach metres before the line. The speed is that of SUMO's jams.
	queueSpeed = 5 / 3.6
	queueReach = 300
	// startingVehicles is how many of a queue are left out of its saturation flow,
	// as in the Highway Capacity Manual, since they lose time in starting.
	startingVehicles = 4
)

// stopLines counts every vehicle that passes a light.
type stopLines struct {
	lights    map[string]*light
	lanes     map[string]*lane
	redLights int
	counting  bool // greens; red lights always count
}

type light struct {
	state, before string    // in this frame and the last
	greenFrom     []float64 // by link: when its last green began, s
	lanes         []*lane   // by link
}

// lane is one that ends at a light.
type lane struct {
	edge   string
	greens []green
}

// green is a lane's traffic from the start of one green to the next.
type green struct {
	start       float64
	vehicles    int
	first, last float64 // when they passed, s
	// queued is how many in a row from the first had queued, and saturatedTime
	// what those after startingVehicles took.
	queued        int
	saturatedTime float64
}

func (l *stopLines) load(ctx context.Context, client *traci.Client) error {
	ids, err := traci.DomainTrafficLight.IDs().Get(ctx, client, "")
	if err != nil {
		return err
	}
	var b traci.Batch
	links := make([][][]traci.ControlledLink, len(ids))
	for k, id := range ids {
		traci.TrafficLight.Links.QueueGet(&b, id, &links[k])
	}
	err = client.Do(ctx, &b)
	l.lights, l.lanes = map[string]*light{}, map[string]*lane{}
	for k, id := range ids {
		signal := &light{greenFrom: make([]float64, len(links[k])), lanes: make([]*lane, len(links[k]))}
		for index, shared := range links[k] {
			if len(shared) == 0 {
				continue
			}
			from := shared[0].From
			if l.lanes[from] == nil {
				l.lanes[from] = &lane{edge: from[:max(0, strings.LastIndexByte(from, '_'))]} // SUMO names a lane EDGE_INDEX.
			}
			signal.lanes[index] = l.lanes[from]
		}
		l.lights[id] = signal
	}
	return err
}

// shows tells whether a link of a state has one of the letters.
func shows(state string, link int, letters string) bool {
	return link < len(state) && strings.IndexByte(letters, state[link]) >= 0
}

// show takes in the lights of a frame.
func (l *stopLines) show(signals []bridge.Signal, time float64) {
	for _, signal := range signals {
		light := l.lights[signal.ID]
		light.before, light.state = light.state, signal.State
		if light.before == light.state {
			continue
		}
		for link := range light.greenFrom {
			if shows(light.state, link, "Gg") && !shows(light.before, link, "Gg") {
				light.greenFrom[link] = time
			}
		}
	}
}

// approach is a vehicle's way to the lights on its route.
type approach struct {
	ahead    []traci.UpcomingLight // as SUMO last listed them
	listedAt float64               // the odometer then
	slowAt   float64               // and when it last queued, if it has since the last light
	slow     bool

	answer []traci.UpcomingLight
	asked  bool
}

// askLights asks for the lights ahead at each step within a margin of the next,
// since a lane change alters the link; and now and then before, since the route may change.
func (v *vehicle) askLights(b *traci.Batch, step float64) {
	const margin, farthest = 2, 100 // m
	a := &v.approach
	unchanged := float64(farthest)
	if len(a.ahead) > 0 {
		unchanged = min(farthest, a.ahead[0].Distance-margin-v.Speed*step)
	}
	a.asked = !v.driven || v.odometer > a.listedAt+max(0, unchanged)
	if a.asked {
		traci.Vehicle.NextLights.QueueGet(b, v.ID, &a.answer)
	}
}

// observe counts the lights that a vehicle passed in the last step.
func (l *stopLines) observe(v *vehicle, time, step float64) {
	// Under ballistic updates the odometer falls short, by this many metres and more while braking.
	const odometerError = 0.5
	a := &v.approach
	if v.Speed < queueSpeed {
		a.slow, a.slowAt = true, v.odometer
	}
	if !v.driven && !a.asked { // A teleport of one step, which was not known when SUMO was asked.
		a.ahead, a.listedAt = nil, math.Inf(-1)
	}
	if !a.asked {
		return
	}
	for _, line := range a.ahead {
		beyond := v.odometer - a.listedAt - line.Distance
		if !v.driven || beyond < -odometerError-max(0, -v.accel)*step*step || l.isAhead(line, a.answer) {
			break
		}
		at := time - max(0, beyond)/max(v.Speed, queueSpeed)
		l.pass(line, at, a.slow && v.odometer-a.slowAt < queueReach)
		a.slow = false
	}
	a.ahead, a.listedAt = a.answer, v.odometer
}

// laneOf returns the lane that ends at a line, or nil.
func (l *stopLines) laneOf(line traci.UpcomingLight) *lane {
	if light := l.lights[line.ID]; light != nil && line.Link >= 0 && line.Link < len(light.lanes) {
		return light.lanes[line.Link]
	}
	return nil
}

// isAhead tells whether a vehicle has still to pass a line, or the one on a lane
// beside it. Its odometer cannot tell, since SUMO's distances leave out the
// junctions on the way.
func (l *stopLines) isAhead(line traci.UpcomingLight, ahead []traci.UpcomingLight) bool {
	const nextRound = 100 // m; further on, the route comes to the same line again
	own := l.laneOf(line)
	return own != nil && slices.ContainsFunc(ahead, func(next traci.UpcomingLight) bool {
		lane := l.laneOf(next)
		return lane != nil && lane.edge == own.edge && next.Distance < nextRound
	})
}

func (l *stopLines) pass(line traci.UpcomingLight, time float64, queued bool) {
	light, lane := l.lights[line.ID], l.laneOf(line)
	if lane == nil {
		return
	}
	// A light that changes within the step gets the benefit of the doubt.
	if shows(light.before, line.Link, "ru") && shows(light.state, line.Link, "ru") {
		l.redLights++
	}
	if !l.counting {
		return
	}
	start := light.greenFrom[line.Link]
	if n := len(lane.greens); n == 0 || start > lane.greens[n-1].last {
		lane.greens = append(lane.greens, green{start: start, first: time, last: time})
	}
	g := &lane.greens[len(lane.greens)-1]
	if queued && g.queued == g.vehicles {
		g.queued++
		if g.queued > startingVehicles {
			g.saturatedTime += time - g.last
		}
	}
	g.vehicles, g.last = g.vehicles+1, time
}
