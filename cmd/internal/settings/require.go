package settings

// Require is the [require] table. The table requirements in package runfolder checks each key.
type Require struct {
	PDR      float64 `toml:"pdr" range:"0..1" doc:"The least PDR of any class, over all radios in range; 0 asks for none."`
	Coverage float64 `toml:"coverage_m" range:"0..2000" doc:"The least coverage of any approach by its best roadside unit; 0 asks for none."`
	Crashes  float64 `toml:"crashes" range:"0..inf" doc:"The most crashes; inf sets no limit."`
}
