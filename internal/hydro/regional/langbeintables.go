package regional

import (
	"math"
	"sort"
)

// The tables are those of Lu and Stedinger (1992), with k rising along each row.
var (
	tableCv = []float64{0.1, 0.25, 0.5, 0.75, 1, 1.25}
	tableN  = []float64{10, 30, 50, 100}
	tableK  = []float64{-0.3, -0.25, -0.2, -0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.2, 0.3}
)

// varianceTable is the a of the asymptotic variance a·Cv^(2(k+1))/n, by Cv and k.
var varianceTable = [6][11]float64{
	{0.295, 0.415, 0.548, 0.694, 0.850, 1.018, 1.200, 1.406, 1.643, 2.288, 3.353},
	{0.401, 0.512, 0.619, 0.720, 0.817, 0.913, 1.015, 1.128, 1.262, 1.632, 2.210},
	{0.384, 0.459, 0.530, 0.602, 0.679, 0.768, 0.874, 1.000, 1.150, 1.530, 2.021},
	{0.291, 0.349, 0.422, 0.517, 0.635, 0.778, 0.950, 1.135, 1.344, 1.800, 2.280},
	{0.215, 0.286, 0.401, 0.558, 0.754, 0.981, 1.230, 1.493, 1.759, 2.272, 2.717},
	{0.214, 0.334, 0.525, 0.777, 1.072, 1.395, 1.728, 2.056, 2.365, 2.892, 3.263},
}

// smallSampleTable is the factor on that variance, by Cv, n and k; 0 where it exceeds 10.
var smallSampleTable = [6][4][11]float64{
	{ // Cv 0.1
		{0.80, 0.82, 0.84, 0.87, 0.93, 0.95, 1.01, 1.05, 1.08, 1.13, 1.18},
		{0.84, 0.86, 0.88, 0.91, 0.95, 0.97, 1.00, 1.02, 1.05, 1.06, 1.07},
		{0.88, 0.89, 0.91, 0.93, 0.97, 0.98, 1.00, 1.01, 1.02, 1.03, 1.04},
		{0.90, 0.91, 0.93, 0.95, 0.99, 0.99, 1.00, 1.01, 1.01, 1.02, 1.03},
	},
	{ // Cv 0.25
		{0.81, 0.82, 0.83, 0.88, 0.92, 0.95, 1.01, 1.05, 1.11, 1.16, 1.18},
		{0.85, 0.86, 0.88, 0.91, 0.94, 0.97, 1.00, 1.02, 1.03, 1.05, 1.07},
		{0.88, 0.89, 0.91, 0.93, 0.95, 0.98, 1.00, 1.01, 1.02, 1.03, 1.04},
		{0.89, 0.91, 0.94, 0.95, 0.96, 0.99, 1.00, 1.01, 1.02, 1.02, 1.03},
	},
	{ // Cv 0.5
		{0.92, 0.93, 0.93, 0.94, 0.97, 0.98, 1.05, 1.10, 1.14, 1.16, 1.21},
		{0.91, 0.92, 0.93, 0.94, 0.98, 0.99, 1.02, 1.03, 1.04, 1.06, 1.08},
		{0.91, 0.92, 0.94, 0.96, 0.98, 0.99, 1.01, 1.01, 1.02, 1.03, 1.04},
		{0.91, 0.92, 0.94, 0.97, 0.99, 1.00, 1.00, 1.01, 1.02, 1.02, 1.03},
	},
	{ // Cv 0.75
		{1.20, 1.14, 1.12, 1.09, 1.10, 1.12, 1.16, 1.23, 1.30, 1.65, 0},
		{1.10, 1.04, 1.01, 1.00, 1.01, 1.03, 1.04, 1.06, 1.10, 1.11, 1.12},
		{1.08, 1.03, 0.98, 0.98, 1.01, 1.02, 1.03, 1.03, 1.03, 1.04, 1.08},
		{1.06, 1.01, 0.98, 0.98, 0.99, 1.01, 1.01, 1.01, 1.02, 1.02, 1.03},
	},
	{ // Cv 1
		{1.66, 1.50, 1.41, 1.38, 1.47, 1.52, 0, 0, 0, 0, 0},
		{1.44, 1.23, 1.12, 1.09, 1.10, 1.11, 1.13, 1.15, 1.17, 1.23, 1.31},
		{1.36, 1.15, 1.06, 1.04, 1.06, 1.07, 1.07, 1.08, 1.09, 1.12, 1.16},
		{1.21, 1.09, 1.03, 1.02, 1.03, 1.03, 1.03, 1.04, 1.04, 1.06, 1.07},
	},
	{ // Cv 1.25
		{2.04, 1.93, 0, 0, 0, 0, 0, 0, 0, 0, 0},
		{1.63, 1.39, 1.26, 1.25, 1.26, 1.31, 1.33, 1.36, 1.39, 1.55, 1.70},
		{1.47, 1.28, 1.16, 1.13, 1.13, 1.17, 1.17, 1.18, 1.19, 1.26, 1.30},
		{1.43, 1.15, 1.11, 1.06, 1.03, 1.06, 1.06, 1.07, 1.08, 1.10, 1.13},
	},
}

// variance is that of the 10-year flood over the mean, from n years. The arguments lie
// within the tables, except that the factor of the nearest tabulated n serves beyond them.
// filled reports that a blank factor was taken from the next longer record.
func variance(cv, k, n float64) (v float64, filled bool) {
	a := interpolate(tableCv, cv, func(i int) float64 {
		return interpolate(tableK, k, func(j int) float64 { return varianceTable[i][j] })
	})
	factor := interpolate(tableCv, cv, func(i int) float64 {
		return interpolate(tableK, k, func(j int) float64 {
			return interpolate(tableN, clamp(tableN, n), func(row int) float64 {
				for smallSampleTable[i][row][j] == 0 {
					row, filled = row+1, true
				}
				return smallSampleTable[i][row][j]
			})
		})
	})
	return factor * a * math.Pow(cv, 2*(k+1)) / n, filled
}

func clamp(axis []float64, x float64) float64 { return min(max(x, axis[0]), axis[len(axis)-1]) }

// interpolate is linear between the values at the nodes of a rising axis that spans x.
func interpolate(axis []float64, x float64, value func(i int) float64) float64 {
	i := sort.SearchFloat64s(axis, x)
	if axis[i] == x {
		return value(i)
	}
	share := (x - axis[i-1]) / (axis[i] - axis[i-1])
	return (1-share)*value(i-1) + share*value(i)
}
