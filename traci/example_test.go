package traci_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/crosstalk-sim/crosstalk/traci"
)

// These examples talk to a SUMO that was started with
//
//	sumo -c city.sumocfg --remote-port 8813

func Example() {
	ctx := context.Background()
	c, err := traci.Dial(ctx, "127.0.0.1:8813")
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(ctx)

	if err := c.StepTo(ctx, 60, nil); err != nil {
		log.Fatal(err)
	}
	speed, err := traci.Vehicle.Speed.Get(ctx, c, "bus7")
	if refusal, ok := errors.AsType[*traci.RefusedError](err); ok {
		fmt.Println("SUMO says:", refusal.Reason)
	} else if err != nil {
		log.Fatal(err)
	}
	fmt.Println(speed)
}

// Add a vehicle, step, and read it back, all in one round trip.
func ExampleBatch() {
	ctx := context.Background()
	c, err := traci.Dial(ctx, "127.0.0.1:8813")
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(ctx)

	var b traci.Batch
	var at traci.Point
	traci.Route.Add.QueueSet(&b, "east", []string{"in", "out"})
	traci.Vehicle.Add.QueueSet(&b, "probe", traci.Departure{Route: "east", Speed: "10"})
	b.Step(nil)
	traci.Vehicle.Position.QueueGet(&b, "probe", &at)
	if err := c.Do(ctx, &b); err != nil {
		log.Fatal(err)
	}
	fmt.Println(at)
}

// Follow every vehicle, with SUMO at the next step while the last is read.
func ExampleClient_SubscribeContext() {
	ctx := context.Background()
	c, err := traci.Dial(ctx, "127.0.0.1:8813")
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(ctx)

	if err := c.SubscribeContext(ctx, traci.DomainSimulation, "", 1e9, traci.Vehicle.Speed); err != nil {
		log.Fatal(err)
	}
	var results traci.Results
	var step traci.Batch
	step.Step(&results)
	for range 100 {
		if err := c.Send(ctx, &step); err != nil {
			log.Fatal(err)
		}
		for vehicle := range results.Context(traci.DomainSimulation, "", traci.DomainVehicle) {
			speed, err := traci.Vehicle.Speed.Of(vehicle)
			fmt.Println(vehicle.ID(), speed, err)
		}
		if err := c.Receive(ctx, &step); err != nil {
			log.Fatal(err)
		}
	}
}

// Read a variable that has no name here: how many vehicles passed a detector.
func ExampleNewVar() {
	ctx := context.Background()
	c, err := traci.Dial(ctx, "127.0.0.1:8813")
	if err != nil {
		log.Fatal(err)
	}
	defer c.Close(ctx)

	passed := traci.NewVar(traci.DomainInductionLoop, 0x10, traci.Int)
	fmt.Println(passed.Get(ctx, c, "loop1"))
}

func ExampleType_Encode() {
	value := traci.Double.Encode(13.9)
	fmt.Println(traci.Double.Decode(value))
	_, err := traci.String.Decode(value)
	fmt.Println(errors.Is(err, traci.ErrType))
	// Output:
	// 13.9 <nil>
	// true
}
