package packet

import (
	"math/bits"

	"github.com/crosstalk-sim/crosstalk/model/edca"
	"github.com/crosstalk-sim/crosstalk/model/hearing"
	"github.com/crosstalk-sim/crosstalk/model/internal/buffer"
	"github.com/crosstalk-sim/crosstalk/model/radio"
)

// links is the receivers of one sender. Each keeps a seat for as long as it stays
// in range, so that sets of receivers are bit sets that hold from step to step.
type links struct {
	seats  []seat
	rows   []row // of 64 seats
	degree int
	rings  [radio.DistanceBins]int32 // receivers at each distance
}

type seat struct {
	slot int32 // of the receiver; of the sender itself in an empty seat
	ring int32
}

// row holds a bit for each of 64 seats.
type row struct {
	taken    uint64
	kept     uint64 // while reseating: still in range
	sameSlot uint64 // hears a rival of the sender's frame on the air
	got      uint64 // while delivering: received the frame
	// A receiver that has had a packet of a class has the newest one that anyone
	// got, or is behind.
	current, behind [edca.Classes]uint64
}

// reseat brings n's links up to the network.
func (m *Model) reseat(n *node, look *hearing.View) {
	seats, rows, peers, seatOf := n.seats, n.rows, m.scratch.peers, m.scratch.seatOf
	// What other nodes left in seatOf does no harm, as the seat is checked.
	for s, seat := range seats {
		seatOf[seat.slot] = int32(s)
	}
	n.degree, n.rings = len(look.Receivers), [radio.DistanceBins]int32{}
	joining, perReach := m.scratch.joining[:0], 1/max(m.reach, 1e-9)
	for k, i := range look.Receivers {
		p := peers[i]
		now := seat{p.slot, int32(radio.Bin(look.Distances[k] * perReach))}
		n.rings[now.ring]++
		if s := uint(seatOf[p.slot]); s < uint(len(seats)) && seats[s].slot == p.slot && !p.fresh {
			seats[s] = now
			rows[s/64].kept |= 1 << (s % 64)
		} else {
			joining = append(joining, now)
		}
	}
	for r := range rows {
		for gone := rows[r].taken &^ rows[r].kept; gone != 0; gone &= gone - 1 {
			m.unseat(n, 64*r+bits.TrailingZeros64(gone))
		}
		rows[r].kept = 0
	}
	m.seat(n, joining)
	m.scratch.joining = joining
}

func (m *Model) unseat(n *node, s int) {
	r, one := &n.rows[s/64], uint64(1)<<(s%64)
	for _, class := range m.used {
		switch news := &n.queues[class].news; {
		case r.current[class]&one != 0:
			news.forget(news.newest)
		case r.behind[class]&one != 0:
			news.forget(news.older[s])
		}
		r.current[class] &^= one
		r.behind[class] &^= one
	}
	r.taken &^= one
	r.sameSlot &^= one
	n.seats[s].slot = n.slot
}

// seat gives the lowest empty seats to new receivers, and drops those that are
// left empty at the end.
func (m *Model) seat(n *node, joining []seat) {
	for r := 0; len(joining) > 0; r++ {
		if r == len(n.rows) {
			n.rows = append(n.rows, row{})
		}
		for row := &n.rows[r]; len(joining) > 0 && ^row.taken != 0; joining = joining[1:] {
			s := 64*r + bits.TrailingZeros64(^row.taken)
			n.seats = buffer.Resize(n.seats, max(len(n.seats), s+1))
			n.seats[s] = joining[0]
			row.taken |= 1 << (s % 64)
			row.sameSlot &^= 1 << (s % 64)
		}
	}
	size := len(n.seats)
	for size > 0 && n.seats[size-1].slot == n.slot {
		size--
	}
	n.seats, n.rows = n.seats[:size], n.rows[:(size+63)/64]
	for _, class := range m.used {
		news := &n.queues[class].news
		news.older = buffer.Resize(news.older, size)
	}
}

// receive sets got in each of the sender's rows, and counts the receivers that
// got f and those that lost it to a frame in the same slot.
func (m *Model) receive(n *node, f *frame) (got, sameSlot int) {
	for r := range n.rows {
		row := &n.rows[r]
		var set uint64
		switch {
		case n.jammed:
			row.sameSlot = row.taken
		case len(n.view.audience) == 1:
			set = -bit(n.view.receiving == f.serial)
		default:
			seats, viewOf := n.seats[64*r:min(64*r+64, len(n.seats))], m.viewOf
			for s := len(seats) - 1; s >= 0; s-- {
				set = set<<1 | bit(viewOf[seats[s].slot].receiving == f.serial)
			}
		}
		row.got = set & row.taken
		got += bits.OnesCount64(row.got)
		sameSlot += bits.OnesCount64(row.sameSlot & row.taken &^ set)
		row.sameSlot = 0
	}
	n.jammed = false
	return got, sameSlot
}
