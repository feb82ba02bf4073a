package runfolder

import (
	"encoding/json"
	"math"
	"slices"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
)

// ClassSummary is the table of measures: those of one class, for a vehicle or a whole run.
// A row gives the name, which ends in the unit; the CSV files that have it besides
// summary.json; and its meaning, for docs/outputs.md. Its sum is in [aggregator.measure].
// New rows go last. The meaning "Likewise." joins a row to the one before.
type ClassSummary struct {
	Class    int    `json:"ac" in:"vehicles" doc:"The access category, or class."`
	PDR      Number `json:"pdr" in:"vehicles sweep means" doc:"Receptions / (packets × receivers)."`
	PTD      Number `json:"ptd_s" in:"vehicles sweep means" doc:"From arrival in the queue to the end of the frame."`
	Service  Number `json:"service_s" in:"vehicles sweep" doc:"From the head of the queue to the end of the frame."`
	SameSlot Number `json:"loss_same_slot" in:"vehicles sweep" doc:"Lost to a sender that this one hears."`
	Hidden   Number `json:"loss_hidden" in:"vehicles sweep" doc:"Lost to a hidden sender."`
	Queue    Number `json:"loss_queue" in:"vehicles sweep" doc:"Never sent. The losses add up to 1 − pdr."`

	WorstPTD     Number  `json:"ptd_max_s" in:"vehicles sweep" doc:"The longest delay of a packet, or mean delay of a step."`
	WorstVehicle string  `json:"ptd_max_vehicle,omitempty"`
	WorstTime    float64 `json:"ptd_max_time_s"`

	Packets   PacketSummary `json:"packets,omitzero"`
	PTDByTime Number        `json:"ptd_by_time_s" in:"sweep means" doc:"The vehicles' mean delays, weighed by their time in the run."`
	Drops     bool          `json:"drops"` // whether some vehicle loses packets in its queue

	PDRAll       Number `json:"pdr_all" in:"vehicles sweep means" doc:"PDR over all radios in range, heard or not."`
	Rate         Number `json:"rate_hz" in:"vehicles sweep" doc:"The packets that a radio puts on the air."`
	Weak         Number `json:"loss_weak" in:"vehicles sweep" doc:"Under sinr, the causes that replace the first two losses."`
	ReceiverBusy Number `json:"loss_busy" in:"vehicles sweep" doc:"Likewise."`
	Noise        Number `json:"loss_noise" in:"vehicles sweep" doc:"Likewise."`
	Interference Number `json:"loss_interference" in:"vehicles sweep" doc:"Likewise."`
	Held         Number `json:"dcc_held" in:"vehicles sweep" doc:"The shares that congestion control delayed and dropped."`
	Dropped      Number `json:"dcc_dropped" in:"vehicles sweep" doc:"Likewise."`
}

// PacketSummary is the measures that only a model of single packets has.
type PacketSummary struct {
	Sent   Count  `json:"sent" col:"packets,count" in:"vehicles" doc:"The packets sent. This and the rows down to age_s need the packet model."`
	Late   Count  `json:"over_limit" doc:"Those sent too late, or dropped."`
	P50    Number `json:"ptd_p50_s" in:"vehicles" doc:"Percentiles, from bins at most 12.5% wide for a vehicle and 0.4% for a run."`
	P90    Number `json:"ptd_p90_s" doc:"Likewise."`
	P95    Number `json:"ptd_p95_s" in:"vehicles sweep" doc:"Likewise."`
	P99    Number `json:"ptd_p99_s" in:"vehicles sweep" doc:"Likewise."`
	Gap    Number `json:"gap_s" in:"vehicles sweep" doc:"The mean and the longest time between receptions."`
	MaxGap Number `json:"gap_max_s" in:"vehicles" doc:"Likewise."`
	Age    Number `json:"age_s" in:"vehicles sweep" doc:"The mean age of information."`
}

// measure works out the measures of class m from a sum of rows. The vehicleJudge adds
// PTDByTime and Drops to those of a run.
func (a *aggregator) measure(s *sum, m int) ClassSummary {
	t, d, worst := &s.class[m], s.detail(m), s.worst[m]
	c := ClassSummary{Class: m, WorstVehicle: worst.vehicle, WorstTime: table.Time.Round(worst.time)}
	c.PDR = Number(t.PDR())
	c.PTD = Number(t.PTD())
	c.Service = Number(t.ServiceTime())
	c.SameSlot = definedIf(!a.sinr, t.SameSlot/t.Addressed)
	c.Hidden = definedIf(!a.sinr, t.Hidden/t.Addressed)
	c.Queue = Number(t.Queue / t.Addressed)
	c.WorstPTD = definedIf(t.Sent > 0, worst.delay)
	c.PDRAll = c.PDR
	if a.near {
		c.PDRAll = Number(d.all.PDR())
	}
	c.Rate = Number(a.rate(s, m))
	c.Weak = definedIf(a.sinr, d.Weak/t.Addressed)
	c.ReceiverBusy = definedIf(a.sinr, d.Busy/t.Addressed)
	c.Noise = definedIf(a.sinr, d.Noise/t.Addressed)
	c.Interference = definedIf(a.sinr, d.Interference/t.Addressed)
	c.Held = definedIf(a.withDCC, d.Held/d.Generated)
	c.Dropped = definedIf(a.withDCC, d.Dropped/d.Generated)

	percentile := func(q float64) Number { return Number(d.delays.quantile(q, s.bits)) }
	c.Packets = PacketSummary{
		Sent: Count(definedIf(a.packets, t.Sent)), Late: Count(d.late + math.Round(t.Queue)),
		P50: percentile(0.5), P90: percentile(0.9), P95: percentile(0.95), P99: percentile(0.99),
		Gap: Number(d.Gap()), MaxGap: definedIf(d.Gaps > 0, d.GapMax), Age: Number(d.Age()),
	}
	return c
}

// rate is the packets of class m that a radio among the rows puts on the air, per second.
func (a *aggregator) rate(s *sum, m int) float64 {
	switch t := &s.class[m]; {
	case a.messages:
		return s.detail(m).OnAir / (s.rows * a.step)
	case a.packets || t.Sent == 0:
		return t.Sent / (s.rows * a.step)
	case t.Addressed > 0:
		return a.rates[m] * (1 - t.Queue/t.Addressed)
	default:
		return min(a.rates[m], 1/t.ServiceTime())
	}
}

func definedIf(defined bool, v float64) Number { return Number(orNaN(v, defined)) }

// IsZero tells whether the run's model counts no single packets.
func (p PacketSummary) IsZero() bool { return p == PacketSummary{} || math.IsNaN(float64(p.Sent)) }

// UnmarshalJSON implements json.Unmarshaler. A measure that the file lacks is undefined, and not 0.
func (c *ClassSummary) UnmarshalJSON(text []byte) error {
	type fields ClassSummary
	table.Clear(c)
	err := json.Unmarshal(text, (*fields)(c))
	if !c.PTDByTime.Defined() { // The first release has only the model's own mean.
		c.PTDByTime = c.PTD
	}
	return err
}

// Count is a whole number, of which JSON holds every digit.
type Count float64

// SortColumns puts the columns that a table was released with first, in the order of that header.
func SortColumns[C any](columns []C, header string, name func(C) string) {
	released := strings.Split(header, ",")
	place := func(c C) int { return slices.Index(append(released, name(c)), name(c)) }
	slices.SortStableFunc(columns, func(a, b C) int { return place(a) - place(b) })
}
