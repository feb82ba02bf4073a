package suggest

import "testing"

func TestKey(t *testing.T) {
	keys := []string{"step_s", "radio.range_m", "radio.rate_hz"}
	for typed, want := range map[string]string{"range": "radio.range_m", "radio.rate-hx": "radio.rate_hz", "weather.today": ""} {
		if got := Key(typed, keys); got != want {
			t.Errorf("Key(%q) = %q, want %q", typed, got, want)
		}
	}
}

func TestAPartIsNearerThanATypo(t *testing.T) {
	if part, typo := Distance("A12", "cluster_a12_b3"), Distance("A12", "a13"); part >= 1 || typo != 1 {
		t.Errorf("got %g and %g", part, typo)
	}
}
