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
var signalGrid = [signals]float64{0, 1.2, 2.7, 4.5, 6.7, 9.5, 13, 17.5, 23, 31, 42}

const (
	signals = 11
	locks   = signals // This is the last index of a bySignal.

	// A link is faint if it destroys at most faintSpoils of the weakest frames, and if its
	// frames are sensed with at most the chance negligible.
	faintSpoils = 0.1
	negligible  = 0.01
	// Faint links are counted in bins that are this many times as wide, and of which there
	// are this many. The first takes all that are weaker still, which are left out.
	faintWidth, faintBins = 4, 32
)

// bySignal holds a number for each power of signalGrid, and one for locking the receiver.
type bySignal [signals + 1]float32

// powerTable holds all that depends on one link's mean power alone, averaged over the fading.
type powerTable struct {
	lockLevel  float32              // This is the weakest frame that a radio locks on, in mW.
	noise      float32              // This is in mW.
	senseLevel float32              // This summed power makes the medium busy, in mW.
	faintFirst int                  // This is the bin at which faint[0] begins.
	faint      [faintBins]faintSums // These are for one unit of airtime.

	// sensing is indexed by the bin of the ratio to the level that is sensed.
	sensing [powerBins]struct {
		chance float32 // A frame is sensed with this chance.
		// background is the mean of x·(1 − x/S) over the frames whose power x is below the level S,
		// as a share of the mean power. The second factor counts once the pairs that reach S together.
		background float32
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
	t := &powerTable{lockLevel: float32(lockLevel), noise: float32(c.Noise), senseLevel: float32(c.Sense)}
	gains := c.Gains[:]
	below := func(gain float64) int {
		return sort.Search(len(gains), func(k int) bool { return float64(gains[k]) >= gain })
	}
	exceeds := func(gain float64) float64 { return 1 - float64(below(gain))/float64(len(gains)) }
	partialMean, partialSquare := make([]float64, len(gains)+1), make([]float64, len(gains)+1)
	for k, gain := range gains {
		partialMean[k+1] = partialMean[k] + float64(gain)/float64(len(gains))
		partialSquare[k+1] = partialSquare[k] + float64(gain)*float64(gain)/float64(len(gains))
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
		unsensed := below(1 / ratio)
		t.sensing[bin].chance, t.sensing[bin].background = float32(exceeds(1/ratio)), float32(partialMean[unsensed]-ratio*partialSquare[unsensed])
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
	}
	t.tabulateFaint()
	return t
}

// faintSums is what faint links do to a radio.
type faintSums struct {
	spoils   [4]float32 // They destroy only the weakest frames.
	harmless float32    // This is their mean power in frames that destroy none alone, in mW.
	power    float32    // This is their part of the background of carrier sense, in mW.
}

func (t *powerTable) tabulateFaint() {
	end := sort.Search(powerBins, func(bin int) bool {
		s, sensed := &t.spoils[bin], t.sensing[binOf(float32(binMiddle(bin))*t.lockLevel/t.senseLevel)].chance
		return s[0] > faintSpoils || max(s[len(faintSums{}.spoils)], s[locks], sensed) > negligible
	})
	t.faintFirst = end - faintBins*faintWidth
	for k := range t.faint {
		bin := max(t.faintFirst+k*faintWidth+faintWidth/2, 0)
		power := float32(binMiddle(bin)) * t.lockLevel
		t.faint[k] = faintSums{spoils: [4]float32(t.spoils[bin][:]), harmless: power * t.harmless[bin], power: power * t.sensing[binOf(power/t.senseLevel)].background}
	}
	t.faint[0] = faintSums{}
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
	// Each is rounded to a power of the grid, and their weights are set to keep the mean.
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
