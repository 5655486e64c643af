package lmoments

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// FewestSites is the smallest network whose records can be told apart.
const FewestSites = 5

// Discordancy measures how far each record's L-CV, L-skewness and L-kurtosis lie from the rest:
// Dᵢ = N/3·uᵢᵀ·(Σ u·uᵀ)⁻¹·uᵢ, for the ratios u less their mean. Its mean is 1. It is nil where the ratios are too few or too alike.
func Discordancy(records []Ratios) []float64 {
	n := len(records)
	if n < FewestSites {
		return nil
	}
	u := mat.NewDense(n, 3, nil)
	for i, r := range records {
		u.SetRow(i, []float64{r.CV, r.Skew, r.Kurtosis})
	}
	var covariance mat.SymDense
	var factor mat.Cholesky
	if stat.CovarianceMatrix(&covariance, u, nil); !factor.Factorize(&covariance) || factor.Cond() > 1e12 {
		return nil
	}
	centre := mat.NewVecDense(3, nil)
	for j := range 3 {
		centre.SetVec(j, stat.Mean(mat.Col(nil, j, u), nil))
	}
	d := make([]float64, n)
	for i := range d {
		distance := stat.Mahalanobis(u.RowView(i), centre, &factor)
		d[i] = float64(n) / 3 * distance * distance / float64(n-1)
	}
	return d
}

// CriticalDiscordancy is the D above which one of n records is discordant: (n − 1)·Z/(n − 4 + 3Z), for
// the upper 10/n percent point Z of F(3, n − 4), and at most 3.
func CriticalDiscordancy(n int) float64 {
	sites := float64(n)
	z := distuv.F{D1: 3, D2: sites - 4}.Quantile(1 - 0.1/sites)
	return min(3, (sites-1)*z/(sites-4+3*z))
}

// Heterogeneity compares the scatter V of the records' ratios with that of simulated networks that have one law:
// H = (V − mean)/sd. The three figures are of L-CV; L-CV and L-skewness; L-skewness and L-kurtosis.
// A network is taken as homogeneous for a first H under 1, and as heterogeneous from 2.
type Heterogeneity struct {
	V, H        [3]float64
	Simulations int
}

const (
	usualSimulations, fewestSimulations = 500, 40
	simulatedYears                      = 2e6 // in all, where the fewest simulations allow
)

// MeasureHeterogeneity draws its networks from the kappa law of the average ratios. The same records give the same figures.
func MeasureHeterogeneity(records []Ratios) Heterogeneity {
	average := Average(records)
	law, random := fitKappa(average), rand.New(rand.NewPCG(1, 1))
	h := Heterogeneity{V: scatter(records), Simulations: min(max(int(simulatedYears/average.Years), fewestSimulations), usualSimulations)}
	var simulated [3][]float64
	network := make([]Ratios, len(records))
	for range h.Simulations {
		for i, r := range records {
			series := make([]float64, int(math.Round(r.Years)))
			for y := range series {
				series[y] = law.quantile(chance(random))
			}
			network[i] = Of(series)
		}
		for j, v := range scatter(network) {
			simulated[j] = append(simulated[j], v)
		}
	}
	for j := range h.H {
		mean, sd := stat.MeanStdDev(simulated[j], nil)
		h.H[j] = (h.V[j] - mean) / sd
	}
	return h
}

// chance is uniform between 0 and 1, and neither.
func chance(random *rand.Rand) float64 { return (float64(random.Uint32()) + 0.5) / (1 << 32) }

func scatter(records []Ratios) (v [3]float64) {
	a := Average(records)
	for _, r := range records {
		w := r.Years / a.Years
		v[0] += w * (r.CV - a.CV) * (r.CV - a.CV)
		v[1] += w * math.Hypot(r.CV-a.CV, r.Skew-a.Skew)
		v[2] += w * math.Hypot(r.Skew-a.Skew, r.Kurtosis-a.Kurtosis)
	}
	v[0] = math.Sqrt(v[0])
	return v
}
