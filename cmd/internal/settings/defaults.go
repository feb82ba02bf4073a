package settings

import (
	"math"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/model/packet"
)

// Defaults returns the paper's table, and the usual value of all that it lacks.
func Defaults() Settings {
	move, budget, queues := mobility.Defaults(), hearing.DefaultBudget(), packet.DefaultOptions()
	s := Settings{
		Step: 0.1, Seed: 1, Model: models.Default.Name, Mobility: "auto",
		Intersection: Intersection{FirstGreen: move.FirstGreen.String(), DriveOn: "left"},
		Radio:        Radio{Range: 100, Equipment: 1, Preset: "paper", Access: preset("paper")},
		Hearing: Hearing{
			Rule: "disk", Power: budget.Power, Threshold: budget.Threshold, Frequency: budget.Frequency / 1e9,
			Exponent: budget.Exponent, WallLoss: budget.WallLoss, DepthLoss: budget.DepthLoss,
		},
		Packet:  Packet{Jitter: queues.Jitter, Queue: queues.QueueLimit, Lifetime: queues.Lifetime * 1e3, Sense: micros(queues.Sensing)},
		Trace:   Trace{Coordinates: "auto", TimeUnit: "auto", DateOrder: "auto", Decimal: "auto", Encoding: "auto"},
		SUMO:    SUMO{Timeout: 20, LoadTimeout: 600, ClientOrder: 1000},
		Output:  Output{Format: "csv", Cell: 25},
		Report:  Report{Limit: 100},
		Compare: defaultCompare(),
		Control: defaultControl(),
	}
	for m, traffic := range queues.Traffic {
		s.Packet.Traffic[m] = string(traffic)
	}
	for key, param := range s.movementKeys(&move) {
		key.value.Set(param)
	}
	return s
}

func preset(name string) Access {
	p, frame := edca.Paper(), edca.PaperFrame()
	a := Access{
		PHY: "paper", Payload: frame.PayloadBits / 8, DataRate: frame.DataRate / 1e6, BasicRate: frame.BasicRate / 1e6,
		PHYHeader: frame.PHYHeaderBits, MACHeader: frame.MACHeaderBits, Propagation: micros(frame.Propagation),
	}
	if name == "its-g5" {
		p, a.PHY, a.Payload, a.DataRate = edca.ITSG5(), "ofdm", edca.ITSG5Payload, edca.ITSG5Rate/1e6
	}
	a.Slot, a.SIFS, a.ExtraRetries = micros(p.Slot), micros(p.SIFS), p.ExtraRetries
	for m, c := range p.Class {
		a.Rates[m], a.CWMin[m], a.CWMax[m], a.AIFSN[m] = c.Rate, c.CWMin, c.CWMax, c.AIFSN
	}
	return a
}

func micros(seconds float64) float64 { return math.Round(seconds * 1e6) }
