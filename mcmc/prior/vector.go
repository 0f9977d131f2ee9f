package prior

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/internal/dist"
)

// A Vector is the joint prior of several parameters.
type Vector interface {
	// Params returns a parameter for each name. They may stand anywhere among a
	// problem's Params, but must stay together and in order.
	Params(names ...string) []mcmc.Param
}

// chain makes each parameter from its prior given the earlier ones of the vector.
func chain(names []string, given func(earlier []float64) mcmc.Prior) []mcmc.Param {
	params := make([]mcmc.Param, len(names))
	for i, name := range names {
		params[i].Name = name
		if i == 0 {
			params[i].Prior = given(nil)
			continue
		}
		params[i].Given = func(all []float64) mcmc.Prior { return given(all[len(all)-i:]) }
	}
	return params
}

// refuse returns parameters for which Sample reports err.
func refuse(names []string, err error) []mcmc.Param {
	return chain(names, func([]float64) mcmc.Prior { return dist.Invalid{Err: err} })
}

// Ordered is the prior of independent draws from one continuous distribution,
// sorted so that they increase. It keeps the labels of a mixture or of change
// points from swapping. It is normalised, so the evidence of a symmetric
// likelihood is the same as without the ordering.
type Ordered struct{ Prior mcmc.Prior }

// Params implements [Vector].
func (o Ordered) Params(names ...string) []mcmc.Param {
	if o.Prior == nil {
		return refuse(names, errors.New("prior.Ordered needs a Prior"))
	}
	base := dist.Plain(o.Prior)
	if err := dist.Validate(base); err != nil {
		return refuse(names, err)
	}
	if hasTies(base) {
		return refuse(names, fmt.Errorf("prior.Ordered needs a prior whose draws never tie, and those of %s do: "+
			"choose a continuous or a less extreme one, or sort the values in the likelihood", dist.Describe(base)))
	}
	n := len(names)
	return chain(names, func(earlier []float64) mcmc.Prior {
		if len(earlier) == 0 {
			return dist.LeastOf(base, n, math.Inf(-1))
		}
		return dist.LeastOf(base, n-len(earlier), earlier[len(earlier)-1])
	})
}

func hasTies(d dist.Dist) bool {
	const points = 200
	for k := range points {
		p := (float64(k) + 0.5) / points
		if dist.Quantile(d, p) == dist.Quantile(d, p+1e-4) {
			return true
		}
	}
	return false
}

// Simplex is the Dirichlet prior of shares that are positive and sum to 1.
type Simplex struct {
	// Concentrations has one for each share. Default: all 1, which is uniform.
	Concentrations []float64
}

// Params implements [Vector].
func (s Simplex) Params(names ...string) []mcmc.Param {
	return mcmc.Simplex(names, s.Concentrations...)
}

// MultiNormal is the multivariate normal prior.
type MultiNormal struct {
	// Mu is the mean. Default: zero.
	Mu []float64
	// Cov is the covariance matrix, row by row. It must be symmetric and positive definite.
	Cov [][]float64
}

// Params implements [Vector].
func (m MultiNormal) Params(names ...string) []mcmc.Param {
	n := len(names)
	if n == 0 {
		return nil
	}
	mu := slices.Clone(m.Mu)
	if len(mu) == 0 {
		mu = make([]float64, n)
	}
	if len(mu) != n {
		return refuse(names, fmt.Errorf("prior.MultiNormal has %d values in Mu for %d parameters: give one for each, or none", len(mu), n))
	}
	whiten, err := m.inverseFactor(n)
	if err != nil {
		return refuse(names, err)
	}
	// Row i of the inverse Cholesky factor turns x − Mu into the i-th independent
	// standard normal, and so holds the regression of x[i] on those before it.
	sigma, intercept, slopes := make([]float64, n), make([]float64, n), make([][]float64, n)
	for i := range n {
		sigma[i], slopes[i] = 1/whiten.At(i, i), make([]float64, i)
		for k := range i {
			slopes[i][k] = -whiten.At(i, k) * sigma[i]
		}
		intercept[i] = mu[i] - floats.Dot(slopes[i], mu[:i])
	}
	return chain(names, func(earlier []float64) mcmc.Prior {
		i := len(earlier)
		return distuv.Normal{Mu: intercept[i] + floats.Dot(slopes[i], earlier), Sigma: sigma[i]}
	})
}

// inverseFactor returns the inverse of the lower Cholesky factor of Cov.
func (m MultiNormal) inverseFactor(n int) (*mat.TriDense, error) {
	if len(m.Cov) != n || slices.ContainsFunc(m.Cov, func(row []float64) bool { return len(row) != n }) {
		return nil, fmt.Errorf("prior.MultiNormal needs a Cov of %d rows of %d values, one for each parameter", n, n)
	}
	for i := range n {
		for k := range i {
			if math.Abs(m.Cov[i][k]-m.Cov[k][i]) > 1e-9*math.Sqrt(m.Cov[i][i]*m.Cov[k][k]) {
				return nil, fmt.Errorf("prior.MultiNormal has Cov[%d][%d] = %v but Cov[%d][%d] = %v: make it symmetric",
					i, k, m.Cov[i][k], k, i, m.Cov[k][i])
			}
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(mat.NewSymDense(n, slices.Concat(m.Cov...))) {
		return nil, errors.New("prior.MultiNormal needs a positive definite Cov: give positive variances, and correlations that can all hold at once")
	}
	var factor, inverse mat.TriDense
	cholesky.LTo(&factor)
	// A large condition number says only that the parameters have unlike units.
	if err := inverse.InverseTri(&factor); err != nil && !errors.As(err, new(mat.Condition)) {
		return nil, fmt.Errorf("prior.MultiNormal cannot use its Cov: %w", err)
	}
	return &inverse, nil
}
