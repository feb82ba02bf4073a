package blocking

import "math"

// Loss3GPP is the extra loss in dB of 3GPP TR 37.885 (NLOSv) behind the vehicle that Tallest
// found, for a standard normal draw z. As in ns-3, the figure in dB is itself log-normal.
// Over a distance d, with k = max(0, 15·lg d − 41):
//
//	both antennas lower than the roof:  mean 9 + k, deviation 4.5
//	otherwise:                          mean 5 + k, deviation 4
func Loss3GPP(r *Ray, roof, z float64) float64 {
	law := besideRoof
	if r.heights[0] < roof && r.heights[1] < roof {
		law = underRoof
	}
	if r.length > growsFrom {
		law = newLogNormal(law.mean+15*math.Log10(r.length)-41, law.deviation)
	}
	return law.mean * math.Exp(law.sigma*(z-law.sigma/2))
}

var (
	besideRoof, underRoof = newLogNormal(5, 4), newLogNormal(9, 4.5)
	// growsFrom is the distance, 541 m, at which k leaves 0.
	growsFrom = math.Pow(10, 41.0/15)
)

// logNormal is a distribution. Its logarithm has the deviation sigma.
type logNormal struct{ mean, deviation, sigma float64 }

func newLogNormal(mean, deviation float64) logNormal {
	return logNormal{mean, deviation, math.Sqrt(math.Log(1 + deviation*deviation/(mean*mean)))}
}

// clearFrom is the v of ITU-R P.526 below which an edge costs nothing.
const clearFrom = -0.78

func (r *Ray) start() Edge { return Edge{Height: r.heights[0]} }
func (r *Ray) end() Edge   { return Edge{At: r.length, Height: r.heights[1]} }

// above is how far e stands above the line from a to b.
func above(a, e, b Edge) float64 {
	return e.Height - a.Height - (b.Height-a.Height)*(e.At-a.At)/(b.At-a.At)
}

// fresnel is the v of an edge that stands H above the line from a to b, d₁ and d₂ from its ends:
//
//	v = H·√(2(d₁+d₂)/(λ·d₁·d₂))
func fresnel(a, e, b Edge, wavelength float64) float64 {
	d1, d2 := max(e.At-a.At, touching), max(b.At-e.At, touching)
	return above(a, e, b) * math.Sqrt(2*(d1+d2)/(wavelength*d1*d2))
}

// knifeEdge is J(v) of ITU-R P.526, in dB.
func knifeEdge(v float64) float64 {
	if v <= clearFrom {
		return 0
	}
	return 6.9 + 20*math.Log10(math.Sqrt((v-0.1)*(v-0.1)+1)+v-0.1)
}

// LossOverEdges is the loss in dB over the roofs that All found. A string is stretched over
// them. Each roof that it touches adds J between its neighbours on the string, and each
// span adds J for the roof closest below it. Spans s₁…sₙ then add
//
//	−10·lg(Πsᵢ·Σsᵢ / (s₁·sₙ·Π(sᵢ+sᵢ₊₁)))
func LossOverEdges(r *Ray, edges []Edge) (loss float64) {
	touched := append(make([]Edge, 0, 16), r.start())
	for _, e := range edges {
		touched = stretchTo(touched, e)
	}
	touched = stretchTo(touched, r.end())

	ratio := r.length / touched[1].At
	for k := 1; k < len(touched)-1; k++ {
		before, e, after := touched[k-1], touched[k], touched[k+1]
		loss += knifeEdge(fresnel(before, e, after, r.wavelength))
		ratio *= (e.At - before.At) / (after.At - before.At)
	}
	for k := 1; k < len(touched); k++ {
		loss += lossUnderSpan(touched[k-1], touched[k], edges, r.wavelength)
	}
	return loss - 10*math.Log10(ratio)
}

// stretchTo takes the string on to the next edge, and lifts it off those that it then clears.
func stretchTo(touched []Edge, next Edge) []Edge {
	for n := len(touched); n > 1 && above(touched[n-2], touched[n-1], next) <= 0; n-- {
		touched = touched[:n-1]
	}
	return append(touched, next)
}

// lossUnderSpan is J for the roof closest below the string from a to b.
func lossUnderSpan(a, b Edge, edges []Edge, wavelength float64) float64 {
	closest, v := math.Inf(-1), math.Inf(-1)
	for _, e := range edges {
		if e.At > a.At && e.At < b.At && above(a, e, b) > closest {
			closest, v = above(a, e, b), fresnel(a, e, b, wavelength)
		}
	}
	return knifeEdge(v)
}
