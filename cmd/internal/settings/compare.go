package settings

import "math"

// Compare is the [compare] table. Each key is the name of a check.
type Compare struct {
	ReplayPosition     float64 `toml:"replay_position_m" range:"0..inf" doc:"How far replay may be from paper."`
	FollowPosition     float64 `toml:"follow_position_m" range:"0..inf" doc:"How far follow may be from paper on straight lanes."`
	FollowTurnPosition float64 `toml:"follow_turn_position_m" range:"0..inf" doc:"The same on turning lanes."`

	SUMOPosition  float64 `toml:"sumo_position_m" range:"0..inf" doc:"How far sumo may be from paper."`
	SUMOSpeed     float64 `toml:"sumo_speed_mps" range:"0..inf" doc:"The same for a vehicle's speed."`
	SUMOStopLine  float64 `toml:"sumo_stop_line_s" range:"0..inf" doc:"The same for the time at which it passes its stop line."`
	SUMOLinks     float64 `toml:"sumo_links_percent" range:"0..inf" doc:"The share of the links that may differ under sumo."`
	SUMONeighbors float64 `toml:"sumo_in_range_vehicles" range:"0..inf" doc:"How far sumo may move the mean number of vehicles in range."`
	SUMOPTD       float64 `toml:"sumo_ptd_percent" range:"0..inf" doc:"The same for a class's mean PTD."`
	SUMOPDR       float64 `toml:"sumo_pdr_points" range:"0..inf" doc:"The same for its PDR; a point is 0.01."`

	Braking  float64 `toml:"paper_braking_mps2" range:"0..inf" doc:"The hardest braking under the paper's rules."`
	OnRed    float64 `toml:"paper_on_red_vehicles" range:"0..inf" doc:"How many may cross on red under them."`
	Meetings float64 `toml:"paper_meeting_pairs" range:"0..inf" doc:"How many may touch in the junction under them."`

	PaperPTD   float64 `toml:"paper_model_ptd_percent" range:"0..inf" doc:"How far a class's mean PTD by the paper's model may be from the packet model's."`
	PaperPDR   float64 `toml:"paper_model_pdr_points" range:"0..inf" doc:"The same for its PDR."`
	RefinedPTD float64 `toml:"refined_model_ptd_percent" range:"0..inf" doc:"How far its PTD by the refined model may be from the packet model's."`
	RefinedPDR float64 `toml:"refined_model_pdr_points" range:"0..inf" doc:"The same for its PDR."`
}

func defaultCompare() Compare {
	none := math.Inf(1)
	return Compare{
		ReplayPosition: 0.01, FollowPosition: 0.01, FollowTurnPosition: none,
		SUMOPosition: none, SUMOSpeed: none, SUMOStopLine: none, SUMOLinks: none, SUMONeighbors: none, SUMOPTD: none, SUMOPDR: none,
		Braking: none, OnRed: none, Meetings: none,
		PaperPTD: none, PaperPDR: none, RefinedPTD: none, RefinedPDR: none,
	}
}
