package settings

import (
	"math"
	"reflect"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
)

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

	// Models is like models.All, without the reference.
	Models [len(models.All) - 1]ModelLimits
}

// ModelLimits is the limits of one radio model. Its keys start with NAME_model_.
type ModelLimits struct {
	PTD float64 `toml:"ptd_percent" range:"0..inf" doc:"How far a class's mean PTD by this model may be from the packet simulator's."`
	PDR float64 `toml:"pdr_points" range:"0..inf" doc:"The same for its PDR."`
}

func modelKeys(prefix string, limits reflect.Value) (keys []key) {
	for k := range limits.Len() {
		keys = append(keys, keysOf(prefix+models.All[k].Name+"_model_", limits.Index(k))...)
	}
	return keys
}

func defaultCompare() (c Compare) {
	for _, k := range keysOf("", reflect.ValueOf(&c).Elem()) {
		k.value.SetFloat(math.Inf(1))
	}
	c.ReplayPosition, c.FollowPosition = 0.01, 0.01
	return c
}

// Limit returns the limit of a check, which is +Inf if it has none.
func (s Settings) Limit(check string) float64 {
	k, _ := s.find("compare." + check) // a test of the checks holds that each has a key
	return k.value.Float()
}
