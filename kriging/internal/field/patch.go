package field

import (
	"github.com/isoyeta/isoyeta/kriging/internal/dense"
	"github.com/isoyeta/isoyeta/kriging/internal/kernel"
)

// patch is the kriging system of a few stations. Leaving stations out can only raise the
// variance, so a patch's is never below the global one.
//
// The drift is removed by anchors, one station for each of its q terms. With λₐ the drift
// function that is 1 at anchor a and 0 at the others, Z(x) − Σ λₐ(x)·Yₐ has no drift and a positive
// definite covariance, even for the power kernel. With C the covariance of the observations Y,
//
//	gₐ       = K(x,a) − Σ C(a,b)·λᵦ(x)
//	zⱼ       = (K(x,j) − Σ C(a,j)·λₐ(x) − Σ λₐ(j)·gₐ − Σ Lⱼᵢ·zᵢ) / Lⱼⱼ
//	variance = K(0) − Σ λₐ·(2gₐ + Σ C(a,b)·λᵦ) − Σ zⱼ²
//
// where L is the Cholesky factor for the other stations. So λ, g and z come from one forward
// substitution, whose right-hand side is λ and then the kernels.
type patch struct {
	stations kernel.Points // the anchors first
	anchors  int
	origin   [3]float64
	lagrange [mostAnchors][4]float64           // λₐ = c + gradient·(x − origin)
	among    [mostAnchors][mostAnchors]float64 // C(a,b)
	factor   []float64                         // the triangle, in bands of rows as long as their last
}

const (
	mostAnchors  = 3
	mostStations = 480
	mostRows     = mostStations + mostAnchors
)

var minusOnes = func() (x [mostRows]float64) {
	for i := range x {
		x[i] = -1
	}
	return x
}()

func (p *patch) bytes() int { return 8 * (len(p.factor) + 3*p.stations.Len()) }

// drift sets the first rows of z to λ at the targets.
func (p *patch) drift(z dense.Matrix, targets kernel.Points) {
	for a, l := range p.lagrange[:p.anchors] {
		row := z.Row(a, targets.Len())
		for i := range row {
			row[i] = l[0] + l[1]*(targets.X[i]-p.origin[0]) + l[2]*(targets.Y[i]-p.origin[1]) + l[3]*(targets.Z[i]-p.origin[2])
		}
	}
}

// anchored sets dst to the variance given the anchors alone, from the rows λ and g of z.
func (p *patch) anchored(dst []float64, peak float64, z dense.Matrix) {
	for i := range dst {
		dst[i] = peak
	}
	for a := range p.anchors {
		la, g := z.Row(a, len(dst)), z.Row(p.anchors+a, len(dst))
		for i := range dst {
			dst[i] -= 2 * la[i] * g[i]
		}
		for b := range p.anchors {
			for i, lb := range z.Row(b, len(dst)) {
				dst[i] -= p.among[a][b] * la[i] * lb
			}
		}
	}
}

// variances sets dst to the variance at the targets, with the nugget, in the data's units.
func (p *patch) variances(w *workspace, c *cover, dst []float64, targets kernel.Points) {
	n, rows := targets.Len(), p.anchors+p.stations.Len()
	stride := (n + 3) &^ 3
	z := matrix(w.features.take((rows+1)*stride), stride)
	p.drift(z, targets)
	c.kernel.Table(z.From(p.anchors, 0).Data, stride, p.stations, targets)
	factor := p.factor
	for from := 0; from < rows; from += dense.Band {
		to := min(from+dense.Band, rows)
		dense.Forward(matrix(factor, to), z, from, to, n)
		factor = factor[(to-from)*to:]
	}
	p.anchored(dst, c.kernel.At(0), z)
	dense.AddSquares(dst, minusOnes[:rows-2*p.anchors], z.From(2*p.anchors, 0))
	for i, v := range dst {
		dst[i] = c.scale * (c.nugget + max(v, 0))
	}
}
