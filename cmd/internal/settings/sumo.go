package settings

// SUMO is the [sumo] table.
type SUMO struct {
	Binary      string   `toml:"binary" doc:"The program or its folder. Without it, SUMO_HOME and then PATH are searched."`
	Args        []string `toml:"args" doc:"Further options for SUMO."`
	KeepStep    bool     `toml:"keep_step" doc:"A scenario's own traffic runs at the scenario's step, and positions are interpolated to step_s."`
	Timeout     float64  `toml:"timeout_s" range:"0.1..1e6" doc:"SUMO counts as frozen when a step takes longer."`
	LoadTimeout float64  `toml:"load_timeout_s" range:"0.1..1e6" doc:"The same for loading the scenario."`
	ClientOrder int      `toml:"client_order" range:"0..1e9" doc:"crosstalk's place among the clients with --connect."`
}
