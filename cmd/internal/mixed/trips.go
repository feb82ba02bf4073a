package mixed

import (
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/traci"
)

// timeLossPeriod is the time in s between two readings of a vehicle's time loss.
// SUMO forgets a vehicle as it arrives, so what it loses after the last is missed.
const timeLossPeriod = 1

// trip is a vehicle's way from its departure on.
type trip struct {
	departed float64 // s
	counts   bool    // it began after the warm-up
	timeLoss float64 // s, by SUMO: against driving at its allowed speed, planned stops left out
	readAt   float64 // s after its departure
}

func (v *vehicle) askTimeLoss(b *traci.Batch, time float64) {
	if t := &v.trip; time-t.departed > t.readAt+timeLossPeriod-timeSlack {
		t.readAt = time - t.departed
		traci.Vehicle.TimeLoss.QueueGet(b, v.ID, &t.timeLoss)
	}
}

// tripSum adds up trips.
type tripSum struct {
	vehicles, arrived  int
	time, timeLoss     float64 // of those that arrived, s
	allLoss, allMetres float64
}

func (s *tripSum) add(v *vehicle, arrived bool, now float64) {
	s.vehicles++
	s.allLoss += v.trip.timeLoss
	s.allMetres += v.odometer
	if arrived {
		s.arrived++
		s.time += now - v.trip.departed
		s.timeLoss += v.trip.timeLoss
	}
}

func (s tripSum) means() runfolder.Trips {
	return runfolder.Trips{
		Vehicles: s.vehicles, Arrived: s.arrived, TravelTime: number(s.time) / number(s.arrived),
		TimeLost: number(s.timeLoss) / number(s.arrived), TimeLostPerKm: number(1000 * s.allLoss / s.allMetres),
	}
}

type trips struct{ all, controlled, ordinary tripSum }

func (t *trips) add(v *vehicle, arrived bool, now float64) {
	if !v.trip.counts {
		return
	}
	t.all.add(v, arrived, now)
	if v.car != nil {
		t.controlled.add(v, arrived, now)
	} else {
		t.ordinary.add(v, arrived, now)
	}
}
