package compare

import (
	"strings"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/runfolder"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/table"
	"github.com/crosstalk-sim/crosstalk/model/edca"
)

func radioOf(s *runfolder.Summary) Radio {
	r := Radio{Neighbors: s.Neighbors}
	var all PerClass
	for m, class := range s.Classes {
		r.PTD[m], r.PDR[m], all[m] = class.PTDByTime, class.PDR, class.AllPDR()
	}
	if s.PDRsDiffer() {
		r.PDRAll = &all
	}
	return r
}

// reference is the model that the others are held against.
func (r *Result) reference() *Model { return &r.Models[len(r.Models)-1] }

// compareModels fills r.Models from figures that cover every step, whatever
// output.interval_s is, and writes their table.
func compareModels(r *Result, runs []*runfolder.Run) error {
	for k, run := range runs {
		model := &r.Models[k]
		model.Radio, model.WithinLimit, model.Verdict = radioOf(&run.Summary), run.Summary.WithinLimit, run.Summary.Verdict().String()
		model.OutOfRange, model.headline = run.Summary.OutOfRange, run.Summary.Verdict().Headline
		for m, class := range run.Summary.Classes {
			model.WorstPTD[m] = class.WorstPTD
		}
	}
	base := r.reference().Radio
	baseMeans, err := vehicleMeans(runs[len(runs)-1])
	if err != nil {
		return err
	}
	for k, run := range runs[:len(runs)-1] {
		own, err := vehicleMeans(run)
		if err != nil {
			return err
		}
		d := &ModelDifference{Radio: r.Models[k].minus(base)}
		d.PTDRelative = shares(d.PTD, base.PTD)
		d.VehiclePTD, d.VehiclePDR = furthestVehicles(own, baseMeans)
		r.Models[k].Difference = d
	}
	return table.WriteAll(r.path(modelsFile), modelRows(r.Models))
}

// vehicleMeans reads each vehicle's PTD and PDR over the run.
func vehicleMeans(run *runfolder.Run) (map[string]Radio, error) {
	means := map[string]Radio{}
	return means, run.Vehicles(func(row *runfolder.VehicleRow) error {
		v := means[row.Vehicle]
		v.PTD[row.Class], v.PDR[row.Class] = Number(row.PTD), Number(row.PDR)
		means[strings.Clone(row.Vehicle)] = v
		return nil
	})
}

func furthestVehicles(own, base map[string]Radio) (ptd, pdr PerClass) {
	ptd, pdr = noClasses, noClasses
	keepHighest := func(most *Number, v Number) {
		if v.Defined() && !(abs(v) <= *most) {
			*most = abs(v)
		}
	}
	for id, v := range own {
		if b, ok := base[id]; ok {
			d := v.minus(b)
			for m := range edca.Classes {
				keepHighest(&ptd[m], d.PTD[m])
				keepHighest(&pdr[m], d.PDR[m])
			}
		}
	}
	return ptd, pdr
}

// sameMovement tells whether the runs saw the same vehicles hear each other. A
// scenario that draws its own random seed does not repeat itself.
func sameMovement(runs []*runfolder.Run) bool {
	first := &runs[0].Summary
	for _, run := range runs[1:] {
		s := &run.Summary
		if s.Steps != first.Steps || s.VehicleSteps != first.VehicleSteps || s.Neighbors.Defined() && s.Neighbors != first.Neighbors {
			return false
		}
	}
	return true
}

type modelRow struct {
	Model            string  `col:"model"`
	Class            int     `col:"ac"`
	PTD              float64 `col:"ptd_s"`
	WorstPTD         float64 `col:"ptd_max_s"`
	PDR              float64 `col:"pdr"`
	PTDDifference    float64 `col:"ptd_difference_s"`
	PDRDifference    float64 `col:"pdr_difference"`
	VehiclePTD       float64 `col:"vehicle_ptd_difference_max_s"`
	VehiclePDR       float64 `col:"vehicle_pdr_difference_max"`
	PDRAll           float64 `col:"pdr_all"`
	PDRAllDifference float64 `col:"pdr_all_difference"`
}

func modelRows(models []Model) (rows []modelRow) {
	for _, model := range models {
		d := model.Difference
		if d == nil {
			d = &ModelDifference{Radio: noRadio, VehiclePTD: noClasses, VehiclePDR: noClasses}
		}
		for m := range edca.Classes {
			rows = append(rows, modelRow{
				model.Name, m, float64(model.PTD[m]), float64(model.WorstPTD[m]), float64(model.PDR[m]),
				float64(d.PTD[m]), float64(d.PDR[m]), float64(d.VehiclePTD[m]), float64(d.VehiclePDR[m]),
				float64(model.Delivery()[m]), float64(d.Delivery()[m]),
			})
		}
	}
	return rows
}
