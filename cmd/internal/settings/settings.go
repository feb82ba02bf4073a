// Package settings holds every setting with its default, and reads them from a
// TOML file and the command line.
//
// The struct tags are the one description of a key: its name, its text in
// config.toml, and its choices ("oneof"). A number either names its field in the
// model that checks it, as in edca:"Slot", or has a range ("LOW..HIGH") of its own.
package settings

// Settings is everything that decides a result, apart from the input.
type Settings struct {
	Step     float64 `toml:"step_s" range:"0.001..1" doc:"Δt: the time between two steps. SUMO runs at it."`
	Duration float64 `toml:"duration_s" range:"0..1e7" doc:"0 is 30 s for platoons, else the input's own length."`
	Warmup   float64 `toml:"warmup_s" range:"0..1e7" doc:"The radio's aggregates leave out this much of the start, in which a network fills."`
	Seed     int64   `toml:"seed" range:"-2147483648..2147483647" doc:"Seeds the start, the equipment, the packet model and SUMO. Left out, a .sumocfg keeps its own."`
	Model    string  `toml:"model" doc:"The radio model."`
	Mobility string  `toml:"mobility" oneof:"auto paper replay follow sumo" doc:"Who moves the vehicles; auto is replay for platoons and sumo for a .sumocfg."`
	Junction string  `toml:"junction" doc:"The signalled junction of a network on which the platoons drive."`

	Intersection Intersection `toml:"intersection" doc:"The paper's intersection. On a real junction only area_depth_m and road_length_m apply."`
	Platoon      Platoon      `toml:"platoon" doc:"The platoons at the start."`
	Vehicle      Vehicle      `toml:"vehicle" doc:"Platoon vehicles and their intelligent driver model (IDM)."`
	Follow       Follow       `toml:"follow" doc:"SUMO's copy of the followers' IDM, to see what a mismatch does. 0 takes the value of [vehicle]."`
	Control      Control      `toml:"control" doc:"Platoon control by radar and beacons. The gains are Plexe's."`
	Radio        Radio        `toml:"radio" doc:"The radios. Lists of four are for the classes 0 to 3, which are 802.11p's access categories."`
	Sidelink     Sidelink     `toml:"sidelink" doc:"LTE-V2X mode 4 and NR-V2X mode 2."`
	Hearing      Hearing      `toml:"hearing" doc:"Who hears whom. The disk needs only the rule."`
	Messages     Messages     `toml:"messages" doc:"When the radios send."`
	Packet       Packet       `toml:"packet" doc:"The packet model only."`
	Area         Area         `toml:"area" doc:"Limits the results to a circle. Vehicles outside it still interfere."`
	Trace        Trace        `toml:"trace" doc:"How to read a trace; auto follows the file and refuses it where it is ambiguous."`
	SUMO         SUMO         `toml:"sumo" doc:"The SUMO process."`
	Output       Output       `toml:"output" doc:"The run folder."`
	Report       Report       `toml:"report" doc:"The verdict and the report."`
	Require      Require      `toml:"require" doc:"What every run must meet. A miss gives exit status 3."`
	Compare      Compare      `toml:"compare" doc:"The limits of a comparison's checks; inf sets none."`

	// Stations is sorted by kind.
	Stations []Station `toml:"stations"`

	// SeedGiven tells a seed that the user chose from the default. It is no key.
	SeedGiven bool   `toml:"-"`
	Chosen    chosen `toml:"-"`
}
