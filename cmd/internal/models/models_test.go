package models

import "testing"

func TestRangesFollowTheChannel(t *testing.T) {
	disk, physical := Channel{Airtime: 496e-6}, Channel{Airtime: 496e-6, Physical: true}
	for _, c := range []struct {
		model string
		load  Load
		warns int // So many ranges of the PDR are exceeded.
	}{
		{"paper", Load{Busy: 0.1, Channel: disk}, 0},
		{"paper", Load{Busy: 0.1, Channel: physical}, 1},
		{"paper", Load{Busy: 0.6, Channel: physical}, 1},
		{"refined", Load{Busy: 0.55, Offered: 0.7, Hidden: 0.1, Channel: disk}, 1},
		{"refined", Load{Busy: 0.45, Offered: 0.7, Hidden: 0.1, Channel: physical}, 0},
		{"refined", Load{Busy: 0.55, Channel: physical}, 1},
		{"refined", Load{Busy: 0.3, Channel: Channel{Airtime: 153e-6, Physical: true}}, 1},
		{"refined", Load{Busy: 0.55, Channel: Channel{Airtime: 496e-6, Physical: true, SensesLate: true}}, 1},
		{"refined", Load{Busy: 0.2, Channel: Channel{Airtime: 496e-6, Reactive: true}}, 0},
		{"refined", Load{Busy: 0.35, Channel: Channel{Airtime: 496e-6, Reactive: true}}, 1},
		{"refined", Load{Busy: 0.55, Channel: Channel{Airtime: 496e-6, Physical: true, Reactive: true}}, 1},
	} {
		warns := 0
		for _, r := range Named(c.model).Ranges {
			if r.Quantity == "pdr" && r.Outside(&c.load) {
				warns++
			}
		}
		if warns != c.warns {
			t.Errorf("%s at %+v exceeds %d ranges, want %d", c.model, c.load, warns, c.warns)
		}
	}
}
