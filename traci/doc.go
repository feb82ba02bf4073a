// Package traci is a client for TraCI, the protocol that controls a running
// SUMO traffic simulation. It speaks API 20 (SUMO 1.2) and later.
//
// [Dial] connects to a SUMO that was started with --remote-port. Each domain is
// a value whose fields are its typed variables and commands:
//
//	speed, err := traci.Vehicle.Speed.Get(ctx, c, "bus7")
//	err = traci.TrafficLight.State.Set(ctx, c, "J1", "GrGr")
//
// The domains are [Simulation], [Vehicle], [VehicleType], [Route],
// [TrafficLight], [Lane], [Edge], [Junction], [Polygon] and [POI]; [NewVar]
// names any other variable of any domain. A [Batch] puts many commands into one
// round trip, and [Client.Subscribe] has SUMO send values with every step.
//
// Units are SUMO's: metres, seconds, and degrees clockwise from north.
//
// A call fails with a [*RefusedError] if SUMO rejects the command, with
// [ErrTimeout] if SUMO does not answer in time, and with [ErrBroken] if the
// connection is lost. The client stays usable after the first two.
package traci
