package propagation

// MaxRings is the largest number of rings that a Link can tell apart.
const MaxRings = 1<<ringBits - 1

// A link's description holds, from its lowest bit, Ring, Sight, Near, counted, Blocked and Rank.
const (
	ringBits   = 5
	sightBit   = ringBits
	nearBit    = sightBit + 1
	countedBit = nearBit + 1
	blockedBit = countedBit + 1
	rankShift  = blockedBit + 1
)

// Link is the channel from one radio to another during one step. Only its Power can
// differ from the way back. A run's time and memory grow with its links, so each is packed into 8 bytes.
type Link struct {
	Power       float32 // the mean in mW, with shadowing; 0 below the channel's Floor
	description uint32
}

// NewLink returns a link in sight that is not Near.
func NewLink(rank int32, power float32, ring uint8) Link {
	return Link{power, uint32(rank)<<rankShift | uint32(ring&MaxRings)}
}

// Rank is the radio at the other end, by its position in Powers.Order.
func (l Link) Rank() int32 { return int32(l.description >> rankShift) }

// Ring is the link's ring by distance. It is Powers.Rings for one beyond the last.
func (l Link) Ring() uint8 { return uint8(l.description & MaxRings) }

// Sight is 0 in sight, and 1 behind a building.
func (l Link) Sight() uint8 { return uint8(l.description >> sightBit & 1) }

// Blocked is 1 if no building is in the way but a vehicle is, and else 0.
func (l Link) Blocked() uint8 { return uint8(l.description >> blockedBit & 1) }

// Kind is Sight and Ring in one number below Kinds, for quick counting.
func (l Link) Kind() int { return int(l.description % Kinds) }

// Kinds is the number of kinds of links.
const Kinds = 1 << nearBit

// KindOf is the Kind of the links with the given Sight and Ring.
func KindOf(sight, ring int) int { return sight<<sightBit | ring }

// Near reports whether the link is within Powers.Range.
func (l Link) Near() bool { return l.description>>nearBit&1 != 0 }

// counted is 1 for a link that is Near or in a ring, and 0 for one that only interferes.
func (l Link) counted() uint32 { return l.description >> countedBit & 1 }

// WithRank returns the same link with another rank for its other end.
//
// Deprecated: It serves only the packet model's own bookkeeping.
func (l Link) WithRank(rank int32) Link {
	return Link{l.Power, uint32(rank)<<rankShift | l.description&(1<<rankShift-1)}
}
