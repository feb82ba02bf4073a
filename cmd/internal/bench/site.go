package main

import (
	"errors"
	"fmt"
	"path/filepath"
)

// site times the search for a roadside unit's place against the import of its map.
func (b *bench) site() error {
	if b.osm == "" || b.at == "" {
		return errors.New("the part site needs -osm, a map, and -at, the LAT,LON of a junction on it")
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
