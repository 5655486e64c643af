package dense

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func noise(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// covariance returns an exponential covariance matrix with a nugget.
func covariance(n int) []float64 {
	rng := rand.New(rand.NewPCG(1, 1))
	x, y, a := noise(rng, n), noise(rng, n), make([]float64, n*n)
	for i := range n {
		for j := range n {
			a[i*n+j] = math.Exp(-math.Hypot(x[i]-x[j], y[i]-y[j]))
		}
		a[i*n+i] += 0.01
	}
	return a
}

func agree(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Fatalf("%s is off by %g", what, floats.Distance(got, want, math.Inf(1)))
	}
}

func TestProductsMatchTheirPortableTwins(t *testing.T) {
	const stride = 80
	rng := rand.New(rand.NewPCG(2, 2))
	for n := range 75 {
		m, k := 1+rng.IntN(11), rng.IntN(12)
		a, b := Matrix{noise(rng, 24*stride), stride}, Matrix{noise(rng, 24*stride), stride}
		for i := range m {
			a.Data[i*stride+k+i] = 3 + rng.Float64()
		}
		got, want := Matrix{slices.Clone(b.Data), stride}, Matrix{slices.Clone(b.Data), stride}
		MulAdd(got, a, b, m, k, n)
		plainMulAdd(want, a, b, m, k, n)
		agree(t, "MulAdd", got.Data, want.Data)
		AddSquares(got.Data[:n], a.Data[:k], b)
		plainAddSquares(want.Data[:n], a.Data[:k], b)
		agree(t, "AddSquares", got.Data, want.Data)
		Forward(a, got, k, k+m, n)
		plainForward(a, want, k, k+m, n)
		agree(t, "Forward", got.Data, want.Data)
	}
}

func TestAgainstGonum(t *testing.T) {
	for _, n := range []int{1, 2, 3, 11, 12, 13, 36, 37, 50, 73, 130, 451} {
		a := covariance(n)
		var peer mat.Cholesky
		var lower mat.TriDense
		var inverse mat.SymDense
		if !peer.Factorize(mat.NewSymDense(n, a)) || peer.InverseTo(&inverse) != nil {
			t.Fatal("gonum refuses the matrix")
		}
		peer.LTo(&lower)
		for i := range n {
			clear(a[i*n+i+1 : (i+1)*n])
		}
		if err := Cholesky(a, n); err != nil {
			t.Fatal(err)
		}
		agree(t, "the factor", a, lower.RawTriangular().Data)

		diagonal := make([]float64, n)
		for i := range n {
			diagonal[i] = inverse.At(i, i)
		}
		agree(t, "the inverse's diagonal", InverseDiagonal(a, n), diagonal)

		rng := rand.New(rand.NewPCG(3, 3))
		b := noise(rng, n)
		var x mat.VecDense
		x.MulVec(&inverse, mat.NewVecDense(n, b))
		Solve(a, n, b)
		agree(t, "the solution", b, x.RawVector().Data)

		for _, nrhs := range []int{2, 3, 41} {
			want := noise(rng, nrhs*n)
			var product mat.Dense
			product.Mul(mat.NewDense(nrhs, n, want), lower.T())
			SolveLower(a, n, product.RawMatrix().Data, nrhs)
			agree(t, "the triangular solution", product.RawMatrix().Data, want)
		}
	}
}

func TestSameBitsOnAnyNumberOfCores(t *testing.T) {
	const n = 611
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var first []float64
	for _, cores := range []int{1, 2, 7} {
		runtime.GOMAXPROCS(cores)
		l, b := covariance(n), covariance(n)
		if err := Cholesky(l, n); err != nil {
			t.Fatal(err)
		}
		SolveLower(l, n, b, n)
		all := slices.Concat(l, b, InverseDiagonal(l, n))
		if first == nil {
			first = all
		} else if !slices.Equal(all, first) {
			t.Errorf("%d cores give other bits than one", cores)
		}
	}
}

func TestPivotErrorNamesTheRow(t *testing.T) {
	const n = 500
	for _, row := range []int{0, 40, 333, n - 1} {
		for _, diagonal := range []float64{-1, math.NaN(), math.Inf(1)} {
			a := covariance(n)
			a[row*n+row] = diagonal
			var pivot *PivotError
			if err := Cholesky(a, n); !errors.As(err, &pivot) || pivot.Row != row || diagonal < 0 && pivot.Pivot > -1 {
				t.Errorf("diagonal %v in row %d: error %v", diagonal, row, err)
			}
		}
	}
}

func BenchmarkCholesky(b *testing.B) {
	for _, n := range []int{30, 100, 300, 1720, 3000} {
		a, l := covariance(n), make([]float64, n*n)
		b.Run(fmt.Sprint(n, "/dense"), func(b *testing.B) {
			for b.Loop() {
				copy(l, a)
				if err := Cholesky(l, n); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(fmt.Sprint(n, "/gonum"), func(b *testing.B) {
			var peer mat.Cholesky
			for b.Loop() {
				peer.Factorize(mat.NewSymDense(n, a))
			}
		})
	}
}
