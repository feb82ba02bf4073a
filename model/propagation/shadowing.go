package propagation

import (
	"cmp"
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
)

// decorrelation3GPP, in m, is the distance D of 3GPP TR 37.885, in sight and out of sight.
var decorrelation3GPP = [2]float64{10, 13}

var unitNormal = sync.OnceValue(func() *Quantiles { return newQuantiles(distuv.UnitNormal.Quantile) })

// shadowing follows the slow shadowing of every link from step to step. A link's
// shadowing in dB is its deviation times z, and is the same both ways. When its
// two radios have together moved by Δ, z becomes
//
//	ρ·z + √(1 − ρ²)·N(0, 1),   ρ = e^(−Δ/D)
type shadowing struct {
	bySlot []shadowedRadio
	byRank []shadowedStep
	// previous spreads out the z of one radio's links by the slot of their other end. Each thread has one.
	previous [][]previousLink
}

// previousLink holds z only while the radio with that key is at work. The key changes in every step.
type previousLink struct {
	key uint64
	z   float32
}

type shadowedRadio struct {
	key uint64 // from the seed and the ID
	at  r2.Vec
	// links holds the state towards the radios with a later ID.
	links []shadowedLink
}

type shadowedLink struct {
	slot int32
	z    float32
}

// shadowedStep is what one radio contributes to the shadowing of its links in one step.
type shadowedStep struct {
	key  uint64
	slot int32
	// kept is e^(−move/D), so that a link's ρ is the product of those of its ends.
	kept [2]float32
}

func (s *shadowing) begin(p *Params, step uint64, radios []Radio, places []r2.Vec, ranks []int32, workers int) {
	slots := len(s.bySlot)
	for i := range radios {
		slots = max(slots, int(radios[i].Slot)+1)
	}
	s.bySlot, s.byRank = buffer.Resize(s.bySlot, slots), buffer.Resize(s.byRank, len(radios))
	s.previous = buffer.Resize(s.previous, workers)
	for w := range s.previous {
		s.previous[w] = buffer.Resize(s.previous[w], slots)
	}
	for i, radio := range radios {
		r, now := &s.bySlot[radio.Slot], shadowedStep{slot: radio.Slot}
		if radio.Fresh {
			stream := random.New(p.Seed, "shadowing "+radio.ID)
			r.key, r.links = stream.Next(), r.links[:0]
		} else {
			move := math.Sqrt(r2.Norm2(r2.Sub(places[i], r.at)))
			for k := range now.kept {
				now.kept[k] = float32(math.Exp(-move / cmp.Or(p.Decorrelation[k], decorrelation3GPP[k])))
			}
		}
		stream := random.Stream(r.key + step)
		r.at, now.key = places[i], stream.Next()
		s.byRank[ranks[i]] = now
	}
}

// follow is a link's next z, given the last and a normal draw.
func follow(z, rho, draw float32) float32 {
	return rho*z + float32(math.Sqrt(float64(1-rho*rho)))*draw
}

// apply multiplies the powers of one radio's links to later radios by their shadowing.
// It returns the number of links that it follows.
func (s *shadowing) apply(c *Channel, worker int, rank int32, links []Link) int {
	own, previous, normal := s.byRank[rank], s.previous[worker], unitNormal()
	r := &s.bySlot[own.slot]
	for _, l := range r.links {
		previous[l.slot] = previousLink{own.key, l.z}
	}
	// Two short loops run quicker than one long one.
	followed, byRank := r.links[:0], s.byRank
	for _, link := range links {
		if float64(link.Power) < c.weakest {
			continue
		}
		other := &byRank[link.Rank()]
		stream := random.Stream(own.key + other.key)
		z := normal.Draw(stream.Next())
		if before := previous[other.slot]; before.key == own.key {
			z = follow(before.z, own.kept[link.Sight()]*other.kept[link.Sight()], z)
		}
		followed = append(followed, shadowedLink{other.slot, z})
	}
	r.links = followed
	for k, link := range links {
		if float64(link.Power) >= c.weakest {
			links[k].Power *= float32(quickFromDB(c.params.Shadowing[link.Sight()] * float64(followed[0].z)))
			followed = followed[1:]
		}
	}
	return len(r.links)
}
