package edca

import (
	"math"
	"testing"
)

func TestAirtime(t *testing.T) {
	for name, c := range map[string]struct{ got, wantMicros float64 }{
		"paper: 48 + 312/3 + 1":  {Paper().Airtime, 153},
		"43 bytes: 14 symbols":   {OFDMAirtime(43, 6e6), 152},
		"its-g5: 57 symbols":     {ITSG5().Airtime, 496},
		"3 Mbit/s: 114 symbols":  {OFDMAirtime(300, 3e6), 952},
		"AIFS of AC3: 9·13 + 32": {Paper().AIFS(3), 149},
	} {
		if math.Abs(c.got*1e6-c.wantMicros) > 1e-9 {
			t.Errorf("%s: got %g µs, want %g", name, c.got*1e6, c.wantMicros)
		}
	}
}

func TestWindowDoublesUpToItsCap(t *testing.T) {
	c := Class{CWMin: 3, CWMax: 20}
	for j, want := range []int{4, 8, 16, 21, 21} {
		if got := c.Window(j); got != want {
			t.Errorf("Window(%d) = %d, want %d", j, got, want)
		}
	}
	if got := c.Window(200); got != 21 {
		t.Errorf("Window(200) = %d, want 21", got)
	}
}

func TestValidate(t *testing.T) {
	for _, p := range []Params{Paper(), ITSG5()} {
		if err := p.Validate(); err != nil {
			t.Error(err)
		}
	}
	for name, spoil := range map[string]func(*Params){
		"no slot":       func(p *Params) { p.Slot = 0 },
		"NaN airtime":   func(p *Params) { p.Airtime = math.NaN() },
		"negative rate": func(p *Params) { p.Class[1].Rate = -1 },
		"CWmax < CWmin": func(p *Params) { p.Class[2].CWMax = 1 },
		"AIFSN 0":       func(p *Params) { p.Class[0].AIFSN = 0 },
	} {
		p := Paper()
		spoil(&p)
		if p.Validate() == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
