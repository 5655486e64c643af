package kriging

import (
	"context"
	"errors"
	"math"
	"runtime"
	"sync"

	"github.com/isoyeta/isoyeta/kriging/internal/blend"
	"github.com/isoyeta/isoyeta/kriging/internal/dense"
	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
)

const (
	mostDenseSites = 5000 // the largest network that is solved as one system, of 200 MB
	patchExtra     = 320  // sites and groups that a patch takes from beyond its halo
	overviewSites  = 2000 // from which the drift is fitted
	probedPatches  = 8    // on which the variogram's stability is tried
)

var patchLayout = blend.Layout{Overlap: 1.0 / 3, Halo: 0.6, Crowd: 720}

// mosaic solves a network too large for one system. It blends overlapping patches, each of which
// kriges the whole network as seen from one cube. Patches are solved on first use, and their
// weights are kept.
type mosaic struct {
	model   *Model
	groups  *groups
	tree    *blend.Octree
	patches []func() (*patch, error)
	regions *regions
}

type patch struct {
	*Model
	sites []int // of the network, which are the first of the patch's own
}

func newMosaic(m *Model) *mosaic {
	z := &mosaic{model: m, groups: newGroups(m)}
	z.tree, z.regions = blend.New(z.groups.tree, patchLayout), newRegions(z.groups)
	for cube := range z.tree.Cubes {
		z.patches = append(z.patches, sync.OnceValues(func() (*patch, error) { return z.solvePatch(cube) }))
	}
	return z
}

// solveMosaic fits the drift, and returns the misfit of a few patches spread over the network.
func (m *Model) solveMosaic(ctx context.Context) (misfit float64, err error) {
	z := m.mosaic()
	overview := z.groups.submodel(z.groups.overview(overviewSites))
	if _, err := overview.solve(ctx); err != nil {
		return 0, err
	}
	m.trend = overview.trend
	order := z.groups.tree.Order
	for i := range probedPatches {
		cube := z.tree.Share([]vector{m.points.At(order[(2*i+1)*len(order)/(2*probedPatches)])})[0].Cube
		local, err := z.solveLike(ctx, z.groups.submodel(z.groups.around(z.tree, cube, patchExtra)))
		if err != nil {
			return 0, err
		}
		misfit += local / probedPatches
	}
	return misfit, nil
}

// solveLike gives a patch the network's drift, so that all agree beyond the range of the stations.
// An unbounded variogram has no such place, and needs the weights that a drift of its own gives.
func (z *mosaic) solveLike(ctx context.Context, local *Model) (misfit float64, err error) {
	if local.choice.Variogram.unbounded() {
		return local.solve(ctx)
	}
	s, err := local.system(ctx, false)
	if err != nil {
		return 0, err
	}
	t := z.model.trend
	residuals, weights := make([]float64, s.n), make([]float64, s.n)
	for i, value := range local.observed.values {
		residuals[i] = value - dot(t.Coefficients, driftBasis(local.points.At(i)))
	}
	dense.Solve(s.lower, s.n, floats.ScaleTo(weights, local.covariance.sill, residuals))
	if !allFinite(weights...) {
		return 0, errOutOfScale
	}
	local.setSolution(t, weights)
	return dense.Dot(residuals, weights) / (local.covariance.sill * float64(s.n)), nil
}

// solvePatch raises the diagonal of a patch that rounding leaves singular, although the probed ones were not.
func (z *mosaic) solvePatch(cube int) (*patch, error) {
	sites, nodes := z.groups.around(z.tree, cube, patchExtra)
	local := z.groups.submodel(sites, nodes)
	for jitter := 100 * relativeJitter; ; jitter *= 10 {
		// The result outlasts the request that asks first, and takes milliseconds.
		_, err := z.solveLike(context.Background(), local)
		if pivot := new(dense.PivotError); !errors.As(err, &pivot) || jitter > largestRaisedNugget {
			return &patch{local, sites}, err
		}
		floats.AddConst(jitter*local.covariance.sill, local.noise)
	}
}

// moments is a mean and a variance on the transformed scale.
type moments struct{ mean, variance float64 }

// at returns the estimate and the variance that fill maps, or NaN if a patch cannot be solved.
func (z *mosaic) at(p vector) (mean, variance float64) {
	for _, part := range z.tree.Share([]vector{p}) {
		local, err := z.patches[part.Cube]()
		if err != nil {
			return math.NaN(), math.NaN()
		}
		mean += part.Shares[0] * local.evaluator.Value(p)
	}
	return mean, z.regions.at(p)
}

// predict blends the patches' estimates and their own variances.
func (z *mosaic) predict(ctx context.Context, targets []vector) ([]moments, error) {
	return z.combine(ctx, targets, func(local *patch, some []int) ([]moments, error) {
		s, err := local.system(ctx, false)
		if err != nil {
			return nil, err
		}
		return local.predictWith(ctx, s, pick(targets, some))
	})
}

// leaveOut leaves each site out of every patch that has a share of it.
func (z *mosaic) leaveOut(ctx context.Context) ([]moments, error) {
	return z.combine(ctx, z.groups.tree.Points, func(local *patch, some []int) ([]moments, error) {
		all, err := local.leaveSitesOut(ctx)
		if err != nil {
			return nil, err
		}
		bySite := make(map[int]moments, len(local.sites))
		for i, site := range local.sites {
			bySite[site] = all[i]
		}
		out := make([]moments, len(some))
		for k, site := range some {
			var ok bool
			if out[k], ok = bySite[site]; !ok { // one of a crowd that rounding puts at one place
				out[k] = moments{math.NaN(), math.NaN()}
			}
		}
		return out, nil
	})
}

// combine asks each patch about the targets that it has a share of, and adds the answers in a fixed order.
func (z *mosaic) combine(ctx context.Context, targets []vector, ask func(local *patch, some []int) ([]moments, error)) ([]moments, error) {
	parts := z.tree.Share(targets)
	answers := make([][]moments, len(parts))
	err := inParallel(ctx, len(parts), func(i int) error {
		local, err := z.patches[parts[i].Cube]()
		if err == nil {
			answers[i], err = ask(local, parts[i].Targets)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	out := make([]moments, len(targets))
	for i, part := range parts {
		for k, target := range part.Targets {
			out[target].mean += part.Shares[k] * answers[i][k].mean
			out[target].variance += part.Shares[k] * answers[i][k].variance
		}
	}
	return out, nil
}

// inParallel runs the jobs on every core, until one fails or the context ends.
func inParallel(ctx context.Context, jobs int, do func(job int) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for job := 0; job < jobs && running.Err() == nil; job++ {
		group.Go(func() error { return do(job) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}
