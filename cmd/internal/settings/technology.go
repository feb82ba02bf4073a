package settings

import (
	"fmt"
	"math"
	"strings"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/model/packet"
)

// This file puts a run's radio technology into words.

// TechnologyName is what a sentence calls a value of radio.technology.
func TechnologyName(technology string) string {
	switch technology {
	case "lte-v2x":
		return "LTE-V2X mode 4"
	case nrV2X:
		return "NR-V2X mode 2"
	}
	return Dot11p
}

// ClassName is what the results call a class: in 802.11p an access category, and in a sidelink just its number.
func ClassName(sidelink bool, m int) string {
	if sidelink {
		return fmt.Sprint("class ", m)
	}
	return fmt.Sprint("AC", m)
}

// ClassName is the function of that name for the settings' technology.
func (s Settings) ClassName(m int) string { return ClassName(s.OnSidelink(), m) }

// DescribeReceiver says what a usual packet needs in order to be received, and on what that figure rests.
func (s Settings) DescribeReceiver() (needs, basis string) {
	threshold := s.Propagation().Threshold
	if !s.OnSidelink() {
		basis = "ns-3's NIST error model"
		if len(s.Hearing.ErrorCurve) > 0 {
			basis = "hearing.error_curve"
		}
		needs = fmt.Sprintf("%d bytes at %g Mbit/s in 10 MHz need %.1f dBm", s.UsualPayload(), s.Radio.DataRate, threshold)
		return needs, "hearing.threshold_dbm and " + basis + "; fast fading as in hearing.fading"
	}
	p := s.SidelinkParams()
	usual, _ := p.Format(s.UsualPayload()) // It was checked on loading.
	needs = fmt.Sprintf("%d bytes at MCS %d in %d of %s of %d MHz need an SINR of %.1f dB, or %.1f dBm",
		s.UsualPayload(), usual.MCS, usual.Subchannels, format.Count(p.Subchannels(), "subchannel"), p.BandwidthMHz, usual.SINR, threshold)
	switch {
	case !math.IsInf(p.SINR, 1):
		return needs, "sidelink.sinr_db, which includes fast fading"
	case p.NR:
		return needs, "10% loss with four receive antennas at rest, by Lusvarghi and others; it includes fast fading"
	}
	return needs, "10% loss on a highway in sight, by WiLabV2Xsim's curves; it includes fast fading"
}

// SidelinkNotes says what to know of a sidelink's results under these settings.
func (s Settings) SidelinkNotes() (notes []string) {
	if !s.OnSidelink() {
		return nil
	}
	p := s.SidelinkParams()
	for _, bytes := range s.Payloads() {
		if own, _ := p.Format(bytes); own.MCS != p.MCS {
			notes = append(notes, fmt.Sprintf("in %s, packets of %d bytes do not fit a slot at MCS %d; they take MCS %d, which needs an SINR of %.1f dB",
				TechnologyName(s.Radio.Technology), bytes, p.MCS, own.MCS, own.SINR))
		}
	}
	var unsuited, unchecked []string
	for m, stream := range p.Traffic.Class {
		periodic := s.Packet.Traffic[m] == string(packet.Periodic) || s.Steered() && m == s.BeaconClass()
		if p.Period > 0 && stream.Rate > 0 && !s.FollowsCAMRules(m) && (!periodic || stream.Rate*p.Period > 1+1e-9) {
			unsuited = append(unsuited, fmt.Sprint(m))
		}
	}
	if unsuited != nil {
		notes = append(notes, fmt.Sprintf("a sidelink reserves one packet every %d ms, and the packets of class %s come at random or faster, "+
			"which lowers its PDR; --preset etsi, or packet.traffic = periodic at that rate, is the traffic that it was made for",
			s.Sidelink.Period, strings.Join(unsuited, ", ")))
	}
	if p.PacketSubchannels == 0 && len(s.Payloads()) > 1 {
		unchecked = append(unchecked, "packets of varying size")
	}
	if s.Messages.DCC != "off" {
		unchecked = append(unchecked, "congestion control")
	} else if float64(s.Sidelink.Deadline) <= s.Report.Limit {
		notes = append(notes, fmt.Sprintf("a sidelink sends or drops each packet within its deadline of %d ms, so only a dropped packet can miss the limit on PTD",
			s.Sidelink.Deadline))
	}
	if unchecked != nil {
		notes = append(notes, "no reference has checked the sidelink's rules for "+strings.Join(unchecked, " and "))
	}
	return notes
}
