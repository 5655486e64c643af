package storm

import "math"

// Reach is a stretch of the main channel. Both numbers are positive.
type Reach struct{ LengthM, Slope float64 }

// Channel sums up the main channel.
type Channel struct {
	LengthM      float64 `json:"length_m"`
	Slope        float64 `json:"taylor_schwarz_slope"`
	KirpichHours float64 `json:"kirpich_hours"` // the time of concentration
	VelocityMS   float64 `json:"velocity_m_s"`  // length over that time
}

// NewChannel takes one reach or more. S = (Σl/Σ(l/√s))², and tc = 0.000325·L^0.77/S^0.385.
func NewChannel(reaches []Reach) Channel {
	var c Channel
	var slowness float64
	for _, r := range reaches {
		c.LengthM, slowness = c.LengthM+r.LengthM, slowness+r.LengthM/math.Sqrt(r.Slope)
	}
	c.Slope = c.LengthM * c.LengthM / (slowness * slowness)
	c.KirpichHours = 0.000325 * math.Pow(c.LengthM, 0.77) / math.Pow(c.Slope, 0.385)
	c.VelocityMS = c.LengthM / (3600 * c.KirpichHours)
	return c
}
