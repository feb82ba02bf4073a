package study

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crosstalk-sim/crosstalk/bridge"
	"github.com/crosstalk-sim/crosstalk/cmd/internal/models"
	"github.com/crosstalk-sim/crosstalk/model/propagation"
)

// awarenessCheck is a sink that finds out whether the shadowing changes too quickly for
// the run's awareness. An analytical model holds a link's shadowing for the whole second
// and draws only the fading anew, which is right for a slow fade. A model of single
// packets holds it for a step.
type awarenessCheck struct {
	channel *propagation.Channel // nil unless it is a physical one
	sights  int                  // 2 among buildings
	rate    float64              // of the busiest class, Hz
	held    float64              // s
	remedy  string

	speeds, radios float64 // sums over the steps that sample awareness
}

func (st *Study) newAwarenessCheck(step float64) *awarenessCheck {
	const fastestCAMs = 10 // Hz
	s := &st.Settings
	c := &awarenessCheck{
		channel: propagation.ChannelOf(st.options.Hearing), sights: 1 + min(len(st.buildings), 1),
		rate: slices.Max(s.Radio.Rates[:]), held: step, remedy: "a shorter step_s follows it",
	}
	if s.Messages.Generation == "cam" {
		c.rate = fastestCAMs
	}
	switch model := models.Named(s.Model); {
	case s.Hearing.BySINR() && model.OnPhysicalChannel != "":
		c.channel = nil // The run says already that this model cannot follow the channel.
	case !model.Packets:
		c.held, c.remedy = 1, "--model packet follows it"
	}
	return c
}

func (c *awarenessCheck) Write(s *bridge.Step) error {
	for k := 0; c.channel != nil && s.Radio.Awareness && k < len(s.Radio.Nodes); k++ {
		c.speeds, c.radios = c.speeds+s.Radio.Nodes[k].Speed, c.radios+1
	}
	return nil
}

func (c *awarenessCheck) warnings() []string {
	const notable = 0.1
	if !(c.speeds > 0) {
		return nil
	}
	worst := 0.0
	for sight := range c.sights {
		worst = max(worst, c.shortfall(sight))
	}
	if worst < notable {
		return nil
	}
	return []string{fmt.Sprintf("the shadowing changes within the %g s for which the model holds it, "+
		"so awareness is up to %.0f points too low near the edge of the range; %s",
		c.held, 100*worst, c.remedy)}
}

// shortfall is the most by which holding the shadowing lowers the awareness of any link
// between radios at the mean speed. A receiver is aware if the strongest packet of a
// second reaches the threshold, so that is the largest gap between the distributions
// of the strongest packet with the shadowing held and with it changing.
func (c *awarenessCheck) shortfall(sight int) float64 {
	const seconds, mostPackets = 4000, 50
	p, random := c.channel.Params(), rand.New(rand.NewPCG(1, 1))
	packets := min(math.Ceil(c.rate), mostPackets)
	if p.Shadowing[sight] == 0 || packets <= 1/c.held {
		return 0
	}
	rho := math.Exp(-2 * c.speeds / c.radios / packets / p.Decorrelation[sight])
	changing, held := slices.Repeat([]float64{math.Inf(-1)}, seconds), slices.Repeat([]float64{math.Inf(-1)}, seconds)
	for i := range seconds {
		z, kept, keptUntil := random.NormFloat64(), 0.0, 0.0
		for k := range int(packets) {
			z = rho*z + math.Sqrt(1-rho*rho)*random.NormFloat64()
			if time := float64(k) / packets; time >= keptUntil-1e-9 {
				kept, keptUntil = z, keptUntil+c.held
			}
			fade := 0.0
			if c.channel.Gains != nil {
				fade = 10 * math.Log10(float64(c.channel.Gains.Draw(random.Uint64())))
			}
			changing[i], held[i] = max(changing[i], p.Shadowing[sight]*z+fade), max(held[i], p.Shadowing[sight]*kept+fade)
		}
	}
	slices.Sort(changing)
	slices.Sort(held)
	return stat.KolmogorovSmirnov(changing, nil, held, nil)
}
