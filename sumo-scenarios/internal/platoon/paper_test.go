package platoon

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/crosstalk-sim/crosstalk/model/mobility"
)

func TestPaperRightOfWay(t *testing.T) {
	p, err := Paper(mobility.Defaults(), 1)
	if err != nil {
		t.Fatal(err)
	}
	names := func(bits string) (lanes []string) {
		for i, path := range p.Paths {
			if bits[len(bits)-1-i] == '1' {
				lanes = append(lanes, path.Arm+"."+path.Lane)
			}
		}
		return lanes
	}
	for link, want := range map[int][2][]string{ // those it yields to, and all foes
		9:  {nil, nil}, // W.left hugs its corner
		10: {{"N.straight"}, {"N.straight", "E.right", "S.straight", "N.right"}},
		11: {{"N.right", "E.straight", "S.straight"}, {"N.right", "E.straight", "S.straight", "S.right"}},
	} {
		response, foes := p.paperRequest(link)
		set := cmp.Transformer("set", func(list []string) map[string]bool {
			m := map[string]bool{}
			for _, s := range list {
				m[s] = true
			}
			return m
		})
		if diff := cmp.Diff(want, [2][]string{names(response), names(foes)}, set); diff != "" {
			t.Errorf("link %d (-want +got):\n%s", link, diff)
		}
	}
}
