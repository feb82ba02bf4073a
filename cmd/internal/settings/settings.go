// Package settings holds every setting with its default, and reads them from a
// TOML file and the command line.
//
// The struct tags are the one description of a key: its name, its text in
// config.toml, its range ("LOW..HIGH") or choices ("oneof"), and for a movement
// parameter its field in mobility.Params.
package settings

// Settings is everything that decides a result, apart from the input.
type Settings struct {
	Step     float64 `toml:"step_s" range:"0.001..1" doc:"Δt: the time between two steps. SUMO runs at it."`
	Duration float64 `toml:"duration_s" range:"0..1e7" doc:"0 is 30 s for platoons, else the input's own length."`
	Seed     int64   `toml:"seed" range:"-2147483648..2147483647" doc:"Seeds the start, the equipment, the packet model and SUMO. Left out, a .sumocfg keeps its own."`
	Model    string  `toml:"model" doc:"The radio model."`
	Mobility string  `toml:"mobility" oneof:"auto paper replay follow sumo" doc:"Who moves the vehicles; auto is replay for platoons and sumo for a .sumocfg."`
	Junction string  `toml:"junction" doc:"The signalled junction of a network on which the platoons drive."`

	Intersection Intersection `toml:"intersection" doc:"The paper's intersection. On a real junction only area_depth_m and road_length_m apply."`
	Platoon      Platoon      `toml:"platoon" doc:"The platoons at the start."`
	Vehicle      Vehicle      `toml:"vehicle" doc:"Platoon vehicles and their intelligent driver model (IDM)."`
	Follow       Follow       `toml:"follow" doc:"SUMO's copy of the followers' IDM, to see what a mismatch does. 0 takes the value of [vehicle]."`
	Radio        Radio        `toml:"radio" doc:"802.11p. Lists of four are for AC0 to AC3."`
	Hearing      Hearing      `toml:"hearing" doc:"Who hears whom. All but the rule belong to the link budget."`
	Packet       Packet       `toml:"packet" doc:"The packet model only."`
	Area         Area         `toml:"area" doc:"Limits the results to a circle. Vehicles outside it still interfere."`
	Trace        Trace        `toml:"trace" doc:"How to read a trace; auto follows the file and refuses it where it is ambiguous."`
	SUMO         SUMO         `toml:"sumo" doc:"The SUMO process."`
	Output       Output       `toml:"output" doc:"The run folder."`
	Report       Report       `toml:"report" doc:"The verdict and the report."`
	Compare      Compare      `toml:"compare" doc:"The limits of a comparison's checks; inf sets none."`

	// SeedGiven tells a seed that the user chose from the default. It is no key.
	SeedGiven bool `toml:"-"`
}

// Intersection is the [intersection] table.
type Intersection struct {
	FirstGreen string  `toml:"first_green" oneof:"left straight right" doc:"The east-west movement that starts the cycle."`
	Green      float64 `toml:"green_s" param:"GreenTime" doc:"T_G: each of the six phases, so that red lasts T_R = 5 T_G."`
	DriveOn    string  `toml:"drive_on" oneof:"left right" doc:"The side of the road."`
	LaneWidth  float64 `toml:"lane_width_m" param:"LaneWidth" doc:"With D_s it gives the turning radii R_l and R_r."`
	HalfWidth  float64 `toml:"half_width_m" param:"HalfWidth" doc:"D_s: from the centre to a stop line."`
	AreaDepth  float64 `toml:"area_depth_m" param:"AreaDepth" doc:"D: how far before the stop line a leader heeds its light. 21 brakes near b."`
	RoadLength float64 `toml:"road_length_m" param:"RoadLength" doc:"How far vehicles drive on after the junction before they leave."`
}

// Platoon is the [platoon] table.
type Platoon struct {
	PerLane    int     `toml:"per_lane" param:"PlatoonsPerLane" doc:"Platoons on each lane: P / 12."`
	Size       int     `toml:"size" param:"PlatoonSize" doc:"n_k: vehicles in a platoon."`
	Spread     float64 `toml:"start_spread_m" param:"StartSpread" doc:"A leader starts s_e plus a random part of this behind the line or the platoon ahead."`
	Background bool    `toml:"background" doc:"Keep a scenario's own traffic beside the platoons. It needs SUMO."`
}

// Vehicle is the [vehicle] table.
type Vehicle struct {
	Accel       float64 `toml:"accel_mps2" param:"Accel" doc:"a: the highest acceleration."`
	Decel       float64 `toml:"decel_mps2" param:"Decel" doc:"b: comfortable braking."`
	MaxSpeed    float64 `toml:"max_speed_mps" param:"MaxSpeed" doc:"v_0: 50 miles an hour."`
	CruiseSpeed float64 `toml:"cruise_speed_mps" param:"CruiseSpeed" doc:"v_e: 25 miles an hour."`
	Headway     float64 `toml:"headway_s" param:"Headway" doc:"T_0: the desired time gap."`
	MinGap      float64 `toml:"min_gap_m" param:"MinGap" doc:"s_0: the gap at a standstill."`
	Length      float64 `toml:"length_m" param:"Length" doc:"L_0."`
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

// Radio is the [radio] table.
type Radio struct {
	Range     float64      `toml:"range_m" range:"0.1..1e5" doc:"R_c: the range of the disk rule."`
	Equipment float64      `toml:"equipment_rate" range:"0..1" doc:"The share of the vehicles that has a radio."`
	Roadside  [][2]float64 `toml:"roadside_m" range:"-1e9..1e9" doc:"Places [x, y] of roadside units, which are named RSU.1, RSU.2 and so on."`
	Airtime   float64      `toml:"airtime_us" range:"0..1e5" doc:"T_tr: overrides the airtime computed below, unless it is 0."`
	Preset    string       `toml:"preset" oneof:"paper its-g5" doc:"Fills in the rest of this table, except for keys that are given beside it."`
	Access
}

// Access is the part of [radio] that a preset fills in.
type Access struct {
	Rates        [4]float64 `toml:"rates_hz" range:"0..1e4" doc:"λ_m: packets a second; 0 leaves a class unused."`
	CWMin        [4]int     `toml:"cw_min" range:"0..32767" doc:"CW_min, in slots."`
	CWMax        [4]int     `toml:"cw_max" range:"0..32767" doc:"CW_max, in slots."`
	AIFSN        [4]int     `toml:"aifsn" range:"1..15" doc:"AIFSN_m, in slots."`
	ExtraRetries int        `toml:"extra_retries" range:"0..255" doc:"L_m: tries after an internal collision once the window is full (paper model)."`
	Slot         float64    `toml:"slot_us" range:"1..1000" doc:"δ."`
	SIFS         float64    `toml:"sifs_us" range:"0..1000" doc:"SIFS."`
	PHY          string     `toml:"phy" oneof:"paper ofdm" doc:"How airtime is computed: by the paper's two rates, or in OFDM symbols at 10 MHz."`
	Payload      int        `toml:"payload_bytes" range:"0..65535" doc:"E[P]: the message's size."`
	DataRate     float64    `toml:"data_rate_mbps" range:"0.1..1000" doc:"R_d."`
	BasicRate    float64    `toml:"basic_rate_mbps" range:"0.1..1000" doc:"R_b (paper PHY)."`
	PHYHeader    int        `toml:"phy_header_bits" range:"0..1e4" doc:"PHY_H (paper PHY)."`
	MACHeader    int        `toml:"mac_header_bits" range:"0..1e4" doc:"MAC_H (paper PHY)."`
	Propagation  float64    `toml:"propagation_us" range:"0..1000" doc:"γ (paper PHY)."`
}

// Hearing is the [hearing] table.
type Hearing struct {
	Rule      string  `toml:"rule" oneof:"disk budget" doc:"A disk of radio.range_m, or a link budget with the scenario's buildings."`
	Power     float64 `toml:"power_dbm" range:"-50..60" doc:"Radiated power."`
	Threshold float64 `toml:"threshold_dbm" range:"-130..0" doc:"The weakest signal that is heard."`
	Frequency float64 `toml:"frequency_ghz" range:"0.1..100" doc:"The carrier."`
	Exponent  float64 `toml:"exponent" range:"1.5..6" doc:"Of the path loss; 2 is free space."`
	WallLoss  float64 `toml:"wall_db" range:"0..200" doc:"Lost at each wall."`
	DepthLoss float64 `toml:"inside_db_per_m" range:"0..100" doc:"Lost in each metre inside a building."`
}

// Packet is the [packet] table.
type Packet struct {
	Traffic  [4]string `toml:"traffic" oneof:"poisson periodic" doc:"How each class's packets arrive."`
	Jitter   float64   `toml:"jitter" range:"0..1" doc:"A periodic packet is late by a random part of this share of its period."`
	Queue    int       `toml:"queue_packets" range:"1..1e5" doc:"The most packets that a class's queue holds."`
	Lifetime float64   `toml:"lifetime_ms" range:"0.1..6e4" doc:"A packet that has waited this long is dropped."`
	Sense    float64   `toml:"sense_us" range:"0..1000" doc:"How long after its start others notice a frame."`
}

// Area is the [area] table.
type Area struct {
	Radius   float64    `toml:"radius_m" range:"0..1e7" doc:"0 keeps every vehicle."`
	Junction string     `toml:"junction" doc:"The junction at its centre. Without one it is the platoons' junction, or else centre_m."`
	Centre   [2]float64 `toml:"centre_m" range:"-1e9..1e9" doc:"x and y."`
}

// Trace is the [trace] table.
type Trace struct {
	MaxGap      float64 `toml:"max_gap_s" range:"0..1e7" doc:"The longest absence that is interpolated; 0 derives it from the file's sampling."`
	MaxSpeed    float64 `toml:"max_speed_mps" range:"0..1e6" doc:"A faster move is a teleport; 0 is 100, or less where the file's speeds say so."`
	Coordinates string  `toml:"coordinates" oneof:"auto metres degrees" doc:"What x and y hold."`
	TimeUnit    string  `toml:"time_unit" oneof:"auto s ms us ns min h days" doc:"Of times that are plain numbers."`
	DateOrder   string  `toml:"date_order" oneof:"auto dmy mdy" doc:"How to read 01/02/2024."`
	Decimal     string  `toml:"decimal" oneof:"auto point comma" doc:"The decimal mark."`
	Encoding    string  `toml:"encoding" doc:"Of a file without a byte-order mark, such as windows-1251."`
}

// SUMO is the [sumo] table.
type SUMO struct {
	Binary      string   `toml:"binary" doc:"The program or its folder. Without it, SUMO_HOME and then PATH are searched."`
	Args        []string `toml:"args" doc:"Further options for SUMO."`
	Timeout     float64  `toml:"timeout_s" range:"0.1..1e6" doc:"SUMO counts as frozen when a step takes longer."`
	LoadTimeout float64  `toml:"load_timeout_s" range:"0.1..1e6" doc:"The same for loading the scenario."`
	ClientOrder int      `toml:"client_order" range:"0..1e9" doc:"crosstalk's place among the clients with --connect."`
}

// Output is the [output] table.
type Output struct {
	Interval float64 `toml:"interval_s" range:"0..1e7" doc:"Write rows this often; 0 is every step. Aggregates use every step."`
	Format   string  `toml:"format" oneof:"csv csv.gz parquet" doc:"Of the metrics file."`
	LonLat   bool    `toml:"lon_lat" doc:"Add longitude and latitude to the metrics; the map needs a projection."`
	Cell     float64 `toml:"cell_m" range:"1..1e5" doc:"The side of the squares in places.csv and pdr.geojson."`
}

// Report is the [report] table.
type Report struct {
	Limit   float64 `toml:"ptd_limit_ms" range:"0.001..1e6" doc:"The delay that no vehicle may exceed."`
	Vehicle string  `toml:"vehicle" doc:"The vehicle of the plots over time. Without one, the paper's choice or the mean of all."`
}
