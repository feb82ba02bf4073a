package traci_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/crosstalk-sim/crosstalk/traci"
)

func refused(t *testing.T, err error) traci.RefusedError {
	t.Helper()
	refusal, ok := errors.AsType[*traci.RefusedError](err)
	if !ok {
		t.Fatalf("got %v, want a refusal", err)
	}
	return *refusal
}

func TestBatchRunsInOrderPastARefusal(t *testing.T) {
	s := start(t)
	var b traci.Batch
	var times [3]float64
	var speed float64
	traci.Simulation.Time.QueueGet(&b, "", &times[0])
	traci.Vehicle.Speed.QueueGet(&b, "nobody", &speed)
	traci.Vehicle.Speed.QueueSet(&b, "lead", 9)
	b.Step(nil)
	traci.Simulation.Time.QueueGet(&b, "", &times[1])
	b.Step(nil)
	b.Step(nil)
	traci.Simulation.Time.QueueGet(&b, "", &times[2])
	traci.Vehicle.Speed.QueueGet(&b, "lead", &speed)
	r := refused(t, s.c.Do(t.Context(), &b))
	if times != [3]float64{0.5, 1, 2} || speed != 9 || r.Object != "nobody" || !strings.Contains(r.Reason, "not known") {
		t.Errorf("times %v, speed %g, refusal %+v", times, speed, r)
	}
}

func TestLargeBatchesUnderWayDoNotDeadlock(t *testing.T) {
	s := start(t)
	var batches [2]traci.Batch
	var got [2]string
	long := strings.Repeat("x", 1<<20) // many times what sockets buffer, both ways
	note := traci.Vehicle.Parameter("note")
	for i := range batches {
		for range 8 {
			note.QueueSet(&batches[i], "lead", long+fmt.Sprint(i))
			note.QueueGet(&batches[i], "lead", &got[i])
		}
		must(t, s.c.Send(t.Context(), &batches[i]))
	}
	must(t, s.c.Receive(t.Context(), &batches[1]))
	must(t, s.c.Receive(t.Context(), &batches[0]))
	if got != [2]string{long + "0", long + "1"} {
		t.Error("the answers are mixed up")
	}
}

func TestWhatWouldEndSUMOIsRefused(t *testing.T) {
	s, v, ctx := start(t), traci.Vehicle, t.Context()
	long := strings.Repeat("x", 240)
	many := []traci.Variable{v.Speed, v.Position, v.Angle, v.Lane, v.Edge, v.Type, v.Slope, v.Length, v.Width, v.CO2}
	unknown := traci.NewVar(traci.DomainVehicle, 0xfe, traci.Int)
	_, err := v.Speed.Get(ctx, s.c, long)
	refused(t, err)
	refused(t, v.Speed.Set(ctx, s.c, long, 1))
	refused(t, s.c.Subscribe(ctx, "veh123", many...))
	refused(t, s.c.SubscribeContext(ctx, traci.DomainVehicle, "veh123", 100, many...))
	refused(t, s.c.SubscribeContext(ctx, traci.DomainSimulation, "", 1e9, append([]traci.Variable{unknown}, many...)...))
	refused(t, s.c.StepTo(ctx, 0.5, nil))
	for _, vars := range [][]traci.Variable{nil, {v.Speed, traci.Lane.Length}, {traci.NewVar(traci.DomainVehicle, 0x73, traci.Compound)}} {
		if s.c.Subscribe(ctx, "lead", vars...) == nil {
			t.Errorf("subscribed to %v", vars)
		}
	}

	set(s, v.Add, long, traci.Departure{Route: "r", Lane: "1"})
	s.steps(1)
	is(s, v.LaneIndex, long, 1)
	refused(t, v.Add.Set(ctx, s.c, long, traci.Departure{Route: "r"}))
}

func TestStepToBetweenSteps(t *testing.T) {
	s := start(t)
	must(t, s.c.StepTo(t.Context(), 2.2, nil))
	is(s, traci.Simulation.Time, "", 2.5)
	s.steps(1)
	is(s, traci.Simulation.Time, "", 3)
}

func TestLoadStartsAgain(t *testing.T) {
	s := start(t)
	for _, begin := range []float64{0, 7} {
		must(t, s.c.Load(t.Context(), "-X", "never", "-n", "n.net.xml", "--begin", fmt.Sprint(begin)))
		s.steps(1)
		is(s, traci.Simulation.Time, "", begin+1)
	}
}

func TestAnyVariable(t *testing.T) {
	s := start(t)
	is(s, traci.DomainPerson.Count(), "", 0)
	is(s, traci.DomainParkingArea.IDs(), "", nil)
	if _, err := traci.NewVar(traci.DomainVehicle, 0x40, traci.String).Get(t.Context(), s.c, "lead"); !errors.Is(err, traci.ErrType) {
		t.Errorf("a speed as a string: %v", err)
	}
	// SUMO miscounts the items of this compound.
	set(s, traci.Vehicle.Stop, "lead", traci.Stop{At: traci.RoadPosition{Edge: "out", Offset: 60}, Duration: 5})
	stops := get(s, traci.NewVar(traci.DomainVehicle, 0x73, traci.Compound), "lead")
	if lane, err := traci.String.Decode(stops[1]); len(stops) < 7 || lane != "out_0" || err != nil {
		t.Errorf("%d items, lane %q, %v", len(stops), lane, err)
	}
}

func TestSubscriptions(t *testing.T) {
	s, v, ctx := start(t), traci.Vehicle, t.Context()
	must(t, s.c.Subscribe(ctx, "né", v.Speed))
	must(t, s.c.Subscribe(ctx, "né", v.Leader(100)))
	must(t, s.c.SubscribeContext(ctx, traci.DomainSimulation, "", 1e9, v.Position, v.Speed))
	must(t, s.c.SubscribeContext(ctx, traci.DomainJunction, "W", 30, v.Lane))
	must(t, s.c.SubscribeContext(ctx, traci.DomainVehicle, "lead", 1, traci.Lane.Width))
	var r traci.Results
	within := func(d traci.Domain, centre string, around traci.Domain) (ids []string) {
		for o := range r.Context(d, centre, around) {
			ids = append(ids, o.ID())
		}
		return ids
	}
	must(t, s.c.Step(ctx, &r))
	got := slices.Concat(within(traci.DomainSimulation, "", v.Domain), within(traci.DomainJunction, "W", v.Domain), within(v.Domain, "lead", traci.DomainLane))
	if want := []string{"lead", "né", "né", "in_0"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if leader, err := v.Leader(100).From(&r, "né"); leader.ID != "lead" || err != nil {
		t.Errorf("leader %v, %v", leader, err)
	}
	for o := range r.Context(traci.DomainSimulation, "", v.Domain) {
		p, err := v.Position.Of(o)
		must(t, err)
		is(s, v.Position, o.ID(), p)
	}

	must(t, s.c.Unsubscribe(ctx, v.Domain, "né"))
	must(t, s.c.UnsubscribeContext(ctx, traci.DomainJunction, "W", v.Domain))
	must(t, s.c.Step(ctx, &r))
	if _, err := v.Speed.From(&r, "né"); !errors.Is(err, traci.ErrNotSubscribed) || within(traci.DomainJunction, "W", v.Domain) != nil {
		t.Errorf("still subscribed: %v", err)
	}

	must(t, s.c.Subscribe(ctx, "né", v.Speed))
	set(s, v.Remove, "né", traci.RemoveVaporized)
	must(t, s.c.Step(ctx, &r))
	if _, err := v.Speed.From(&r, "né"); err == nil {
		t.Error("a removed vehicle has a speed")
	}
}

func TestTwoClientsActInTheirOrder(t *testing.T) {
	address := listen(t, "--num-clients", "2")
	note := traci.Junction.Parameter("note")
	seen := make([]string, 3)
	client := func(order int, act func(b *traci.Batch, step int)) error {
		c, err := dial(t.Context(), address)
		if err != nil {
			return err
		}
		err = c.SetOrder(t.Context(), order)
		for step := 0; step < len(seen) && err == nil; step++ {
			var b traci.Batch
			act(&b, step)
			b.Step(nil)
			err = c.Do(t.Context(), &b)
		}
		return errors.Join(err, c.Close(t.Context()))
	}
	second := make(chan error)
	go func() { second <- client(9, func(b *traci.Batch, i int) { note.QueueGet(b, "C", &seen[i]) }) }()
	must(t, errors.Join(client(4, func(b *traci.Batch, i int) { note.QueueSet(b, "C", fmt.Sprint(i)) }), <-second))
	if !slices.Equal(seen, []string{"0", "1", "2"}) {
		t.Errorf("the second client saw %q", seen)
	}
}
