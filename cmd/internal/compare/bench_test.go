package compare

import (
	"testing"

	"github.com/rs/zerolog"

	"github.com/crosstalk-sim/crosstalk/cmd/internal/settings"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/study"
)

// BenchmarkDefault is the default comparison's runs and analysis, without the report.
func BenchmarkDefault(b *testing.B) {
	plan, err := NewPlan("", settings.Defaults(), study.Env{Log: zerolog.Nop()})
	if err != nil {
		b.Skip(err)
	}
	for b.Loop() {
		if _, err := plan.Run(b.Context(), b.TempDir()); err != nil {
			b.Fatal(err)
		}
	}
}
