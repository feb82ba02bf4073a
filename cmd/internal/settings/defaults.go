package settings

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/model/packet"
)

// Defaults returns the paper's table, and the usual value of all that it lacks.
func Defaults() Settings {
	move, queues := mobility.Defaults(), packet.DefaultOptions()
	s := Settings{
		Step: 0.1, Seed: 1, Model: models.Default.Name, Mobility: "auto",
		Intersection: Intersection{FirstGreen: move.FirstGreen.String(), DriveOn: "left"},
		Radio:        Radio{Technology: Dot11p, Range: 100, Equipment: 1, Parked: true, Preset: "paper", Access: preset("paper")},
		Hearing:      defaultHearing(), Messages: defaultMessages(), Sidelink: defaultSidelink(),
		Packet:  Packet{Jitter: queues.Jitter, Queue: queues.QueueLimit, Lifetime: queues.Lifetime * 1e3, Sense: micros(queues.Sensing)},
		Trace:   Trace{Coordinates: "auto", TimeUnit: "auto", DateOrder: "auto", Decimal: "auto", Encoding: "auto", LengthUnit: "auto"},
		SUMO:    SUMO{Timeout: 20, LoadTimeout: 600, ClientOrder: 1000},
		Output:  Output{Format: "csv", Cell: 25},
		Report:  Report{Limit: 100},
		Require: Require{Crashes: math.Inf(1)},
		Compare: defaultCompare(),
		Control: defaultControl(),
	}
	for m, traffic := range queues.Traffic {
		s.Packet.Traffic[m] = string(traffic)
	}
	for key, param := range fieldsOf(s.keys(), "mobility", &move) {
		key.value.Set(param)
	}
	return s
}

func micros(seconds float64) float64 { return math.Round(seconds * 1e6) }
