// Package mobility moves platoons by the rules of Wu, Zhao and Fan,
// "Time-Dependent Performance Modeling for Platooning Communications at
// Intersection", section IV-A: leaders by zone and light, followers by the
// intelligent driver model (IDM).
//
// Vehicles move along paths, so the paper's crossing ([Intersection]) and a
// real junction ([NewPath]) are the same to it. [Place] draws the starting
// vehicles and a [Sim] moves them. All units are SI.
package mobility
