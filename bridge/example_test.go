package bridge_test

import (
	"context"
	"fmt"
	"log"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/mobility"
	"github.com/crosstalk-sim/crosstalk/model/paper"
	scenarios "github.com/crosstalk-sim/crosstalk/sumo-scenarios"
)

// watcher is a sink that keeps one vehicle's most crowded moment.
type watcher struct {
	id        string
	neighbors int
	pdr       float64
}

func (w *watcher) Write(s *bridge.Step) error {
	for _, row := range s.Rows {
		if row.ID == w.id && row.Neighbors > w.neighbors {
			w.neighbors, w.pdr = row.Neighbors, row.Result.Class[0].PDR()
		}
	}
	return nil
}

// Run the paper's intersection into a sink of your own. With MobilityReplay,
// the same vehicles drive in SUMO.
func Example() {
	ctx := context.Background()
	platoons, err := scenarios.PaperPlatoons(mobility.Defaults(), 1)
	if err != nil {
		log.Fatal(err)
	}
	model, err := paper.New(edca.Paper())
	if err != nil {
		log.Fatal(err)
	}
	source, err := bridge.StartPlatoons(ctx, platoons, bridge.PlatoonOptions{Mobility: bridge.MobilityPaper, Step: 0.1, Duration: 30})
	if err != nil {
		log.Fatal(err)
	}
	defer source.Close()

	sink := &watcher{id: "N.left.1.1"}
	if err := bridge.Run(ctx, source, model, bridge.Options{Step: 0.1, Hearing: hearing.Disk{Range: 100}}, sink); err != nil {
		fmt.Println(err)
	}
	fmt.Printf("%d neighbours, PDR %.3f\n", sink.neighbors, sink.pdr)
	// Output: 71 neighbours, PDR 0.954
}
