package settings

// BeaconAirtime is the mean airtime in s of a frame of AC2, which carries the CAMs.
func (s Settings) BeaconAirtime() float64 {
	p := s.MessageParams()
	if p == nil || !p.CAM || len(p.Sizes) == 0 {
		return s.Radio.EDCA().Airtime
	}
	var sum, shares float64
	for _, size := range p.Sizes {
		sum, shares = sum+size.Share*size.Airtime, shares+size.Share
	}
	return sum / shares
}
