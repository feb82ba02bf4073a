package playback

// crash is one that the map marks, in s and in m from the focus.
type crash struct {
	Time float64 `json:"time"`
	X    float64 `json:"x"`
	Y    float64 `json:"y"`
}

// maxCrashes is the most that the map marks.
const maxCrashes = 500

func (rec *Recorder) crashes() (crashes []crash) {
	if safety := rec.run.Summary.Safety; safety != nil {
		for _, c := range safety.CrashList[:min(len(safety.CrashList), maxCrashes)] {
			crashes = append(crashes, crash{c.Time, c.X - rec.focus[0], c.Y - rec.focus[1]})
		}
	}
	return crashes
}
