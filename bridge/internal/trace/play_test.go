package trace

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestTimelines(t *testing.T) {
	const xy, xyv = "time,id,x,y / ", "time,id,x,y,speed / "
	for _, c := range []struct {
		name, rows string
		o          Options
		want, note string
	}{
		{"speed is derived", xy + "0,a,0,0 / 2,a,6,8 / 3,a,6,10", Options{},
			"0 a=0,0,5 / 1 a=3,4,5 / 2 a=6,8,2 / 3 a=6,10,2", ""},
		{"unknown speeds are derived", xyv + "0,a,0,0,3 / 1,a,3,0, / 2,a,7,0,-1 / 3,a,12,0,NaN", Options{},
			"0 a=0,0,3 / 1 a=3,0,4 / 2 a=7,0,5 / 3 a=12,0,5", ""},
		{"vehicles come and go", xy + "0,b,0,0 / 1,a,9,9 / 1,c,5,5 / 2,b,2,0 / 3,c,7,5", Options{},
			"0 b=0,0,1 / 1 a=9,9,0 b=1,0,1 c=5,5,1 / 2 b=2,0,1 c=6,5,1 / 3 c=7,5,1", ""},
		{"rows between steps", xy + "10,a,0,0 / 10.5,b,5,0 / 11.2,c,9,9 / 11.5,a,3,0 / 12.5,b,9,0", Options{},
			"10 a=0,0,2 / 11 a=2,0,2 b=6,0,2 / 12 b=8,0,2", `left out: 1, such as "c"`},
		{"rows finer than steps", xy + "0,a,0,0 / 0.5,a,4,0 / 1,a,5,0 / 1.5,a,6,0", Options{},
			"0 a=0,0,8 / 1 a=5,0,2", ""},
		{"32-bit times", xy + "100,a,0,0 / 100.099998,a,1,0", Options{Step: 0.1},
			"100 a=0,0,10.0002 / 100.1 a=1,0,10.0002", ""},
		{"duration cuts", xy + "5,a,0,0 / 9,a,4,0", Options{Duration: 2},
			"5 a=0,0,1 / 6 a=1,0,1 / 7 a=2,0,1", ""},
		{"duration pads", xy + "5,a,0,0 / 6,a,4,0", Options{Duration: 2},
			"5 a=0,0,4 / 6 a=4,0,4 / 7", "ends after 1 s"},
		{"teleport", xy + "0,a,0,0 / 1,a,10,0 / 3,a,900,0 / 4,a,905,0", Options{},
			"0 a=0,0,10 / 1 a=10,0,10 / 2 / 3 a=900,0,5 / 4 a=905,0,5", `vehicle "a" after 1 s, on line 3`},
		{"fast vehicle allowed", xy + "0,a,0,0 / 2,a,900,0", Options{MaxSpeed: 500},
			"0 a=0,0,450 / 1 a=450,0,450 / 2 a=900,0,450", ""},
		{"teleport shown by the speeds", xyv + "0,a,0,0,1 / 1,a,1,0,1 / 2,a,2,0,1 / 4,a,90,0,1", Options{},
			"0 a=0,0,1 / 1 a=1,0,1 / 2 a=2,0,1 / 3 / 4 a=90,0,1", "trace.max_speed_mps"},
		{"wrong speeds show none", xyv + "0,a,0,0,1 / 2,a,60,0,1", Options{},
			"0 a=0,0,1 / 1 a=30,0,1 / 2 a=60,0,1", "do not match"},
		{"lane change", xyv + "0,a,0,0,0 / 0.02,a,0,3.2,0", Options{Step: 0.01},
			"0 a=0,0,0 / 0.01 a=0,1.6,0 / 0.02 a=0,3.2,0", ""},
		{"absence", xy + "0,a,0,0 / 1,a,1,0 / 20,a,20,0", Options{Step: 10},
			"0 a=0,0,1 / 10 / 20 a=20,0,0", "trace.max_gap_s"},
		{"absence allowed", xy + "0,a,0,0 / 1,a,1,0 / 20,a,20,0", Options{Step: 10, MaxGap: 19},
			"0 a=0,0,1 / 10 a=10,0,1 / 20 a=20,0,1", ""},
		{"rows every minute", xy + "0,a,0,0 / 60,a,600,0", Options{Step: 30},
			"0 a=0,0,10 / 30 a=300,0,10 / 60 a=600,0,10", ""},
		{"standing for an hour", xy + "0,a,50,0 / 3600,a,50,0", Options{Step: 1800},
			"0 a=50,0,0 / 1800 a=50,0,0 / 3600 a=50,0,0", ""},
		{"a bus with a rate of its own", xy + "1,a,1,0 / 2,a,2,0 / 3,a,3,0 / 0,bus,0,9 / 30,bus,30,9 / 60,bus,60,9", Options{Step: 20},
			"0 bus=0,9,1 / 20 bus=20,9,1 / 40 bus=40,9,1 / 60 bus=60,9,1", `such as "a"`},
		{"missing from a timestep", `<fcd-export><timestep time="0"/><timestep time="1"><vehicle id="a" x="500" y="0"/></timestep><timestep time="2"/>` +
			`<timestep time="3"><vehicle id="a" x="501" y="0"/></timestep><timestep time="4"></timestep></fcd-export>`, Options{},
			"0 / 1 a=500,0,0 / 2 / 3 a=501,0,0 / 4", ""},
		{"SUMO's CSV omits empty steps", "timestep_time;vehicle_id;vehicle_x;vehicle_y / 0;a;0;0 / 1;a;1;0 / 3;a;3;0", Options{},
			"0 a=0,0,1 / 1 a=1,0,1 / 2 / 3 a=3,0,0", "absences"},
		{"SUMO's clock times keep their labels", `<fcd-export><timestep time="23:59:59"/><timestep time="1:00:00:00"/></fcd-export>`, Options{},
			"86399 / 86400", "no vehicles"},
		{"repeated rows", xyv + "0,a,500,0,1 / 0,a,500,0,2 / 0,a,500,0,", Options{},
			"0 a=500,0,2", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			var notes string
			c.o.Note = func(s string) { notes += s + "\n" }
			if diff := cmp.Diff(strings.Split(c.want, " / "), play(t, lines(c.rows), c.o)); diff != "" {
				t.Error(diff)
			}
			if !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("notes %q, want %q", notes, c.note)
			}
		})
	}
}

func TestTimesDoNotDrift(t *testing.T) {
	p, err := open(t, lines("time,id,x,y / 25200.1,a,500,0 / 28800.1,a,500,0"), Options{Step: 0.1})
	if err != nil {
		t.Fatal(err)
	}
	k := 0
	for ; advance(t, p); k++ {
		if want := float64(252001+k) / 10; p.Time() != want {
			t.Fatalf("frame %d is labelled %v, want %v", k, p.Time(), want)
		}
	}
	if k != 36001 {
		t.Errorf("%d frames", k)
	}
}

// On WGS 84, 0.001° is 111.229 m north and 71.696 m east at 50° N, and
// 111.319 m east on the equator.
func TestDistancesInMetres(t *testing.T) {
	const fcd = `<fcd-export><timestep time="0"><vehicle id="a" x="9.000000" y="50"/><vehicle id="b" x="9.001000" y="50"/></timestep>`
	const moving = `<timestep time="1"><vehicle id="a" x="9.0001" y="50"/></timestep></fcd-export>`
	for _, c := range []struct {
		name, text string
		o          Options
		want       float64
		degrees    bool
	}{
		{"north", "time,id,lat,lon / 0,a,50,9 / 0,b,50.001,9", Options{}, 111.229, true},
		{"east", "time;id;Longitude (°);Latitude (°) / 0;a;-9;50 / 0;b;-9,001;50", Options{}, 71.696, true},
		{"date line", "time,id,lat,lon / 0,a,0,179.9995 / 0,b,0,-179.9995", Options{}, 111.319, true},
		{"unit", "time,id,x_deg,y_deg / 0,a,9,50 / 0,b,9.001,50", Options{}, 71.696, true},
		{"setting", "time,id,x,y / 0,a,9,50 / 0,b,9.001,50", Options{Coordinates: "degrees"}, 71.696, true},
		{"moving in FCD", fcd + moving, Options{}, 71.696, true},
		{"standing in FCD", `<!-- <fcd-output.geo value="true"/> -->` + fcd + "</fcd-export>", Options{}, 71.696, true},
		{"FCD without a projection", `<!-- <fcd-output.geo value="true"/> -->` + swap(fcd+moving, "9.001000", "19", "9.0001", "10"), Options{}, 10, false},
		{"both kinds", "time,id,lat,lon,x,y / 0,a,50,9,0,0 / 0,b,51,9,3,4", Options{}, 5, false},
		{"small and standing", "time,id,x,y / 0,a,10.123456,20 / 0,b,13.323456,20", Options{}, 3.2, false},
		{"small and slow", "time,id,x,y / 0,a,10,20 / 0,b,11,20 / 1,a,10.05,20", Options{}, 1, false},
		{"creeping", "time,id,x,y / 0,a,0,3.5 / 0,b,14,3.5 / 1,a,0.002,3.5 / 1,b,14.002,3.5", Options{}, 14, false},
		{"at the origin", "time,id,x,y / 0,a,0,0 / 0,b,0.125,0", Options{}, 0.125, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, err := open(t, lines(c.text), c.o)
			if err != nil || !advance(t, p) {
				t.Fatal(err)
			}
			_, ax, ay, _ := p.Vehicle(0)
			_, bx, by, _ := p.Vehicle(1)
			if got := math.Hypot(ax-bx, ay-by); math.Abs(got-c.want) > 0.001 || (p.Projection() != nil) != c.degrees {
				t.Errorf("%v m apart with projection %v, want %v m", got, p.Projection(), c.want)
			}
		})
	}
}

func TestDegreesAreNeverTakenForMetres(t *testing.T) {
	for name, rows := range map[string]string{
		"moving":         "0,a,9.70506,50.87055 / 1,a,9.70526,50.87055",
		"every minute":   "0,a,9.70,50.87 / 60,a,9.72,50.87",
		"latitude first": "0,a,35.6812,139.7671 / 1,a,35.6813,139.7671",
		"standing":       "0,a,13.40,52.52 / 0,b,13.41,52.52",
		"no fix":         "0,a,9.7050,50.87 / 1,a,9.7052,50.87 / 2,a,9.7054,50.87 / 3,a,0,0",
		"one wild row":   "0,a,9.7050,50.87 / 1,a,9.7052,50.87 / 2,a,9.7054,50.87 / 3,a,9999,9999",
	} {
		t.Run(name, func(t *testing.T) { wantRefusal(t, lines("time,id,x,y / "+rows), Options{}, "look like degrees") })
	}
}

func TestRowOrderDoesNotMatter(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var rows []string
	for v := range 30 {
		lat := 50 + random.Float64()/100
		for at := random.Float64() * 20; at < 60; at += 0.01 + random.ExpFloat64()*2 {
			lat += random.ExpFloat64() / 5000
			rows = append(rows, fmt.Sprintf("%.3f,v%d,%.7f,9.7\n", at, v, lat))
		}
	}
	text := func() string { return "time,id,lat,lon\n" + strings.Join(rows, "") }
	want := play(t, text(), Options{Step: 0.5})
	for range 5 {
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		if !slices.Equal(play(t, text(), Options{Step: 0.5}), want) {
			t.Fatal("shuffled rows give other frames")
		}
	}
}

func TestLargeTraceIsSortedThroughScratchFiles(t *testing.T) {
	const vehicles, times = 1100, 1000 // more than two runs
	var b strings.Builder
	b.WriteString("time,id,x,y\n")
	for v := range vehicles {
		for at := range times {
			fmt.Fprintf(&b, "%d,%04d,%d,%d\n", at*(1+v%2), v, at*(1+v%2), v)
		}
	}
	dir := t.TempDir()
	p, err := open(t, b.String(), Options{ScratchDir: dir, Duration: times - 1})
	if err != nil {
		t.Fatal(err)
	}
	if p.points.file == nil || p.segments.file == nil {
		t.Error("the trace is held in memory")
	}
	for advance(t, p) {
		if p.Len() != vehicles {
			t.Fatalf("%d vehicles at %v s", p.Len(), p.Time())
		}
		for i := range p.Len() {
			if id, x, y, speed := p.Vehicle(i); x != p.Time() || y != float64(i) || speed != 1 {
				t.Fatalf("at %v s, vehicle %d is %s at %v, %v with %v m/s", p.Time(), i, id, x, y, speed)
			}
		}
	}
	p.Close()
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}
