package sweep

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/outdir"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

// measure is a column of sweep.csv.
type measure struct {
	column string
	of     func(*result, *class) number
}

type (
	totals = runfolder.Totals
	class  = runfolder.ClassSummary
	number = runfolder.Number
)

func ofPackets(pick func(*runfolder.PacketSummary) number) func(*result, *class) number {
	return func(_ *result, c *class) number {
		if c.Packets == nil {
			return number(math.NaN())
		}
		return pick(c.Packets)
	}
}

var (
	pdr      = measure{"pdr", func(_ *result, c *class) number { return c.PDR }}
	ptd      = measure{"ptd_s", func(_ *result, c *class) number { return c.PTD }}
	busy     = measure{"cbr", func(t *result, _ *class) number { return t.Busy }}
	measures = []measure{
		pdr, ptd,
		{"ptd_max_s", func(_ *result, c *class) number { return c.WorstPTD }},
		{"service_s", func(_ *result, c *class) number { return c.Service }},
		{"loss_same_slot", func(_ *result, c *class) number { return c.SameSlot }},
		{"loss_hidden", func(_ *result, c *class) number { return c.Hidden }},
		{"loss_queue", func(_ *result, c *class) number { return c.Queue }},
		{"neighbors", func(t *result, _ *class) number { return t.Neighbors }},
		busy,
		{"vehicles", func(t *result, _ *class) number { return number(t.Vehicles) }},
		{"ptd_p95_s", ofPackets(func(p *runfolder.PacketSummary) number { return p.P95 })},
		{"ptd_p99_s", ofPackets(func(p *runfolder.PacketSummary) number { return p.P99 })},
		{"gap_s", ofPackets(func(p *runfolder.PacketSummary) number { return p.Gap })},
		{"age_s", ofPackets(func(p *runfolder.PacketSummary) number { return p.Age })},
	}

	pdrAll    = measure{"pdr_all", func(_ *result, c *class) number { return c.PDRAll }}
	ptdByTime = measure{"ptd_by_time_s", func(_ *result, c *class) number { return c.TimePTD() }}
	// laterMeasures follow the status and the error, which ended the first release's rows.
	laterMeasures = append([]measure{
		ptdByTime,
		{"pdr_out_of_range", func(t *result, _ *class) number { return t.ShareOutOfRange("pdr") }},
		{"ptd_out_of_range", func(t *result, _ *class) number { return t.ShareOutOfRange("ptd") }},
		pdrAll,
		{"rate_hz", func(_ *result, c *class) number { return c.Rate }},
		{"loss_weak", func(_ *result, c *class) number { return c.Weak }},
		{"loss_busy", func(_ *result, c *class) number { return c.ReceiverBusy }},
		{"loss_noise", func(_ *result, c *class) number { return c.Noise }},
		{"loss_interference", func(_ *result, c *class) number { return c.Interference }},
		{"dcc_held", func(_ *result, c *class) number { return c.Held }},
		{"dcc_dropped", func(_ *result, c *class) number { return c.Dropped }},
	}, safetyMeasures...)
)

// Results is every point's result.
type Results struct {
	*Sweep
	points []result
}

// Gather reads the points' files and writes the tables. These do not
// depend on where the points ran, or on how often the sweep was resumed.
func (s *Sweep) Gather() (*Results, error) {
	r := s.results("it left no result; see the logs in " + slurmDir + "/")
	if len(r.Failures()) == 0 {
		if err := os.RemoveAll(s.path(movementDir)); err != nil {
			return nil, err
		}
	}
	if err := outdir.WriteFile(s.path(ResultsFile), r.csv()); err != nil {
		return nil, err
	}
	if r.aboutSafety() {
		if err := outdir.WriteFile(s.path(safetyFile), r.safetyCSV()); err != nil {
			return nil, err
		}
	}
	return r, outdir.WriteFile(s.path(meansFile), r.meansCSV())
}

// results gives the points without a file the error missing.
func (s *Sweep) results(missing string) *Results {
	r := &Results{Sweep: s, points: make([]result, s.Points())}
	for point := range r.points {
		if readJSON(s.resultPath(point), &r.points[point]) != nil {
			r.points[point] = result{Error: missing}
		}
	}
	return r
}

// IsFolder says whether dir holds a sweep.
func IsFolder(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, planFile))
	return err == nil
}

// Read returns the results so far of the sweep in dir.
func Read(dir string) (*Results, error) {
	s, err := open(dir)
	if err != nil {
		return nil, err
	}
	return s.results("it has not run yet; the sweep's own command resumes"), nil
}

// Commit lets a forced sweep take the place of the earlier one.
func (s *Sweep) Commit() error {
	err := s.claim.Commit()
	s.Dir = s.claim.Path
	return err
}

// Failures has a line for each point that failed.
func (r *Results) Failures() (lines []string) {
	for point, p := range r.points {
		if p.Error != "" {
			lines = append(lines, fmt.Sprintf("%s: %s", r.label(point), p.Error))
		}
	}
	return lines
}

// value is NaN for a point that failed.
func (r *Results) value(point int, m measure, ac int) float64 {
	if p := &r.points[point]; p.Error == "" {
		return float64(m.of(p, &p.Classes[ac]))
	}
	return math.NaN()
}

func (r *Results) csv() []byte {
	out := r.appendKeys(nil)
	out = append(out, "seed,ac"...)
	for _, m := range measures {
		out = append(append(out, ','), m.column...)
	}
	out = append(out, ",status,error"...)
	for _, m := range laterMeasures {
		out = append(append(out, ','), m.column...)
	}
	out = append(out, '\n')
	for point, p := range r.points {
		status := "ok"
		if p.Error != "" {
			status = "failed"
		}
		for ac := range edca.Classes {
			out = fmt.Appendf(r.appendValues(out, point), "%d,%d", r.seed(point), ac)
			for _, m := range measures {
				out = table.Significant.Append(append(out, ','), r.value(point, m, ac))
			}
			out = table.AppendText(fmt.Appendf(out, ",%s,", status), p.Error)
			for _, m := range laterMeasures {
				out = table.Significant.Append(append(out, ','), r.value(point, m, ac))
			}
			out = append(out, '\n')
		}
	}
	return out
}

func (p *Plan) appendKeys(out []byte) []byte {
	for _, axis := range p.Axes {
		out = append(append(out, axis.Key...), ',')
	}
	return out
}

var plainNumber = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

func (p *Plan) appendValues(out []byte, point int) []byte {
	for a, choice := range p.choices(point) {
		if value := p.Axes[a].Values[choice]; plainNumber.MatchString(value) { // -85 is no formula
			out = append(out, value...)
		} else {
			out = table.AppendText(out, strings.Trim(value, `"'`))
		}
		out = append(out, ',')
	}
	return out
}
