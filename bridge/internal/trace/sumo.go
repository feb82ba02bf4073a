package trace

import (
	"fmt"
	"hash/maphash"
	"math"

	"github.com/crosstalk-sim/crosstalk/internal/format"
)

// PersonPrefix stands before a person's id, because SUMO lets a vehicle have the same.
const PersonPrefix = "person:"

// sumoRows adds the rows of SUMO's floating car data to a table, from XML and CSV alike.
type sumoRows struct {
	table *table

	lastVehicle row // SUMO lists a vehicle's passengers right after it, at its position
	halts       []halt
	laneSeed    maphash.Seed

	hasRadio   func(id string) bool // nil if no person has one
	persons    idSet
	kept       []bool // by person
	id         []byte
	containers bool
}

// halt is a vehicle's last row, if it hardly moved in it.
type halt struct {
	x, y, lanePosition float64
	time               micros
	lane               uint32 // a hash; 0 if the vehicle was moving
	parked             bool
	first              bool // it was the vehicle's first row
}

// period is a span of time, with both ends included.
type period struct{ from, to micros }

const (
	haltingSpeed = 0.5 // m/s; SUMO parks a vehicle only once it has stopped
	parkingJump  = 2   // m; less than a lane's width, and more than a halted vehicle drifts
)

func (s *sumoRows) addVehicle(r row, id, vehicleType, lane, lanePosition []byte, line int) error {
	known := len(s.table.ids.names)
	if err := s.table.add(r, id, vehicleType, line); err != nil {
		return err
	}
	r.vehicle = s.table.ids.last
	s.lastVehicle = r
	if r.speed <= haltingSpeed && len(lane) > 0 {
		s.watchParking(r, lane, lanePosition, line)
		s.halts[r.vehicle].first = int(r.vehicle) == known
	} else if int(r.vehicle) < len(s.halts) {
		s.halts[r.vehicle] = halt{}
	}
	return nil
}

// watchParking records when a vehicle is parked, which the file does not state. It shows as a
// jump: SUMO moves a vehicle that parks to the side of the road, but does not change its
// lane or its position along the lane.
func (s *sumoRows) watchParking(r row, lane, lanePosition []byte, line int) {
	t := s.table
	s.halts = append(s.halts, make([]halt, max(0, int(r.vehicle)+1-len(s.halts)))...)
	before := &s.halts[r.vehicle]
	if before.lane != 0 && r.x == before.x && r.y == before.y {
		if before.parked {
			t.parked[r.vehicle][len(t.parked[r.vehicle])-1].to = r.t
		}
		return
	}
	along, known := t.numbers.Parse(lanePosition, line)
	now := halt{x: r.x, y: r.y, time: r.t, lanePosition: along, lane: uint32(maphash.Bytes(s.laneSeed, lane)) | 1}
	moved := math.Hypot(r.x-before.x, r.y-before.y)
	if t.geoOption == "degrees" && math.Abs(r.x) <= 180 && math.Abs(r.y) <= 90 && moved < 0.005 { // Metres come in steps of 0.01.
		moved = metresPerDegree * math.Hypot((r.x-before.x)*math.Cos(r.y*math.Pi/180), r.y-before.y)
	}
	// A lane's shape may be longer than its stated length, hence the factor.
	now.parked = known && r.speed == 0 && now.lane == before.lane && !before.parked && moved > parkingJump+2*math.Abs(along-before.lanePosition)
	if now.parked && before.first { // SUMO puts a vehicle that starts in a parking space on the road for one step.
		t.parked[r.vehicle] = []period{{before.time, r.t}}
	} else if now.parked {
		t.parked[r.vehicle] = append(t.parked[r.vehicle], period{r.t, r.t})
	}
	*before = now
}

// wantsPerson counts a person, and reports whether it has a radio.
func (s *sumoRows) wantsPerson(id []byte, line int) (bool, error) {
	s.id = append(append(s.id[:0], PersonPrefix...), id...)
	i, err := s.persons.lookUp(s.id, line)
	if err != nil {
		return false, err
	}
	if int(i) == len(s.kept) {
		s.kept = append(s.kept, s.hasRadio != nil && s.hasRadio(s.persons.names[i]))
	}
	return s.kept[i], nil
}

// addPerson adds the person that wantsPerson last saw, unless it rides in a vehicle.
func (s *sumoRows) addPerson(r row, personType []byte, line int) error {
	if v := &s.lastVehicle; v.t == r.t && v.x == r.x && v.y == r.y {
		return s.table.addTime(r.t, line)
	}
	return s.table.add(r, s.id, personType, line)
}

func (s *sumoRows) report(warn func(string)) {
	if count := len(s.kept); count > 0 && s.hasRadio == nil {
		warn(fmt.Sprintf("the trace has %s, left out for want of a radio; radio.persons_rate gives a share of them one", format.Count(count, "person")))
	}
	if s.containers {
		warn("the trace's containers are left out")
	}
}
