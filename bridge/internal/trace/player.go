package trace

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// Player steps through an opened trace.
type Player struct {
	ids        []string            // ascending
	types      []string            // indexed like ids; nil if the file has none
	parked     map[uint32][]period // by index in ids; times count from the first frame
	projection *geo.Projection
	start      micros
	step       float64 // µs
	frames     int
	speedHold  micros

	points       *spillList[point]
	segments     *spillList[segment]
	nextPoints   *reverseReader[point]
	nextSegments *reverseReader[segment]

	now      int32
	present  []segment // ascending by vehicle
	place    []int32   // each vehicle's index in present; check it, since it may be stale
	arrivals []segment
}

// describe takes over the vehicles' types and parking times. first is the file's time of the first frame.
func (p *Player) describe(t *table, rank []uint32, first micros) {
	if len(t.types) > 0 {
		p.types = make([]string, len(rank))
	}
	for vehicle, name := range t.types {
		p.types[rank[vehicle]] = name
	}
	p.parked = map[uint32][]period{}
	for vehicle, periods := range t.parked {
		for i := range periods {
			periods[i].from -= first
			periods[i].to -= first
		}
		p.parked[rank[vehicle]] = periods
	}
}

// begin prepares for the first frame. room is the most vehicles expected at once.
func (p *Player) begin(room int) {
	p.present, p.arrivals = make([]segment, 0, room), make([]segment, 0, room)
	p.now, p.place = -1, make([]int32, len(p.ids))
	p.nextPoints, p.nextSegments = p.points.reversed(), p.segments.reversed()
}

// Frames returns the number of frames.
func (p *Player) Frames() int { return p.frames }

// SpeedHold is the usual time in s between a vehicle's rows, if its speed is the mean
// from one row to the next. It is 0 if the file gives the speed at each row.
func (p *Player) SpeedHold() float64 { return p.speedHold.Seconds() }

// Vehicles returns the number of different ids.
func (p *Player) Vehicles() int { return len(p.ids) }

// Projection returns the map on which the positions lie, or nil if the file was in metres.
func (p *Player) Projection() *geo.Projection { return p.projection }

// Advance moves to the next frame, or returns io.EOF after the last.
func (p *Player) Advance() error {
	if int(p.now)+1 >= p.frames {
		return io.EOF
	}
	p.now++
	for q := p.nextPoints.peek(); q != nil && q.step == p.now; q = p.nextPoints.peek() {
		p.enter(&segment{vehicle: q.vehicle, first: q.step, last: q.step, x: q.x, y: q.y, speed: q.speed})
		p.nextPoints.drop()
	}
	for q := p.nextSegments.peek(); q != nil && q.first == p.now; q = p.nextSegments.peek() {
		p.enter(q)
		p.nextSegments.drop()
	}
	p.dropDeparted()
	p.admitArrivals()
	return cmp.Or(p.nextPoints.err, p.nextSegments.err)
}

func (p *Player) enter(q *segment) {
	if i := int(p.place[q.vehicle]); i < len(p.present) && p.present[i].vehicle == q.vehicle {
		old := &p.present[i]
		if math.IsNaN(q.speed) {
			q.speed = old.speed
		}
		*old = *q
		return
	}
	if math.IsNaN(q.speed) {
		q.speed = 0
	}
	p.arrivals = append(p.arrivals, *q)
}

func (p *Player) dropDeparted() {
	kept := 0
	for i := range p.present {
		if q := &p.present[i]; q.last >= p.now {
			if kept < i {
				p.put(kept, q)
			}
			kept++
		}
	}
	p.present = p.present[:kept]
}

// admitArrivals merges the arrivals into present. Merging from the back needs no second slice.
func (p *Player) admitArrivals() {
	slices.SortFunc(p.arrivals, func(a, b segment) int { return cmp.Compare(a.vehicle, b.vehicle) })
	old := len(p.present) - 1
	p.present = append(p.present, p.arrivals...)
	for i := len(p.arrivals) - 1; i >= 0; i-- {
		for ; old >= 0 && p.present[old].vehicle > p.arrivals[i].vehicle; old-- {
			p.put(old+i+1, &p.present[old])
		}
		p.put(old+i+1, &p.arrivals[i])
	}
	p.arrivals = p.arrivals[:0]
}

func (p *Player) put(i int, q *segment) { p.place[q.vehicle], p.present[i] = int32(i), *q }

// Time returns the frame's label in seconds: the float nearest to a whole
// number of microseconds.
func (p *Player) Time() float64 {
	return (p.start + micros(math.Round(float64(p.now)*p.step))).Seconds()
}

// Len returns the number of vehicles in the frame.
func (p *Player) Len() int { return len(p.present) }

// Vehicle returns the i-th vehicle of the frame, in ascending order of ids.
func (p *Player) Vehicle(i int) (id string, x, y, speed float64) {
	q := &p.present[i]
	n := float64(p.now - q.first)
	return p.ids[q.vehicle], q.x + n*q.dx, q.y + n*q.dy, q.speed + n*q.dSpeed
}

// Kind returns the type of the frame's i-th vehicle, or "", and whether it is known to be parked.
func (p *Player) Kind(i int) (vehicleType string, parked bool) {
	vehicle := p.present[i].vehicle
	if p.types != nil {
		vehicleType = p.types[vehicle]
	}
	if len(p.parked) == 0 {
		return vehicleType, false
	}
	now := micros(math.Round(float64(p.now) * p.step))
	return vehicleType, slices.ContainsFunc(p.parked[vehicle], func(q period) bool { return q.from <= now && now <= q.to })
}

// Parked returns the number of vehicles that are known to park at some time.
func (p *Player) Parked() int { return len(p.parked) }

// Close frees the scratch files. No frame follows.
func (p *Player) Close() {
	p.points.close()
	p.segments.close()
	p.now = int32(p.frames)
}
