package paper

// ValidBusy is the channel busy ratio, as this model reports it and as a mean
// over the vehicles, up to which its mean PDR of every class typically lies
// within 3 points of ns-3's. Above it the model is too hopeful, most of all for
// the low classes. docs/accuracy.md has the measurement.
const ValidBusy = 0.2
