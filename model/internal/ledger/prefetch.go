package ledger

import "github.com/crosstalk-sim/crosstalk/model/internal/prefetch"

// These fetch into the processor's cache what a packet will be counted in. Each reads what the
// one before has fetched, so a model calls them in this order, a few packets apart.

// PrefetchSender fetches the start of a sender's record.
func (l *Ledger) PrefetchSender(slot int32) { prefetch.Start(l.senders[slot]) }

// PrefetchAccount fetches the rest of it, for one class.
func (l *Ledger) PrefetchAccount(slot int32, class int) {
	s := l.senders[slot]
	prefetch.Value(&s.linkTable)
	prefetch.Value(&s.watches)
	prefetch.Value(&s.class[class])
}

// PrefetchLinks fetches what the record points to.
func (l *Ledger) PrefetchLinks(slot int32, class int) {
	s := l.senders[slot]
	prefetch.Slice(s.links)
	prefetch.Slice(s.words)
	prefetch.Slice(s.class[class].ages.older)
}
