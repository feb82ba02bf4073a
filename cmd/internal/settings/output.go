package settings

// Area is the [area] table.
type Area struct {
	Radius   float64    `toml:"radius_m" range:"0..1e7" doc:"0 keeps every vehicle."`
	Junction string     `toml:"junction" doc:"The junction at its centre. Without one it is centre_m."`
	Centre   [2]float64 `toml:"centre_m" range:"-1e9..1e9" doc:"x and y. Where platoons drive, [0, 0] stands for their junction."`
	AtOrigin bool       `toml:"at_origin" doc:"centre_m = [0, 0] means that point, also where platoons drive. --area 0,0,RADIUS sets it."`
}

// Output is the [output] table.
type Output struct {
	Interval   float64 `toml:"interval_s" range:"0..1e7" doc:"Write rows this often; 0 is every step. Aggregates use every step."`
	Format     string  `toml:"format" oneof:"csv csv.gz parquet" doc:"Of the metrics file."`
	LonLat     bool    `toml:"lon_lat" doc:"Add longitude and latitude to the metrics; the map needs a projection."`
	Cell       float64 `toml:"cell_m" range:"1..1e5" doc:"The side of the squares in places.csv and pdr.geojson."`
	Distance   float64 `toml:"distance_m" range:"0..1e5" doc:"How far the 20 rings of distance.csv reach; 0 follows the channel."`
	Receptions bool    `toml:"receptions" doc:"Write receptions.csv, with a row for every packet at every receiver (packet model)."`
}

// Report is the [report] table.
type Report struct {
	Limit   float64 `toml:"ptd_limit_ms" range:"0.001..1e6" doc:"The delay that no vehicle may exceed."`
	Vehicle string  `toml:"vehicle" doc:"The vehicle of the plots over time. Without one, the paper's choice or the mean of all."`
}
