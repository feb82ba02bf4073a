package settings

// Trace is the [trace] table.
type Trace struct {
	MaxGap      float64 `toml:"max_gap_s" range:"0..1e7" doc:"The longest absence that is interpolated; 0 derives it from the file's sampling."`
	MaxSpeed    float64 `toml:"max_speed_mps" range:"0..1e6" doc:"A faster move is a teleport; 0 is 100, or less where the file's speeds say so."`
	Coordinates string  `toml:"coordinates" oneof:"auto metres degrees" doc:"What x and y hold."`
	TimeUnit    string  `toml:"time_unit" oneof:"auto s ms us ns min h days" doc:"Of times that are plain numbers."`
	DateOrder   string  `toml:"date_order" oneof:"auto dmy mdy" doc:"How to read 01/02/2024."`
	Decimal     string  `toml:"decimal" oneof:"auto point comma" doc:"The decimal mark."`
	Encoding    string  `toml:"encoding" doc:"Of a file without a byte-order mark, such as windows-1251."`

	Columns    []string `toml:"columns" doc:"Each CSV column's role by position: time, frame, id, x, y, lon, lat, speed, type, date, or \"\" to skip it."`
	FrameRate  float64  `toml:"frame_hz" range:"0..1e6" doc:"Frames a second, for a CSV file that counts frames."`
	LengthUnit string   `toml:"length_unit" oneof:"auto m km cm mm ft mi" doc:"Of x and y, and per second of speeds, where a CSV file names none; auto is m."`
}
