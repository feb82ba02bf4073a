package settings

// Radio is the [radio] table.
type Radio struct {
	Technology     string       `toml:"technology" oneof:"802.11p lte-v2x nr-v2x" doc:"The cellular two follow [sidelink], and bring the packet model and a physical channel."`
	Range          float64      `toml:"range_m" range:"0.1..1e5" doc:"R_c: the range of the disk rule. Under any rule, pdr_all counts the radios within it."`
	Equipment      float64      `toml:"equipment_rate" range:"0..1" doc:"The share of the vehicles that has a radio."`
	Equipped       []string     `toml:"equipped" doc:"The vehicle classes or types that have a radio, such as passenger or bus; an empty list is all."`
	Parked         bool         `toml:"parked" doc:"Whether a parked vehicle's radio stays on."`
	PersonsRate    float64      `toml:"persons_rate" range:"0..1" doc:"The share of the persons that has a radio, which is on while they are not in a vehicle."`
	Roadside       [][2]float64 `toml:"roadside_m" range:"-1e9..1e9" doc:"Places [x, y] of roadside units, which are named RSU.1, RSU.2 and so on."`
	RoadsidePlaces []string     `toml:"roadside" doc:"Further units, on 5 m masts: each a junction's id or \"LAT,LON\"."`
	Airtime        float64      `toml:"airtime_us" edca:"Airtime" doc:"T_tr: overrides the airtime computed below, unless it is 0."`
	Preset         string       `toml:"preset" oneof:"paper its-g5 etsi" doc:"Fills in the rest of this table, except for keys that are given beside it. etsi also turns on [messages]."`
	Access
}

// Access is the part of [radio] that a preset fills in.
type Access struct {
	Rates        [4]float64 `toml:"rates_hz" edca:"Rate" doc:"λ_m: packets a second; 0 leaves a class unused."`
	CWMin        [4]int     `toml:"cw_min" edca:"CWMin" doc:"CW_min, in slots."`
	CWMax        [4]int     `toml:"cw_max" edca:"CWMax" doc:"CW_max, in slots."`
	AIFSN        [4]int     `toml:"aifsn" edca:"AIFSN" doc:"AIFSN_m, in slots."`
	ExtraRetries int        `toml:"extra_retries" edca:"ExtraRetries" doc:"L_m: tries after an internal collision once the window is full (paper model)."`
	Slot         float64    `toml:"slot_us" edca:"Slot" doc:"δ."`
	SIFS         float64    `toml:"sifs_us" edca:"SIFS" doc:"SIFS."`
	PHY          string     `toml:"phy" oneof:"paper ofdm" doc:"How airtime is computed: by the paper's two rates, or in OFDM symbols at 10 MHz."`
	Payload      int        `toml:"payload_bytes" range:"0..65535" doc:"E[P]: the message's size."`
	DataRate     float64    `toml:"data_rate_mbps" range:"0.1..1000" doc:"R_d."`
	BasicRate    float64    `toml:"basic_rate_mbps" range:"0.1..1000" doc:"R_b (paper PHY)."`
	PHYHeader    int        `toml:"phy_header_bits" range:"0..1e4" doc:"PHY_H (paper PHY)."`
	MACHeader    int        `toml:"mac_header_bits" range:"0..1e4" doc:"MAC_H (paper PHY)."`
	Propagation  float64    `toml:"propagation_us" range:"0..1000" doc:"γ (paper PHY)."`
}

// Packet is the [packet] table.
type Packet struct {
	Traffic  [4]string `toml:"traffic" oneof:"poisson periodic" doc:"How each class's packets arrive."`
	Jitter   float64   `toml:"jitter" packet:"Jitter" doc:"A periodic packet is late by a random part of this share of its period."`
	Queue    int       `toml:"queue_packets" packet:"QueueLimit" doc:"The most packets that a class's queue holds."`
	Lifetime float64   `toml:"lifetime_ms" packet:"Lifetime" doc:"A packet that has waited this long is dropped."`
	Sense    float64   `toml:"sense_us" packet:"Sensing" doc:"How long after its start others notice a frame."`
}
