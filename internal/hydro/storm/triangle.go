package storm

import "math"

// Triangle is a triangular instantaneous unit hydrograph, whose base is 2/qp.
type Triangle struct {
	PeakPerHour float64 `json:"qp_per_hour"`
	PeakHours   float64 `json:"tp_hours"`
}

// Triangle is the short form of the unit hydrograph, from the length of the top-order stream.
func (h Horton) Triangle(topKM, velocityMS float64) Triangle {
	return Triangle{
		PeakPerHour: 1.31 * math.Pow(h.RL, 0.43) * velocityMS / topKM,
		PeakHours:   0.44 * topKM / velocityMS * math.Pow(h.RB/h.RA, 0.55) * math.Pow(h.RL, -0.38),
	}
}

// Outlet is the channel of the top-order stream.
type Outlet struct{ Slope, Manning, WidthM float64 }

// VelocityFree is the triangle whose velocity follows from the excess rain itself:
// Π = L^2.5/(i·A·RL·α^1.5), for i in cm/h and α = √S/(n·b^⅔).
func (h Horton) VelocityFree(topKM, areaKM2, mmPerHour float64, o Outlet) Triangle {
	alpha := math.Sqrt(o.Slope) / (o.Manning * math.Pow(o.WidthM, 2.0/3))
	scale := math.Pow(math.Pow(topKM, 2.5)/(mmPerHour/10*areaKM2*h.RL*math.Pow(alpha, 1.5)), 0.4)
	return Triangle{PeakPerHour: 0.871 / scale, PeakHours: 0.585 * scale}
}

// Burst is a spell of uniform excess rain, and the peak that a triangle makes of it.
type Burst struct {
	Triangle
	Hours     float64 `json:"burst_hours"`
	MMPerHour float64 `json:"excess_mm_h"`
	PeakM3S   float64 `json:"peak_m3s"`
}

// WorstBurst tries the wettest block, the wettest two and so on as uniform rain, and returns
// the one with the highest peak: i·A·x·(1 − x/4), where x = qp·tr, up to 2.
func WorstBurst(excessMM []float64, blockHours, areaKM2 float64, triangle func(mmPerHour float64) Triangle) Burst {
	var worst Burst
	var depth float64
	for i, mm := range descending(excessMM) {
		depth += mm
		b := Burst{Hours: blockHours * float64(i+1)}
		b.MMPerHour = depth / b.Hours
		b.Triangle = triangle(b.MMPerHour)
		x := min(2, b.PeakPerHour*b.Hours)
		if b.PeakM3S = b.MMPerHour * areaKM2 / 3.6 * x * (1 - x/4); b.PeakM3S > worst.PeakM3S {
			worst = b
		}
	}
	return worst
}
