package settings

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
