package trace

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// kinds returns a line for each frame, like "a/bus b/car/parked".
func kinds(t *testing.T, text string, o Options) (frames []string, notes string) {
	t.Helper()
	o.Note = func(note string) { notes += note }
	p, err := open(t, text, o)
	if err != nil {
		t.Fatal(err)
	}
	for advance(t, p) {
		var words []string
		for i := range p.Len() {
			id, _, _, _ := p.Vehicle(i)
			kind, parked := p.Kind(i)
			words = append(words, id+"/"+kind+map[bool]string{true: "/parked"}[parked])
		}
		frames = append(frames, strings.Join(words, " "))
	}
	return frames, notes
}

func ownHeader(prefix string) string {
	return "timestep_time" + strings.ReplaceAll(";id;x;y;angle;type;speed;pos;lane;edge;slope", ";", ";"+prefix)
}

// In each file, person 0 walks from time 0 on. At time 1 bus 0 appears, with person 1 in it.
func TestPersonsInEveryFormOfSUMO(t *testing.T) {
	const bus = " / 1;0;50;9;90;bus;3;5;e_0;;0"
	rows := func(walker, rider string) string {
		return " / 0;0;1;2;90;" + walker + bus + " / 1;1;50;9;90;" + rider + " / 1;0;2;2;90;" + walker
	}
	for name, text := range map[string]string{
		"XML": `<fcd-export><timestep time="0"><person id="0" x="1" y="2" type="kid"/></timestep><timestep time="1"><vehicle id="0" x="50" y="9" type="bus"/>` +
			`<person id="1" x="50" y="9"/><person id="0" x="2" y="2"/></timestep></fcd-export>`,
		"xml2csv": lines("timestep_time;person_id;person_type;person_x;person_y;vehicle_id;vehicle_type;vehicle_x;vehicle_y / " +
			"0;0;kid;1;2;;;; / 1;;;;;0;bus;50;9 / 1;1;kid;50;9;;;; / 1;0;kid;2;2;;;;"),
		"named after a person":  lines(ownHeader("person_") + rows("kid;1;5;;e;0", "adult;3;5;;e;0")),
		"in capitals":           lines(strings.ToUpper(ownHeader("person_")) + rows("kid;1;5;;e;0", "adult;3;5;;e;0")),
		"plain names":           lines("time;id;x;y;angle;type;speed;pos;lane;edge;slope" + rows("kid;1;5;;e;0", "adult;3;5;;e;0")),
		"type at the end":       lines(ownHeader("vehicle_") + rows(";1;5;;e;0;kid", ";3;5;;e;0;adult")),
		"and in the header too": lines(ownHeader("person_") + ";person_type" + rows(";1;5;;e;0;kid", ";3;5;;e;0;adult")),
	} {
		t.Run(name, func(t *testing.T) {
			if got, notes := kinds(t, text, Options{}); !slices.Equal(got, []string{"", "0/bus"}) || !strings.Contains(notes, "has 2 persons, left out") {
				t.Errorf("got %q with notes %q", got, notes)
			}
			all := Options{Persons: func(id string) bool { return strings.HasPrefix(id, PersonPrefix) }}
			if got, notes := kinds(t, text, all); !slices.Equal(got, []string{"person:0/kid", "0/bus person:0/kid"}) || notes != "" {
				t.Errorf("got %q with notes %q", got, notes)
			}
		})
	}
}

func TestMesoscopicVehiclesAreNoPersons(t *testing.T) {
	got, notes := kinds(t, lines(ownHeader("vehicle_")+" / 0;a;50;9;90;bus;3;5;;e;0 / 0;p;5;9;90;DEFAULT_PEDTYPE;1;5;;e;0"), Options{})
	if !slices.Equal(got, []string{"a/bus"}) || !strings.Contains(notes, "pass for vehicles") {
		t.Errorf("got %q with notes %q", got, notes)
	}
}

func TestParkingShowsByTheMoveOffTheLane(t *testing.T) {
	text := ownHeader("vehicle_")
	// a parks for two steps. b changes lanes at a standstill, and c creeps on in a queue.
	for time, y := range []float64{-1.6, -1.6, -7.4, -7.4, -1.6, -1.6} {
		text += fmt.Sprintf(" / %d;a;500;%g;90;car;0;500;e_1;;0 / %[1]d;b;400;%[2]g;90;car;0;400;e_%.0[2]f;;0 / %[1]d;c;%[3]d;0;90;car;0;%[3]d;e_0;;0", time, y, 300+7*time)
	}
	got, _ := kinds(t, lines(text), Options{})
	const moving, parked = "a/car b/car c/car", "a/car/parked b/car c/car"
	if !slices.Equal(got, []string{moving, moving, parked, parked, moving, moving}) {
		t.Errorf("got %q", got)
	}
}
