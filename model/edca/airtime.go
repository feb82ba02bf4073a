package edca

import "math"

// Frame is a frame as the paper times it: two bit rates and no padding.
type Frame struct {
	PHYHeaderBits, MACHeaderBits, PayloadBits int
	BasicRate, DataRate                       float64 // bit/s
	Propagation                               float64 // γ
}

// PaperFrame returns the frame of the paper's parameter table.
func PaperFrame() Frame {
	return Frame{PHYHeaderBits: 48, MACHeaderBits: 112, PayloadBits: 200, BasicRate: 1e6, DataRate: 3e6, Propagation: 1e-6}
}

// Airtime is the paper's transmission time (section V-B):
//
//	T_tr = PHY_H/R_b + (MAC_H + E[P])/R_d + γ
func (f Frame) Airtime() float64 {
	return float64(f.PHYHeaderBits)/f.BasicRate + float64(f.MACHeaderBits+f.PayloadBits)/f.DataRate + f.Propagation
}

// The OFDM PHY of IEEE 802.11 at 10 MHz, and the framing of a QoS data frame.
const (
	preambleMicros = 32 + 8     // training fields and the SIGNAL symbol
	symbolMicros   = 8          // one symbol with its guard interval
	serviceBits    = 16 + 6     // SERVICE field and tail
	framingBytes   = 26 + 8 + 4 // MAC header, LLC/SNAP and checksum
)

// OFDMAirtime is the time on air of a message of payloadBytes above LLC, sent at
// rate bit/s on a 10 MHz channel:
//
//	T = 40 µs + 8 µs · ⌈(22 + 8·(payload + 38)) / (rate · 8 µs)⌉
func OFDMAirtime(payloadBytes int, rate float64) float64 {
	bits := float64(serviceBits + 8*(payloadBytes+framingBytes))
	symbols := math.Ceil(bits / (rate * symbolMicros / 1e6))
	return (preambleMicros + symbolMicros*symbols) / 1e6
}
