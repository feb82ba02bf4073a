package sidelink

import (
	"math"
	"strings"
	"testing"
)

func TestFormat(t *testing.T) {
	nr13, wide := nr(), lte()
	nr13.MCS, wide.SubchannelRB = 13, 25
	for _, c := range []struct {
		name                    string
		params                  Params
		bytes, subchannels, mcs int
	}{
		{"a CAM of 200 bytes", lte(), 200, 2, 7},
		{"the most in two subchannels", lte(), 277, 2, 7},
		{"one byte more", lte(), 278, 3, 7},
		{"a CAM of 455 bytes", lte(), 455, 4, 7},
		{"a map takes a higher MCS", lte(), 1000, 5, 11},
		{"wider subchannels", wide, 300, 1, 7},
		{"NR", nr13, 190, 1, 13},
		{"NR, three subchannels", nr13, 760, 3, 13},
	} {
		if f, err := c.params.Format(c.bytes); err != nil || f.Subchannels != c.subchannels || f.MCS != c.mcs {
			t.Errorf("%s: %+v, %v; want %d subchannels at MCS %d", c.name, f, err, c.subchannels, c.mcs)
		}
	}
	if f, _ := lte().Format(100); math.Abs(f.Noise+102.45) > 0.01 || f.SINR != 4.1 {
		t.Errorf("one subchannel has %+v; want a noise of -102.45 dBm and 4.1 dB", f)
	}
	if _, err := lte().Format(1064); err == nil || !strings.Contains(err.Error(), "at most 1063") {
		t.Errorf("a packet that no MCS holds gives %v", err)
	}
}

func TestAnyMCSServesWithItsSizeAndThreshold(t *testing.T) {
	p := lte()
	p.MCS, p.PacketSubchannels = 12, 1
	if p.Validate() == nil {
		t.Error("an unknown MCS passes without its SINR")
	}
	p.SINR = 7
	if f, _ := p.Format(190); p.Validate() != nil || f.Subchannels != 1 || f.SINR != 7 {
		t.Errorf("got %+v, %v", f, p.Validate())
	}
}

func TestEmissionMask(t *testing.T) {
	p := lte()
	p.Emission = true
	for k, want := range []float64{0, -23.2, -27.3, -33.2, -27.5} {
		if got := 10 * math.Log10(float64(p.spectrum(0, 1, 7)[k])); math.Abs(got-want) > 0.05 {
			t.Errorf("subchannel %d gets %.2f dB; want %g", k, got, want)
		}
	}
}
