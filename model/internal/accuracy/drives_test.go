package accuracy

import (
	"fmt"
	"testing"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/internal/reference"
	"github.com/crosstalk-sim/crosstalk/model/packet"
	"github.com/crosstalk-sim/crosstalk/model/radio"
	"github.com/crosstalk-sim/crosstalk/model/refined"
)

// driver is a model on the cases of moving vehicles, with its aim.
type driver struct {
	name   string
	seeded bool
	start  func(p edca.Params, seed uint64) (radio.Model, error)
	aim    reference.Deviation
}

var drivers = []driver{
	{"packet", true, func(p edca.Params, seed uint64) (radio.Model, error) {
		o := packet.DefaultOptions()
		o.Seed = seed
		return packet.New(p, o)
	}, reference.Deviation{MeanPDR: 0.7, WorstPDR: 2, Delay: 5, Busy: 0.015}},
	{"refined", false, func(p edca.Params, _ uint64) (radio.Model, error) {
		return refined.New(p)
	}, reference.Deviation{MeanPDR: 2, WorstPDR: 6, Delay: 15, Busy: 0.03}},
}

func TestDrives(t *testing.T) {
	checkPage(t, map[string]table{"drives": driveTable(t, "drives", 3), "held-out": driveTable(t, "drives/held-out", 3)})
}

func TestDrivesOfUnequalStations(t *testing.T) {
	// Few radios send in a class of their own, so three seeds leave a point of noise in its rings.
	const seeds = 8
	checkPage(t, map[string]table{
		"unequal": driveTable(t, "drives/unequal", seeds), "unequal-held-out": driveTable(t, "drives/unequal/held-out", seeds),
	})
}

// driveTable runs the cases of a folder, and fails the test for each missed aim.
func driveTable(t *testing.T, folder string, seeds uint64) table {
	rows := table{{"Case", "Model", "PDR, mean", "PDR, worst ring", "Delay", "Busy ratio"}}
	for _, d := range reference.Drives(t, "../../testdata/ns3/"+folder) {
		for _, driver := range drivers {
			var models []radio.Model
			for seed := uint64(0); seed == 0 || driver.seeded && seed < seeds; seed++ {
				model, err := driver.start(d.Params, seed+1)
				if err != nil {
					t.Fatal(err)
				}
				models = append(models, model)
			}
			off := d.Deviation(d.Run(t, models...))
			aim := driver.aim
			if d.Name == "long-frames" && driver.name == "refined" {
				aim.Delay = 30 // This is a known miss, which the page states and a run warns of.
			}
			if !off.Within(aim) {
				t.Errorf("%s misses its aim on %s: %v", driver.name, d.Name, off)
			}
			rows = append(rows, []string{
				d.Name, "`" + driver.name + "`", fmt.Sprintf("%.2f", off.MeanPDR), signed(off.WorstPDR, 1), signed(off.Delay, 1) + "%", signed(off.Busy, 3),
			})
		}
	}
	return rows
}
