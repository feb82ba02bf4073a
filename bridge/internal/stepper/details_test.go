package stepper

import "testing"

func TestAPlainRunAsksNothingMoreInMostSteps(t *testing.T) {
	s := &Stepper{Step: 100, Population: Population{IDs: []string{"moving", "standing"}, States: []State{{Speed: 10}, {}}}}
	s.WatchTypes()
	s.WatchSignals([]string{"light"}, func(string) bool { return false })
	questions := 0
	for range 6000 {
		s.Clock += s.Step
		s.queueDetails()
		questions += s.batch.Len()
		s.States[0].Position.X++
		s.Signals[0].nextSwitch = 1000
		s.followParking()
	}
	// Two stop states and the light with its next switch at the first step, and then only counts of persons.
	if counts := questions - 4; counts < 60 || counts > 70 {
		t.Errorf("%d questions in 600 s", questions)
	}
}
