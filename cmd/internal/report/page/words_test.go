package page

import "testing"

func TestKeysBecomeWordsWithUnits(t *testing.T) {
	for text, want := range map[string]string{
		"radio.range_m":                          "Radio range (m)",
		"control.loss":                           "Added beacon loss",
		"vehicle.cruise_speed_mps":               "Cruise speed (m/s)",
		"hearing.nakagami_m":                     "Nakagami m",
		"hearing.inside_db_per_m":                "Loss inside buildings (dB/m)",
		"PDR at radio.range_m = 50.":             "PDR at radio range 50 m.",
		"step_s = 0.05, radio.preset = its-g5":   "time step 0.05 s, preset its-g5",
		"radio.rates_hz = [0,0,10,0]; then":      "message rates [0,0,10,0] Hz; then",
		"Against control.headway_s":              "Against time gap",
		"sweep.csv of car.1 = 2 by model = path": "sweep.csv of car.1 = 2 by model = path",
	} {
		if got := axisInWords(text); got != want {
			t.Errorf("%q becomes %q, want %q", text, got, want)
		}
	}
}
