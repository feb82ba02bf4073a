package drivelog

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/crosstalk-sim/crosstalk/internal/fault"
	"github.com/crosstalk-sim/crosstalk/internal/tabular"
	"github.com/crosstalk-sim/crosstalk/model/geo"
)

// sent is a packet of a drive at 10 Hz and 10 m/s, away from a unit.
type sent struct {
	n                    int
	time, distance, rssi float64
	received             int
}

const packets = 601

// logText has a line for each packet for which row gives one. Further out, ever longer runs are lost.
func logText(header string, row func(sent) string) string {
	lines := []string{header}
	for n := range packets {
		p := sent{n, float64(n) / 10, float64(10 + n), float64(-50 - n/15), count(n%20 == 0 || n%20 > n/40)}
		if line := row(p); line != "" {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

const plainHeader = "link,time_s,distance_m,received,rssi_dbm"

func plain(p sent) string {
	return fmt.Sprintf("a,%g,%g,%d,%g", p.time, p.distance, p.received, p.rssi)
}

// numbered is a log of the received packets, with the given sequence numbers.
func numbered(sequence func(n int) int) string {
	return logText("time_s,distance_m,sequence,rssi_dbm", func(p sent) string {
		return strings.Repeat(fmt.Sprintf("%g,%g,%d,%g", p.time, p.distance, sequence(p.n), p.rssi), p.received)
	})
}

func read(t *testing.T, text string) (*Log, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "log.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return Open(t.Context(), path, tabular.Format{Encoding: tabular.Auto, Decimal: tabular.Auto, TimeUnit: tabular.Auto, DateOrder: tabular.Auto})
}

// outline lists each packet's time since the first, distance, outcome and RSSI.
func outline(t *testing.T, text string) (values [][4]float64) {
	t.Helper()
	l, err := read(t, text)
	if err != nil {
		t.Fatal(err)
	}
	for p := range l.All() {
		values = append(values, [4]float64{p.Time - l.Drive[0].Packets[0].Time, p.Distance(), float64(count(p.Received)), p.RSSI})
	}
	return values
}

func TestEveryFormGivesTheSamePackets(t *testing.T) {
	want := outline(t, logText(plainHeader, plain))
	if len(want) != packets || want[20] != [4]float64{2, 30, 1, -51} || want[41][2] != 0 || !math.IsNaN(want[41][3]) {
		t.Fatalf("the plain log has %d packets, with %v and %v", len(want), want[20], want[41])
	}
	globe := geo.Local(geo.Point{Lat: 51.5, Lon: 5.3})
	lines := strings.SplitAfter(numbered(func(n int) int { return n % 256 }), "\n")
	for name, text := range map[string]string{
		"a German spreadsheet": "\ufeffFahrt 3\r\n\r\n" + logText("Zeit (ms);Entfernung [km];Empfangen;RSSI (dBm)", func(p sent) string {
			return strings.ReplaceAll(fmt.Sprintf("%d;%.4f;%s;%g", 100*p.n, p.distance/1e3, []string{"FALSCH", "WAHR"}[p.received], p.rssi), ".", ",")
		}),
		"metres and clock times over midnight": logText("time\ttxX\ttxY\trxX\trxY\treceived\trssi", func(p sent) string {
			clock := fmt.Sprintf("23:59:%04.1f", 30+p.time)
			if p.time >= 30 {
				clock = fmt.Sprintf("00:00:%04.1f", p.time-30)
			}
			return fmt.Sprintf("%s\t100\t200\t%g\t%g\t%t\t%g", clock, 100+0.6*p.distance, 200-0.8*p.distance, p.received == 1, p.rssi)
		}),
		"degrees, with a lost fix": logText("time_s,tx_lat,tx_lon,rx_lat,rx_lon,received,rssi_dbm", func(p sent) string {
			at := globe.ToGlobe(r2.Vec{X: 0.6 * p.distance, Y: 0.8 * p.distance})
			if p.n == 77 {
				at = geo.Point{}
			}
			return fmt.Sprintf("%g,51.5,5.3,%.8f,%.8f,%d,%g", p.time, at.Lat, at.Lon, p.received, p.rssi)
		}),
		"no place for lost packets": logText(plainHeader, func(p sent) string {
			return []string{fmt.Sprintf("a,%g,,0,n/a", p.time), plain(p)}[p.received]
		}),
		"a sequence":               numbered(func(n int) int { return n + 70_000 }),
		"a sequence of 7 bits":     numbered(func(n int) int { return (n + 100) % 128 }),
		"a sequence of 4 bits":     numbered(func(n int) int { return n % 16 }),
		"a sequence from 1 to 250": numbered(func(n int) int { return n%250 + 1 }),
		"a sequence of 16 bits":    numbered(func(n int) int { return (n + 65536 - 505) % 65536 }),
		"a repeated row":           strings.Join(lines[:50], "") + strings.Join(lines[49:], ""),
	} {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(want, outline(t, text), cmpopts.EquateApprox(0, 0.01), cmpopts.EquateNaNs()); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestOddSequencesInventNoLoss(t *testing.T) {
	late := map[int]int{10: 11, 11: 10}
	coarse := logText("time_s,distance_m,sequence", func(p sent) string {
		return strings.Repeat(fmt.Sprintf("%d,%g,%d", p.n/10, p.distance, p.n%128), p.received)
	})
	for name, c := range map[string]struct {
		text     string
		restarts int
	}{
		"a restart":                 {numbered(func(n int) int { return n - 235*count(n >= 235) }), 1},
		"a restart between wraps":   {numbered(func(n int) int { return (n - 235*count(n >= 235)) % 128 }), 1},
		"a restart at a new number": {numbered(func(n int) int { return n + 4000*count(n >= 235) }), 1},
		"a late packet":             {numbered(func(n int) int { return max(late[n], n*count(late[n] == 0)) }), 0},
		"a clock in whole seconds":  {coarse, 0},
	} {
		l, err := read(t, c.text)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if sent, _ := l.Count(); sent != packets || len(l.Drive) != c.restarts+1 || len(l.Notes) != c.restarts+1 {
			t.Errorf("%s: %d packets in %d series, with the notes %q", name, sent, len(l.Drive), l.Notes)
		}
	}
}

func TestALinkThatFadesOutIsContinued(t *testing.T) {
	// Link b fades out at 410 m, and the log of link c ends in good reception at 40 m.
	text := logText("link,time_s,distance_m,sequence", func(p sent) string {
		row := func(link string, until int) string {
			return strings.Repeat(fmt.Sprintf("%s,%g,%g,%d\n", link, p.time, p.distance, p.n), p.received*count(p.n <= until))
		}
		return row("a", packets) + row("b", 400) + row("c", 30)
	})
	l, err := read(t, text)
	if err != nil {
		t.Fatal(err)
	}
	for link, want := range []float64{610, 610, 40} {
		s := l.Drive[link].Packets
		if last := s[len(s)-1]; math.Abs(last.Distance()-want) > 1.01 || last.Received != (link != 1) {
			t.Errorf("link %d ends with %+v, want one at %g m", link, last, want)
		}
	}
}

func TestPassesUnderOneNameAreRemarkedOn(t *testing.T) {
	pass := logText(plainHeader, plain)
	if l, err := read(t, pass+pass); err != nil || len(l.Notes) != 1 || !strings.Contains(l.Notes[0], "the time starts anew") {
		t.Errorf("got %+v and %v", l, err)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	changed := func(change func(*sent)) string {
		return logText(plainHeader, func(p sent) string { change(&p); return plain(p) })
	}
	pass := func(header string) string {
		return logText(header, func(p sent) string { return fmt.Sprintf("%g,%g,%d", p.time, 10+math.Abs(p.distance-100), p.received) })
	}
	crossed := logText("time_s,tx_x_m,tx_y_m,rx_x_m,rx_y_m,received", func(p sent) string {
		return fmt.Sprintf("%g,%g,700,100,100,%d", p.time, 700-p.distance, p.received)
	})
	for _, c := range [][2]string{
		{changed(func(p *sent) { p.received = 1 }), "the log has no loss"},
		{logText("time_s,distance_m,sequence", func(p sent) string { return fmt.Sprintf("%g,%g,%d", p.time, p.distance, p.n) }), "the log has no loss"},
		{changed(func(p *sent) { p.received = 0 }), "0 received and 601 lost"},
		{changed(func(p *sent) { p.distance = 250 + float64(p.n%3) }), "one distance only, about 252 m"},
		{changed(func(p *sent) { p.received = 1 - p.received }), "mark the lost ones with 1"},
		{changed(func(p *sent) { p.received = p.n % 2 }), "the losses do not grow with distance"},
		{changed(func(p *sent) { p.rssi = -p.rssi }), "no received power in dBm"},
		{changed(func(p *sent) { p.rssi = -70 }), "the RSSI does not fall"},
		{changed(func(p *sent) { p.time *= 1000 }), "set trace.time_unit"},
		{changed(func(p *sent) { p.distance /= 1000 }), "distance_km"},
		{logText("link,time_s,rssi_dbm,received,distance_m", plain), `log.csv:2: "-50" in the column "distance_m" is no distance; are two columns swapped?`},
		{logText("link,time_s,received,distance_m,rssi_dbm", plain), `"10" in the column "received" is neither 1 nor 0`},
		{logText("link,time_s,distance_m,rssi_dbm,received", plain), `"-50" in the column "received"`},
		{pass("distance_m,time_s,received"), `"distance_m" only rises, while "time_s" rises and falls`},
		{logText("x,link,time_s,received,distance_m", func(p sent) string { return fmt.Sprintf("a,%g,1,%d,%g", p.time, p.received, p.distance) }), "601 links"},
		{logText("time_s,sequence,distance_m", func(p sent) string { return fmt.Sprintf("%d,%g,%g", p.n, p.time, p.distance) }), "is no sequence number"},
		{crossed, "with tx_y_m and rx_x_m exchanged"},
		{"time_s,tx_lat,tx_lon,rx_lat,rx_lon,received\n0,139.7,35.6,139.7,35.6,1\n", "is no latitude"},
		{"time_s,tx_x_m,tx_y_m,rx_x_m,received\n", "no column for rx_y_m"},
		{"time_s,distance_m\n0,1\n", "no column for received or sequence"},
		{"time_s,distance_m,received,rssi (mW)\n0,1,1,1\n", "unknown unit"},
		{plainHeader + "\n", "no rows below the header"},
	} {
		if _, err := read(t, c[0]); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %v, want %q", err, c[1])
		}
	}
}

func TestSplitDealsOutEveryPacketOnce(t *testing.T) {
	for _, c := range []struct {
		sizes  []int
		byLink bool
		first  int
	}{{[]int{20, 30, 40, 50}, true, 60}, {[]int{100, 100, 100}, false, 150}, {[]int{1000, 20, 20, 20}, false, 530}} {
		var drive Drive
		for link, size := range c.sizes {
			drive = append(drive, Series{link, make([]Packet, size)})
		}
		halves, byLink := drive.Split(2)
		for _, half := range halves {
			for p := range half.All() {
				p.Received = !p.Received
			}
		}
		first, _ := halves[0].Count()
		if all, dealt := drive.Count(); byLink != c.byLink || first != c.first || dealt != all {
			t.Errorf("links of %v: by link is %t, the first half has %d, and %d of %d were dealt out once", c.sizes, byLink, first, dealt, all)
		}
	}
}
