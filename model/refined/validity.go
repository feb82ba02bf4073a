package refined

// ValidLoad is the airtime per second, offered by a vehicle and its neighbours,
// up to which the model holds among hidden senders. docs/theory/validation.md has the
// measurement.
const ValidLoad = 0.6

// These limits hold where frames are received by their SINR. docs/theory/validation.md has the measurement.
const (
	// ValidBusy is the channel busy ratio up to which the model meets its aims in every random case.
	ValidBusy = 0.5
	// ValidBusyLow takes its place for frames shorter than ShortFrame, in s, and for a
	// sensing level above the threshold.
	ValidBusyLow = 0.25
	ShortFrame   = 200e-6
)
