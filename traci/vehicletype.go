package traci

import "image/color"

// VehicleTypeDomain is the type of [VehicleType].
type VehicleTypeDomain struct {
	Domain
	TypeVars
	SpeedDeviation Var[float64]   // of the speed factor
	Copy           Setter[string] // makes a new type with the given id
}

// VehicleType holds the variables of vehicle types.
var VehicleType = VehicleTypeDomain{
	Domain:         DomainVehicleType,
	TypeVars:       typeVars(DomainVehicleType),
	SpeedDeviation: NewVar(DomainVehicleType, 0x5f, Double),
	Copy:           action(DomainVehicleType, 0x88, String.put),
}

// TypeVars are the variables that vehicles and their types share. Setting one
// on a vehicle gives it a type of its own.
type TypeVars struct {
	Length           Var[float64] // m
	Width            Var[float64] // m
	Height           Var[float64] // m
	MinGap           Var[float64] // m
	MaxSpeed         Var[float64] // m/s
	SpeedFactor      Var[float64] // on the speed limit
	Accel            Var[float64] // m/s²
	Decel            Var[float64] // m/s²
	EmergencyDecel   Var[float64] // m/s²
	ApparentDecel    Var[float64] // m/s²
	Tau              Var[float64] // s of headway
	Imperfection     Var[float64] // sigma, 0 to 1
	ActionStepLength Var[float64] // s
	Class            Var[string]
	EmissionClass    Var[string]
	ShapeClass       Var[string]
	Color            Var[color.NRGBA]
}

func typeVars(d Domain) TypeVars {
	return TypeVars{
		Length:           NewVar(d, 0x44, Double),
		Width:            NewVar(d, 0x4d, Double),
		Height:           NewVar(d, 0xbc, Double),
		MinGap:           NewVar(d, 0x4c, Double),
		MaxSpeed:         NewVar(d, 0x41, Double),
		SpeedFactor:      NewVar(d, 0x5e, Double),
		Accel:            NewVar(d, 0x46, Double),
		Decel:            NewVar(d, 0x47, Double),
		EmergencyDecel:   NewVar(d, 0x7b, Double),
		ApparentDecel:    NewVar(d, 0x7c, Double),
		Tau:              NewVar(d, 0x48, Double),
		Imperfection:     NewVar(d, 0x5d, Double),
		ActionStepLength: NewVar(d, 0x7d, Double),
		Class:            NewVar(d, 0x49, String),
		EmissionClass:    NewVar(d, 0x4a, String),
		ShapeClass:       NewVar(d, 0x4b, String),
		Color:            NewVar(d, 0x45, Color),
	}
}
