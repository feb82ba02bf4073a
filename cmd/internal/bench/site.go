package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// site times the search for a roadside unit's place against the import of its map.
func (b *bench) site() error {
	switch shared := os.Getenv("CROSSTALK_SHARED"); {
	case (b.osm == "") != (b.at == ""):
		return errors.New("the part site needs both -osm, a map, and -at, the LAT,LON of a junction on it")
	case b.osm != "":
	case shared != "":
		b.osm, b.at = filepath.Join(shared, "maps", "bad-hersfeld.osm.xml.gz"), "50.87055,9.70506"
	default:
		fmt.Println("\nThe part site is skipped, since it has no map: set CROSSTALK_SHARED, or give -osm and -at.")
		return nil
	}
	osm, err := filepath.Abs(b.osm)
	if err != nil {
		return err
	}
	times, err := b.measure(b.command("junction", "import", "--osm", osm, "--at", b.at), b.command("site", "site", "junction"))
	if err != nil {
		return err
	}
	printTableHeader("`import` (s)", "`site` (s)", "Ratio")
	fmt.Printf("| %.2f | %.2f | %s |\n", times[0].seconds, times[1].seconds, times[1].over(times[0]))
	return nil
}
