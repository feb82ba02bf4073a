package settings

// Compare is the [compare] table.
type Compare struct {
	ReplayPosition float64 `toml:"replay_position_m" range:"0..inf" doc:"How far replay may be from paper."`
	FollowPosition float64 `toml:"follow_position_m" range:"0..inf" doc:"How far follow may be from paper on straight lanes."`
}

func defaultCompare() Compare { return Compare{ReplayPosition: 0.01, FollowPosition: 0.01} }
