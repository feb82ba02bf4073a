package settings

// Overrides lists the keys that a command line must set to give these settings: the
// presets, and what differs from them. The seed is always among them, because
// without one a scenario keeps its own.
func (s Settings) Overrides() []Difference {
	base := Defaults()
	filled, _ := base.With( // Both presets were checked when they were set.
		Assignment{Key: radioPresetKey, Value: s.Radio.Preset}, Assignment{Key: channelKey, Value: s.Hearing.Channel})
	filled.Radio.Preset, filled.Hearing.Channel, filled.Seed = base.Radio.Preset, base.Hearing.Channel, s.Seed+1
	return s.Differences(filled)
}
