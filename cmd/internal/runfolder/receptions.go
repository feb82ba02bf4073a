package runfolder

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// ReceptionRow is a packet that one radio got.
type ReceptionRow struct {
	Time     float64 `col:"time_s,time"`
	Sender   string  `col:"sender"`
	Receiver string  `col:"receiver"`
	Class    int     `col:"ac"`
	Distance float64 `col:"distance_m,millis"`
	Delay    float64 `col:"delay_s"`
}

// GapRow is the share of the times between receptions that are above some seconds.
type GapRow struct {
	Class    int     `col:"ac"`
	Seconds  float64 `col:"seconds"`
	GapAbove float64 `col:"gap_above" doc:"The share of the times between receptions that are above seconds."`
	AgeAbove float64 `col:"age_above" doc:"The share of their time in which the age of information is."`
}

// Listens implements bridge.ListeningSink.
func (w *Writer) Listens() radio.Listen {
	if w.receptions != nil {
		return radio.ListenAll
	}
	return radio.ListenNone
}

func (w *Writer) writeReceptions(s *bridge.Step) error {
	if w.receptions == nil {
		return nil
	}
	nodes, net := s.Radio.Nodes, s.Radio.Net
	for _, r := range s.Result.Receptions {
		if nodes[r.From].Outside {
			continue
		}
		w.receptions.Row = ReceptionRow{
			Time: r.Received, Sender: nodes[r.From].ID, Receiver: nodes[r.To].ID, Class: int(r.Class),
			Distance: r2.Norm(r2.Sub(net.At(r.From), net.At(r.To))), Delay: r.Received - r.Generated,
		}
		if err := w.receptions.Add(); err != nil {
			return err
		}
	}
	return nil
}

// gapRows returns the rows of gaps.csv.
func (a *aggregator) gapRows() (rows []GapRow) {
	for m := range a.gaps {
		for limit := range radio.GapLimits {
			row := GapRow{Class: m}
			row.Seconds, row.GapAbove, row.AgeAbove = a.gaps[m].Above(limit)
			rows = append(rows, row)
		}
	}
	return rows
}

// Gaps returns the rows of gaps.csv so far.
func (t *Totaller) Gaps() []GapRow { return t.aggregator.gapRows() }

// Gaps streams gaps.csv, which only a model of single packets writes.
func (r *Run) Gaps(each func(*GapRow) error) error { return stream(r, gapsFile, each) }
