package paper

// ValidBusy is the channel busy ratio, as this model reports it and as a mean
// over the vehicles, up to which its mean PDR of every class was within 3 points
// of ns-3's or the packet model's in every case measured. Above it the model is
// too hopeful, first for the low classes. docs/accuracy.md has the measurement.
const ValidBusy = 0.2
