package drivelog

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/internal/format"
	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// Fewest is the fewest packets of a kind from which anything is fitted.
const Fewest = 20

// checkOrder refuses a log whose rows are in the order of their distance on every link,
// and rise and fall smoothly in time. That is how a drive looks with the two swapped.
func (t *table) checkOrder() error {
	if t.header.place != byDistance {
		return nil
	}
	var nearer, earlier, turns int
	for _, rows := range t.links {
		for i := 2; i < len(rows); i++ {
			step, before := rows[i].Time-rows[i-1].Time, rows[i-1].Time-rows[i-2].Time
			nearer += count(rows[i].To.X < rows[i-1].To.X)
			earlier += count(step < 0)
			turns += count(step*before < 0)
		}
	}
	if nearer == 0 && 10*earlier > t.count && 10*turns < t.count && turns > 0 {
		return tabular.Refusef(t.header.Line, "the column %s only rises, while %s rises and falls; %s",
			t.header.title(roleDistance), t.header.title(roleTime), swapped)
	}
	return nil
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// checkRSSI forgets the values that no receiver measures, which loggers write for "unknown".
func (t *table) checkRSSI(l *Log) error {
	const weakest, strongest = -127, -1 // dBm
	var valid, invalid int
	var example float64
	t.each(func(r *row) {
		switch {
		case r.RSSI >= weakest && r.RSSI <= strongest:
			valid++
		case !math.IsNaN(r.RSSI):
			invalid, example, r.RSSI = invalid+1, r.RSSI, math.NaN()
		}
	})
	if invalid > valid {
		return tabular.Refusef(t.header.Line, "the column %s has values like %g, which are no received power in dBm; is it in another unit, or %s",
			t.header.title(roleRSSI), example, swapped)
	}
	if invalid > 0 {
		l.note("RSSI values outside %d to %d dBm, such as %g, were taken as unknown (%d)", weakest, strongest, example, invalid)
	}
	l.HasRSSI = valid >= Fewest
	if !l.HasRSSI {
		t.each(func(r *row) { r.RSSI = math.NaN() })
	}
	return nil
}

// check refuses a log that cannot tell how delivery falls with distance.
func (l *Log) check() error {
	if err := cmp.Or(l.checkCounts(), l.checkTimes(), l.checkEnds(), l.checkDistances()); err != nil {
		return err
	}
	l.noteJumps()
	return l.checkTrend()
}

func (l *Log) checkCounts() error {
	switch sent, received := l.Count(); {
	case sent == 0:
		return tabular.Refusef(0, "no row has a distance or the places of both ends")
	case l.Links > Fewest && sent < 3*l.Links:
		return tabular.Refusef(0, "the log has %d links for its %d packets; a link is a sender and a receiver, so %s", l.Links, sent, swapped)
	case sent == received:
		return tabular.Refusef(0, "the log has no loss, so it cannot tell how far packets carry; drive out of range, "+
			"and log the lost packets too, or the sequence numbers of the received ones")
	case min(received, sent-received) < Fewest:
		return tabular.Refusef(0, "the log has %d received and %d lost packets; a fit needs at least %d of each", received, sent-received, Fewest)
	}
	return nil
}

func (l *Log) checkTimes() error {
	const longest = 10 // s
	switch interval := l.Interval(); {
	case interval < 1e-4:
		return tabular.Refusef(0, "the time hardly advances from one packet of a link to the next; if it is not in seconds, set trace.time_unit")
	case interval > longest:
		return tabular.Refusef(0, "the packets of a link are %s s apart on average; if the time is not in seconds, set trace.time_unit (ms, us, ns)",
			format.Significant(interval, 3))
	}
	return nil
}

func received(p *Packet) float64 { return float64(count(p.Received)) }

// checkEnds refuses metres that are in the order tx_x, rx_x, tx_y, rx_y, whatever their titles say.
func (l *Log) checkEnds() error {
	if !l.HasEnds || l.Projection != nil {
		return nil
	}
	const clearly = 0.25
	crossed := func(p *Packet) float64 { return r2.Norm(r2.Vec{X: p.From.X - p.From.Y, Y: p.To.X - p.To.Y}) }
	asTitled, _ := l.correlation((*Packet).Distance, received)
	if other, _ := l.correlation(crossed, received); other < min(asTitled, 0)-clearly {
		return tabular.Refusef(0, "the losses follow the distance far better with tx_y_m and rx_x_m exchanged; %s", swapped)
	}
	return nil
}

func (l *Log) checkDistances() error {
	// Over less than this ratio, the mean power changes by less than shadowing does.
	const leastRatio = 1.5
	distances := l.Distances(false)
	near, far := Quantile(distances, 0.01), Quantile(distances, 0.99)
	switch typical := Quantile(l.Distances(true), 0.5); {
	case typical > propagation.Horizon:
		return tabular.Refusef(0, "most packets were received from over %.0f km away; is the unit wrong, or %s", typical/1e3, swapped)
	case far < leastRatio*near || far == near:
		return tabular.Refusef(0, "the log has one distance only, about %s m, so it cannot tell how the signal falls; it needs packets from near and far",
			format.Significant(far, 3))
	case far < 5:
		return tabular.Refusef(0, "the ends are never over %s m apart; name the unit in the titles, as in distance_km, or call degrees tx_lat, tx_lon, rx_lat and rx_lon",
			format.Significant(far, 2))
	}
	return nil
}

// noteJumps warns of places that no vehicle can have reached from those before.
func (l *Log) noteJumps() {
	const fastest, fix = 150, 150 // m/s of both ends together, and m between two fixes
	var jumps, steps int
	for _, s := range l.Drive {
		for i := 1; i < len(s.Packets); i++ {
			a, b := &s.Packets[i-1], &s.Packets[i]
			jumps, steps = jumps+count(b.Moved(a) > fix+fastest*(b.Time-a.Time)), steps+1
		}
	}
	if 20*jumps > steps {
		l.note("the places jump between %s of the packets, so awareness and the shadowing's distance mean little; "+
			"if a link holds several passes or radios, %s", format.Percent(float64(jumps)/float64(steps), 0), nameLinks)
	}
}

// checkTrend requires that delivery and RSSI fall with distance.
func (l *Log) checkTrend() error {
	trend, packets := l.correlation((*Packet).Distance, received)
	// Chance alone gives correlations of about 1/√n.
	switch significant := max(0.05, 3/math.Sqrt(float64(packets))); {
	case trend > significant:
		return tabular.Refusef(0, "more packets are received far away than near; does the log mark the lost ones with 1, or %s", swapped)
	case trend > -significant:
		return tabular.Refusef(0, "the losses do not grow with distance; does the drive stay within range, or %s", swapped)
	}
	if trend, _ := l.correlation((*Packet).Distance, func(p *Packet) float64 { return p.RSSI }); l.HasRSSI && !(trend < 0) {
		return tabular.Refusef(0, "the RSSI does not fall with distance; is it a constant, or %s", swapped)
	}
	return nil
}

// correlation is that of a value with the logarithm of a distance, over the packets that have the value.
func (l *Log) correlation(distance, value func(*Packet) float64) (correlation float64, packets int) {
	var xs, ys []float64
	for p := range l.All() {
		if y := value(p); !math.IsNaN(y) {
			xs, ys = append(xs, math.Log(max(distance(p), 1))), append(ys, y)
		}
	}
	return stat.Correlation(xs, ys, nil), len(xs)
}
