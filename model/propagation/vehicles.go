package propagation

import (
	"github.com/crosstalk-sim/crosstalk/model/internal/blocking"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/internal/pathloss"
	"github.com/crosstalk-sim/crosstalk/model/internal/random"
	"github.com/crosstalk-sim/crosstalk/model/station"
)

// VehicleLoss names a law for the loss behind vehicles. It is added to the loss in sight,
// and a link behind a building does not pay it.
type VehicleLoss string

const (
	// NoVehicleLoss lets rays pass through vehicles. So does the empty name.
	NoVehicleLoss VehicleLoss = "none"
	// Vehicles3GPP is the random loss of 3GPP TR 37.885 (NLOSv), behind the tallest vehicle in
	// the way. A link keeps its draw while that vehicle is the same.
	Vehicles3GPP VehicleLoss = "3gpp"
	// KnifeEdges is the diffraction of ITU-R P.526 over the roofs of all vehicles in the way.
	KnifeEdges VehicleLoss = "knife-edge"
)

// Blocks reports whether vehicles weaken links.
func (law VehicleLoss) Blocks() bool { return law == Vehicles3GPP || law == KnifeEdges }

// vehicles is those that may be in the way during one step.
type vehicles struct {
	traffic blocking.Traffic
	// The keys come from the seed and the IDs, so a draw needs no memory of earlier steps.
	bodyKeys  []uint64
	radioKeys []uint64 // by rank
}

func (v *vehicles) begin(seed uint64, bodies []station.Body, radios []Radio, ranks []int32) {
	key := func(id string) uint64 {
		stream := random.New(seed, id)
		return stream.Next()
	}
	v.traffic.Place(bodies)
	v.bodyKeys, v.radioKeys = buffer.Resize(v.bodyKeys, len(bodies)), buffer.Resize(v.radioKeys, len(radios))
	for k := range bodies {
		v.bodyKeys[k] = key(bodies[k].ID)
	}
	for i := range radios {
		v.radioKeys[ranks[i]] = key(radios[i].ID)
	}
}

// draw is the standard normal number of two radios, given by rank, behind one body.
func (v *vehicles) draw(a, b, body int32) float64 {
	stream := random.Stream(v.radioKeys[a] + v.radioKeys[b])
	stream = random.Stream(stream.Next() + v.bodyKeys[body])
	return float64(unitNormal().Draw(stream.Next()))
}

// applyVehicles weakens and marks those of one radio's links in sight that a vehicle blocks.
func (p *Powers) applyVehicles(links []Link, rank int32, buf *partners) {
	const mostLoss = 300 // dB; nothing is left, and quickFromDB still holds.
	c, v := p.channel, &p.vehicles
	wavelength := pathloss.SpeedOfLight / c.params.Frequency
	for k := range links {
		l, other := &links[k], links[k].Rank()
		if l.Sight() != 0 || l.counted() == 0 && float64(l.Power) < c.weakest {
			continue
		}
		ray := blocking.NewRay(p.places[rank], p.places[other], p.heightsOf(rank, other), wavelength)
		var loss float64
		if c.params.Vehicles == KnifeEdges {
			buf.edges = v.traffic.All(buf.edges, &ray)
			loss = blocking.LossOverEdges(&ray, buf.edges)
		} else if edge, found := v.traffic.Tallest(&ray); found {
			loss = blocking.Loss3GPP(&ray, edge.Height, v.draw(rank, other, edge.Body))
		}
		if loss > 0 {
			l.Power *= float32(quickFromDB(-min(loss, mostLoss)))
			l.description |= 1 << blockedBit
		}
	}
}
