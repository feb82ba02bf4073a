// Package control drives platoons whose followers steer by a radar and by the
// beacons that they receive: adaptive cruise control (ACC) and the cooperative
// laws of PATH and of Ploeg, with the engine, gains and order of operations of
// Plexe 3.2, which is SUMO's car-following model CC.
//
// [Place] or [Straight] starts the vehicles, a [Sim] moves them, and a
// [Monitor] measures how safely they drove. All units are SI.
package control
