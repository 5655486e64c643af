package field

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/isoyeta/isoyeta/internal/testenv"
	"github.com/isoyeta/isoyeta/kriging/internal/dense"
	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

const (
	earthRadius = 6371.0
	degree      = math.Pi / 180
)

// network is stations in degrees. A planar one takes a degree as 111 km.
type network struct {
	lon, lat, value []float64
	planar          bool
}

// model is a variogram; distances are km.
type model struct {
	name    string
	kernel  kernel.Kernel
	reach   float64
	nugget  float64 // of a sill of 1
	stretch float64 // of one axis, less 1
	drift   bool
}

var (
	exponential = kernel.Kernel{Shape: kernel.Exponential}
	gaussian    = kernel.Kernel{Shape: kernel.Gaussian}
	spherical   = kernel.Kernel{Shape: kernel.Spherical}
	matern15    = kernel.Kernel{Shape: kernel.Matern15}
	matern25    = kernel.Kernel{Shape: kernel.Matern25}
)

func power(exponent float64) kernel.Kernel {
	return kernel.Kernel{Shape: kernel.Power, Exponent: exponent}
}

var models = []model{
	{name: "exponential", kernel: exponential, reach: 1500, nugget: 0.01},
	{name: "exponential short", kernel: exponential, reach: 40, drift: true},
	{name: "exponential noisy", kernel: exponential, reach: 600, nugget: 1, stretch: 3},
	{name: "spherical", kernel: spherical, reach: 900, nugget: 0.02},
	{name: "spherical short", kernel: spherical, reach: 150, stretch: 1},
	{name: "gaussian", kernel: gaussian, reach: 500, nugget: 0.02},
	{name: "gaussian short", kernel: gaussian, reach: 30, nugget: 1e-6},
	{name: "gaussian tiny nugget", kernel: gaussian, reach: 400, nugget: 1e-8},
	{name: "matern15", kernel: matern15, reach: 300, nugget: 0.005, drift: true},
	{name: "matern25", kernel: matern25, reach: 300, nugget: 0.001, stretch: 1},
	{name: "matern25 no nugget", kernel: matern25, reach: 100},
	{name: "linear", kernel: power(1), reach: 1000, drift: true},
	{name: "power 0.3", kernel: power(0.3), reach: 1000, nugget: 0.01},
	{name: "power 1.8", kernel: power(1.8), reach: 1000, nugget: 0.001, stretch: 2},
}

// clustered returns a network over 30° × 20°, two thirds of it in clusters of very different sizes.
func clustered(seed uint64, n int, planar bool) network {
	rng := rand.New(rand.NewPCG(seed, 7))
	net := network{planar: planar}
	var clusters [7][3]float64
	for i := range clusters {
		clusters[i] = [3]float64{-115 + 30*rng.Float64(), 20 + 20*rng.Float64(), 2 * math.Pow(0.5, float64(i))}
	}
	for i := range n {
		lon, lat := -115+30*rng.Float64(), 20+20*rng.Float64()
		if c := clusters[rng.IntN(len(clusters))]; i%3 > 0 {
			lon, lat = c[0]+c[2]*rng.NormFloat64(), c[1]+c[2]*rng.NormFloat64()
		}
		net.lon, net.lat = append(net.lon, lon), append(net.lat, lat)
		net.value = append(net.value, 50+math.Sin(lon/3)*math.Cos(lat/2)+lon/20+0.2*rng.NormFloat64())
	}
	return net
}

func northAmerica(t testing.TB) (net network) {
	for _, r := range testenv.CSV(t, testenv.Shared(t, "expected/kriging/north_american_rainfall.csv")) {
		net.lon, net.lat = append(net.lon, r.Float(t, "lon")), append(net.lat, r.Float(t, "lat"))
		net.value = append(net.value, math.Log(r.Float(t, "precip_mm")))
	}
	return net
}

// solved is a global kriging system. Its variance comes from the Schur complement of the drift,
// and shares no formula with the patches.
type solved struct {
	Field
	net     network
	model   model
	sd      float64 // of the data
	shift   float64 // added to the power kernel to make it positive definite; the drift absorbs it
	factor  []float64
	terms   *mat.Dense // L⁻¹·F, a row for each term of the drift
	inverse mat.Dense  // (Fᵀ·C⁻¹·F)⁻¹
}

func (s *solved) position(lon, lat float64) [3]float64 {
	p := [3]float64{111 * lon, 111 * lat, 0}
	if !s.net.planar { // east, north and up at 100° W, 35° N
		x, y, z := math.Cos(lat*degree)*math.Sin((lon+100)*degree), math.Sin(lat*degree), math.Cos(lat*degree)*math.Cos((lon+100)*degree)
		sin, cos := math.Sincos(35 * degree)
		p = [3]float64{earthRadius * x, earthRadius * (y*cos - z*sin), earthRadius * (y*sin + z*cos)}
	}
	r := s.model.reach
	return [3]float64{(0.8*p[0] + 0.6*p[1]) / r, (0.8*p[1] - 0.6*p[0]) * (1 + s.model.stretch) / r, p[2] / r}
}

func (s *solved) driftTerms(p [3]float64) []float64 {
	return []float64{1, p[0], p[1]}[:1+len(s.DriftAxes)]
}

func (s *solved) covariances(dst []float64, p [3]float64) {
	s.Kernel.Row(dst, p, s.Points)
	for i := range s.Points.X {
		dst[i] = s.Sill * (dst[i] + s.shift)
	}
}

func solve(t testing.TB, net network, m model) *solved {
	t.Helper()
	const sill, jitter = 0.7, 1e-10
	n := len(net.value)
	s := &solved{net: net, model: m, sd: stat.PopStdDev(net.value, nil), factor: make([]float64, n*n)}
	s.Field = Field{Kernel: m.kernel, Points: kernel.MakePoints(n), Sill: sill, Noise: make([]float64, n), Nugget: sill * m.nugget}
	if m.drift && n >= 3 {
		s.DriftAxes = [][3]float64{{1, 0, 0}, {0, 1, 0}}
	}
	if m.kernel.Shape == kernel.Power {
		s.shift = -20 * m.kernel.At(8000*(1+m.stretch)/m.reach)
	}
	q := 1 + len(s.DriftAxes)
	s.terms = mat.NewDense(q, n, nil)
	for i := range n {
		s.Points.Set(i, s.position(net.lon[i], net.lat[i]))
		s.terms.SetCol(i, s.driftTerms(s.Points.At(i)))
		s.Noise[i] = s.Nugget*(1+float64(i%3)/4) + jitter
	}
	for i := range n {
		s.covariances(s.factor[i*n:], s.Points.At(i))
		s.factor[i*n+i] += s.Noise[i]
	}
	if err := dense.Cholesky(s.factor, n); err != nil {
		t.Fatal(m.name, err)
	}
	dense.SolveLower(s.factor, n, s.terms.RawMatrix().Data, q)
	var normal mat.Dense
	normal.Mul(s.terms, s.terms.T())
	if err := s.inverse.Inverse(&normal); err != nil {
		t.Fatal(m.name, err)
	}
	y := append([]float64(nil), net.value...)
	dense.SolveLower(s.factor, n, y, 1)
	var projected, beta mat.VecDense
	projected.MulVec(s.terms, mat.NewVecDense(n, y))
	beta.MulVec(&s.inverse, &projected)
	copy(s.Drift[:], beta.RawVector().Data)
	s.Weights = y
	for i := range y {
		y[i] = sill * (net.value[i] - dense.Dot(s.driftTerms(s.Points.At(i)), s.Drift[:]))
	}
	dense.Solve(s.factor, n, s.Weights)
	return s
}

func (s *solved) globalVariances(targets [][3]float64) []float64 {
	n := s.Points.Len()
	z, out := make([]float64, n*len(targets)), make([]float64, len(targets))
	for i, p := range targets {
		s.covariances(z[i*n:], p)
	}
	dense.SolveLower(s.factor, n, z, len(targets))
	for i, p := range targets {
		zi := z[i*n:][:n]
		var miss mat.VecDense
		miss.MulVec(s.terms, mat.NewVecDense(n, zi))
		miss.SubVec(&miss, mat.NewVecDense(miss.Len(), s.driftTerms(p)))
		out[i] = s.Nugget + s.Sill*(s.Kernel.At(0)+s.shift) - dense.Dot(zi, zi) + mat.Inner(&miss, &s.inverse, &miss)
	}
	return out
}

// view is a grid over the network.
type view struct {
	name       string
	cols, rows int
	lonLat     func(col, row float64) (lon, lat float64)
}

func box(name string, cols, rows int, west, south, east, north float64) view {
	return view{name, cols, rows, func(col, row float64) (float64, float64) {
		return west + (east-west)*col/float64(cols), north - (north-south)*row/float64(rows)
	}}
}

// tile returns the Web Mercator tile that holds a place.
func tile(name string, zoom int, lon, lat float64) view {
	n := float64(int(1) << zoom)
	x, y := math.Floor(n*(lon+180)/360), math.Floor(n*(1-math.Asinh(math.Tan(lat*degree))/math.Pi)/2)
	return view{name, 256, 256, func(col, row float64) (float64, float64) {
		return 360*(x+col/256)/n - 180, math.Atan(math.Sinh(math.Pi*(1-2*(y+row/256)/n))) / degree
	}}
}

func (s *solved) locator(v view) func(col, row float64) [3]float64 {
	return func(col, row float64) [3]float64 { return s.position(v.lonLat(col, row)) }
}

func (s *solved) centre(v view, cell int) [3]float64 {
	return s.position(v.lonLat(float64(cell%v.cols)+0.5, float64(cell/v.cols)+0.5))
}

// fill returns a grid's results; cells that were not emitted are NaN.
func fill(t testing.TB, e *Evaluator, s *solved, v view, inside []bool, wantVariance bool) (values, variances []float64) {
	t.Helper()
	values, variances = make([]float64, v.cols*v.rows), make([]float64, v.cols*v.rows)
	for i := range values {
		values[i], variances[i] = math.NaN(), math.NaN()
	}
	err := e.Fill(t.Context(), v.cols, v.rows, s.locator(v), inside, wantVariance, func(offset int, value, variance []float64) {
		copy(values[offset:], value)
		copy(variances[offset:], variance)
	})
	if err != nil {
		t.Fatal(err)
	}
	return values, variances
}

// views returns grids of every awkward kind, the close ones around a station.
func views(rng *rand.Rand, net network) []view {
	i := rng.IntN(len(net.lon))
	lon, lat := net.lon[i], net.lat[i]
	return []view{
		box("whole", 200+rng.IntN(200), 150+rng.IntN(100), -118, 17, -82, 43),
		box("part", 100+rng.IntN(200), 100+rng.IntN(200), lon-2, lat-1, lon+1, lat+2),
		box("coarse", 23, 17, -118, 17, -82, 43),
		box("one cell", 1, 1, lon-1, lat-1, lon+2, lat+2),
		box("row", 5000, 1, -118, lat-1, -82, lat+1),
		box("strip", 3, 2000, lon-0.1, 17, lon+0.1, 43),
		tile("zoom 0", 0, lon, lat),
		tile("zoom 3", 3, lon, lat),
		tile("zoom 6 to 12", 6+rng.IntN(7), lon, lat),
		tile("zoom 18", 18, lon, lat),
	}
}

// sampleCells returns random cells, and the cells that lie closest to a few stations, where errors peak.
func sampleCells(rng *rand.Rand, s *solved, v view, count int) (cells []int) {
	for range count {
		cells = append(cells, rng.IntN(v.cols*v.rows))
	}
	for _, cell := range cells[:count/40] {
		p, station := s.centre(v, cell), 0
		for i := range s.Points.X {
			if squaredDistance(&s.Points, i, &p) < squaredDistance(&s.Points, station, &p) {
				station = i
			}
		}
		away := func(col, row int) float64 {
			if col < 0 || col >= v.cols || row < 0 || row >= v.rows {
				return math.Inf(1)
			}
			p := s.centre(v, row*v.cols+col)
			return squaredDistance(&s.Points, station, &p)
		}
		col, row := cell%v.cols, cell/v.cols
		for step := 128; step > 0; step /= 2 {
			for range 2 {
				for _, d := range [][2]int{{step, 0}, {-step, 0}, {0, step}, {0, -step}} {
					if away(col+d[0], row+d[1]) < away(col, row) {
						col, row = col+d[0], row+d[1]
					}
				}
			}
		}
		cells = append(cells, row*v.cols+col)
	}
	return cells
}

// scaled returns the same stations, unsolved, in units of another range.
func (s *solved) scaled(reach float64) *solved {
	other := &solved{net: s.net, model: model{reach: reach}}
	other.Points = kernel.MakePoints(len(s.net.lon))
	for i, lon := range s.net.lon {
		other.Points.Set(i, other.position(lon, s.net.lat[i]))
	}
	return other
}
