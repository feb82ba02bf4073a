package settings

// Intersection is the [intersection] table.
type Intersection struct {
	FirstGreen string  `toml:"first_green" oneof:"left straight right" doc:"The east-west movement that starts the cycle."`
	Green      float64 `toml:"green_s" mobility:"GreenTime" doc:"T_G: each of the six phases, so that red lasts T_R = 5 T_G."`
	DriveOn    string  `toml:"drive_on" oneof:"left right" doc:"The side of the road."`
	LaneWidth  float64 `toml:"lane_width_m" mobility:"LaneWidth" doc:"With D_s it gives the turning radii R_l and R_r."`
	HalfWidth  float64 `toml:"half_width_m" mobility:"HalfWidth" doc:"D_s: from the centre to a stop line."`
	AreaDepth  float64 `toml:"area_depth_m" mobility:"AreaDepth" doc:"D: how far before the stop line a leader heeds its light. 21 brakes near b."`
	RoadLength float64 `toml:"road_length_m" mobility:"RoadLength" doc:"How far vehicles drive on after the junction before they leave."`
}

// Platoon is the [platoon] table.
type Platoon struct {
	PerLane    int     `toml:"per_lane" mobility:"PlatoonsPerLane" doc:"Platoons on each lane: P / 12."`
	Size       int     `toml:"size" mobility:"PlatoonSize" doc:"n_k: vehicles in a platoon."`
	Spread     float64 `toml:"start_spread_m" mobility:"StartSpread" doc:"A leader starts s_e plus a random part of this behind the line or the platoon ahead."`
	Background bool    `toml:"background" doc:"Keep a scenario's own traffic beside the platoons. It needs SUMO."`
}

// Vehicle is the [vehicle] table.
type Vehicle struct {
	Accel       float64 `toml:"accel_mps2" mobility:"Accel" doc:"a: the highest acceleration."`
	Decel       float64 `toml:"decel_mps2" mobility:"Decel" doc:"b: comfortable braking."`
	MaxSpeed    float64 `toml:"max_speed_mps" mobility:"MaxSpeed" doc:"v_0: 50 miles an hour."`
	CruiseSpeed float64 `toml:"cruise_speed_mps" mobility:"CruiseSpeed" doc:"v_e: 25 miles an hour."`
	Headway     float64 `toml:"headway_s" mobility:"Headway" doc:"T_0: the desired time gap."`
	MinGap      float64 `toml:"min_gap_m" mobility:"MinGap" doc:"s_0: the gap at a standstill."`
	Length      float64 `toml:"length_m" mobility:"Length" doc:"L_0."`
}

// Follow is the [follow] table.
type Follow struct {
	Accel    float64 `toml:"accel_mps2" range:"0..100"`
	Decel    float64 `toml:"decel_mps2" range:"0..100"`
	MaxSpeed float64 `toml:"max_speed_mps" range:"0..200"`
	Headway  float64 `toml:"headway_s" range:"0..60"`
	MinGap   float64 `toml:"min_gap_m" range:"0..100"`
	Length   float64 `toml:"length_m" range:"0..100"`
}
