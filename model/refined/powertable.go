package refined

import (
	"math"
	"slices"
	"sort"

	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// A power is looked up by its ratio to a threshold. The leading bits of a float32 sort
// that ratio into 16 bins an octave, with a bin's edge exactly at 1.
const (
	binShift  = 19
	firstBin  = (127 - 24) << (23 - binShift) // The bins reach from 2⁻²⁴ to 2²⁴.
	powerBins = 48 << (23 - binShift)
)

func binOf(ratio float32) int {
	return min(max(int(math.Float32bits(ratio)>>binShift)-firstBin, 0), powerBins-1)
}

func binMiddle(bin int) float64 {
	return float64(math.Float32frombits(uint32(bin+firstBin)<<binShift | 1<<(binShift-1)))
}

// signalGrid holds the received powers for which interference is summed, in dB above the
// weakest frame that can be decoded. Its steps are smallest where noise matters too.
var signalGrid = [signals]float64{0, 1, 2.2, 3.6, 5.2, 7, 9, 11.5, 14.5, 18, 22, 27, 33, 40, 48}

// negligible is a chance that is left out of the sums over links.
const negligible = 0.004

const (
	faintSignals = 4
	signals      = 15
	locks        = signals // This is the last index of a bySignal.
)

// bySignal holds a number for each power of signalGrid, and one for locking the receiver.
type bySignal [signals + 1]float32

// powerTable holds all that depends on one link's mean power alone, averaged over the fading.
type powerTable struct {
	lockLevel  float32 // This is the weakest frame that a radio locks on, in mW.
	senseLevel float32 // This summed power makes the medium busy, in mW.
	// rarelySensed is the ratio to the sensed level below which the chance of that is negligible.
	rarelySensed float32
	// faint is the first bin of the links that are summed by group. Those below it destroy
	// at most a tenth of the weakest frames, and none above the first faintSignals powers.
	faint int

	// sensing is indexed by the bin of the ratio to the level that is sensed.
	sensing [powerBins]struct {
		chance   float32 // A frame is sensed with this chance.
		unsensed float32 // The frames that are not sensed carry this share of the mean power.
	}
	// These are indexed by the bin of the ratio to lockLevel.
	wanted [powerBins]wantedFrame
	// spoils is the chance that an overlapping frame destroys one of each signal power,
	// and that it is strong enough to lock the receiver.
	spoils [powerBins]bySignal
	// harmless is the share of a link's mean power in frames below the first of bearable.
	harmless [powerBins]float32

	// bearable is the interference in mW that a frame of each signal power typically bears.
	bearable bySignal
	// perLog is 1/ln of the ratio of the values of bearable on either side.
	perLog bySignal
}

// wantedFrame is what becomes of a link's frames while nobody else sends.
type wantedFrame struct {
	weak, noise, decoded float64 // These shares add up to 1.
	// The powers of the decoded frames are represented by two points of signalGrid.
	low, high uint8
	highShare float64
}

func newPowerTable(c *propagation.Channel, airtime float64) *powerTable {
	lockLevel := max(c.Threshold, c.Noise*propagation.LockSINR)
	t := &powerTable{lockLevel: float32(lockLevel), senseLevel: float32(c.Sense)}
	t.rarelySensed = 1 / c.Gains[len(c.Gains)-1-int(math.Round(negligible*float64(len(c.Gains))))]
	gains := c.Gains[:]
	below := func(gain float64) int {
		return sort.Search(len(gains), func(k int) bool { return float64(gains[k]) >= gain })
	}
	exceeds := func(gain float64) float64 { return 1 - float64(below(gain))/float64(len(gains)) }
	partialMean := make([]float64, len(gains)+1)
	for k, gain := range gains {
		partialMean[k+1] = partialMean[k] + float64(gain)/float64(len(gains))
	}
	needed := neededSINRs(c.Errors, airtime)
	typical := needed[len(needed)/2]
	weakest := max(lockLevel, c.Noise*typical)
	for j, dB := range signalGrid {
		t.bearable[j] = float32(max(weakest*propagation.FromDB(dB)/typical-c.Noise, c.Noise/10))
	}
	for j := range signals {
		t.perLog[j] = float32(1 / math.Log(float64(t.bearable[min(j+1, signals-1)]/t.bearable[max(j-1, 0)])))
	}
	for bin := range powerBins {
		ratio := binMiddle(bin)
		t.sensing[bin].chance, t.sensing[bin].unsensed = float32(exceeds(1/ratio)), float32(partialMean[below(1/ratio)])
		power := ratio * lockLevel
		t.wanted[bin] = newWantedFrame(c, power, gains[below(c.Threshold/power):], weakest, airtime)
		t.harmless[bin] = float32(partialMean[below(float64(t.bearable[0])/power)])
		t.spoils[bin][locks] = t.sensing[bin].chance
		for j, dB := range signalGrid {
			// A frame of the power x that needs the SINR γ bears the interference x/γ − noise.
			// Those that bear none are lost to noise, and do not count here.
			var sum, count float64
			for _, sinr := range needed {
				if bearable := weakest*propagation.FromDB(dB)/sinr - c.Noise; bearable > 0 {
					sum, count = sum+exceeds(bearable/power), count+1
				}
			}
			t.spoils[bin][j] = float32(sum / max(count, 1))
		}
		if s := &t.spoils[bin]; s[0] <= 0.1 && max(s[faintSignals], s[locks]) <= negligible {
			t.faint = bin + 1
		}
	}
	return t
}

// neededSINRs gives the SINR that a frame needs during an overlap, as equally likely values
// in ascending order. The other frame starts at any time within an airtime before or after
// it. One that starts before also meets the preamble.
func neededSINRs(errors *propagation.ErrorModel, airtime float64) []float64 {
	const values, offsets = 8, 16
	loss := func(sinr float64) (mean float64) {
		for k := range offsets {
			overlap := airtime * (float64(k) + 0.5) / offsets
			before := 0.0
			if sinr < propagation.LockSINR {
				before = 1
			} else if overlap > propagation.Preamble {
				before = errors.Loss(sinr, overlap)
			}
			mean += (before + errors.Loss(sinr, min(overlap+propagation.Preamble, airtime))) / (2 * offsets)
		}
		return mean
	}
	needed := make([]float64, values)
	for k := range needed {
		// The search runs from −30 dB to 60 dB, in steps of 0.01 dB.
		sinr := func(step int) float64 { return propagation.FromDB(float64(step)/100 - 30) }
		needed[k] = sinr(sort.Search(9000, func(step int) bool { return loss(sinr(step)) <= 1-(float64(k)+0.5)/values }))
	}
	return needed
}

// newWantedFrame averages over those gains that lift the mean power to the threshold.
func newWantedFrame(c *propagation.Channel, power float64, gains []float32, weakest, airtime float64) wantedFrame {
	const points = 128
	strong := float64(len(gains)) / float64(len(c.Gains))
	w := wantedFrame{weak: 1 - strong, noise: strong}
	if len(gains) == 0 {
		return w
	}
	var decoded float64
	var moments [3]float64 // These are of the decoded frames' power in dB above the weakest.
	for k := range points {
		received := power * float64(gains[(2*k+1)*len(gains)/(2*points)])
		if sinr := received / c.Noise; sinr >= propagation.LockSINR {
			chance, dB := 1-c.Errors.Loss(sinr, airtime), 10*math.Log10(received/weakest)
			decoded += chance
			moments = [3]float64{moments[0] + chance*dB, moments[1] + chance*dB*dB, moments[2] + chance*dB*dB*dB}
		}
	}
	if decoded == 0 {
		return w
	}
	w.decoded = strong * decoded / points
	w.noise = strong - w.decoded

	// The two-point Gauss rule, which keeps three moments, has its points at
	// mean + s/2 ± √(variance + s²/4), where s is the third central moment over the variance.
	// They are moved to the nearest of the grid on either side, and weighted to keep the mean.
	mean := moments[0] / decoded
	variance := max(moments[1]/decoded-mean*mean, 0)
	s := 0.0
	if variance > 1e-3 {
		s = (moments[2]/decoded - 3*mean*variance - mean*mean*mean) / variance
	}
	spread := math.Sqrt(variance + s*s/4)
	above, _ := slices.BinarySearch(signalGrid[:], mean)
	above = min(max(above, 1), signals-1)
	low, high := min(nearestSignal(mean+s/2-spread), above-1), max(nearestSignal(mean+s/2+spread), above)
	w.low, w.high = uint8(low), uint8(high)
	w.highShare = min(max((mean-signalGrid[low])/(signalGrid[high]-signalGrid[low]), 0), 1)
	return w
}

func nearestSignal(dB float64) (nearest int) {
	for j, point := range signalGrid {
		if math.Abs(point-dB) < math.Abs(signalGrid[nearest]-dB) {
			nearest = j
		}
	}
	return nearest
}
