package model

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"modehop/mcmc/diag"
	"modehop/mcmc/internal/dist"
)

// An Ensemble is equally weighted draws of a model's parameters: from its prior,
// from its [Posterior], or from one [Mode]. Its predictions are the same at every
// call, since their random numbers come from the seed of the draws.
type Ensemble[P any] struct {
	model   *compiled[P]
	columns [][]float64 // by parameter
	rows    []int       // the elements of the columns that belong to the ensemble
	seed    uint64
}

// A Predictor makes predictions. It is an [*Ensemble], a [*Posterior] or a [Mode].
type Predictor[P any] interface {
	Curve(f func(p P, x float64) float64, x []float64) Prediction
	Predict() (Prediction, error)
	Fitted() ([]Fitted, error)
	ensemble() *Ensemble[P]
}

func (e *Ensemble[P]) ensemble() *Ensemble[P] { return e }

// The streams of random numbers that one seed gives.
const (
	priorStream = iota + 1
	predictionStream
)

// Prior returns 4,000 independent draws from the prior, to see what the model
// predicts before it has met the data.
func (m Of[P]) Prior(seed uint64) (*Ensemble[P], error) {
	const draws = 4000
	c, err := m.compile()
	if err != nil {
		return nil, err
	}
	e := &Ensemble[P]{model: c, columns: make([][]float64, len(c.params)), rows: upTo(draws), seed: seed}
	r, x := rand.New(rand.NewPCG(seed, priorStream)), make([]float64, len(c.params))
	err = attempt(func() error {
		for range draws {
			for i, param := range c.params {
				if x[i] = dist.Quantile(priorOf(param, x[:i]), openUniform(r)); math.IsNaN(x[i]) {
					return fmt.Errorf("the prior of %s has a NaN quantile, given %v: check its settings", param.Name, x[:i])
				}
				e.columns[i] = append(e.columns[i], x[i])
			}
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("model: %w", err)
	}
	return e, nil
}

// openUniform is never 0 or 1, where a quantile may be infinite.
func openUniform(r *rand.Rand) float64 { return (float64(r.Uint64()>>12) + 0.5) / (1 << 52) }

func upTo(n int) []int {
	indices := make([]int, n)
	for i := range indices {
		indices[i] = i
	}
	return indices
}

// Draws returns every draw as the model's own struct, in order.
func (e *Ensemble[P]) Draws() []P { return e.some(len(e.rows)) }

// some returns at most n draws, evenly spaced.
func (e *Ensemble[P]) some(n int) []P {
	draws := make([]P, min(n, len(e.rows)))
	for k := range draws {
		draws[k] = e.model.value(e.vector(e.rows[k*len(e.rows)/len(draws)]))
	}
	return draws
}

func (e *Ensemble[P]) vector(row int) []float64 {
	x := make([]float64, len(e.columns))
	for i, column := range e.columns {
		x[i] = column[row]
	}
	return x
}

// Values returns one variable of each draw, by its name in a run: a parameter or
// a by-product.
func (e *Ensemble[P]) Values(name string) ([]float64, error) {
	names := slices.Concat(e.model.names(), e.model.byProducts)
	i := slices.Index(names, name)
	if i < 0 {
		return nil, fmt.Errorf("model: there is no variable %q: there are %s", name, listing(names))
	}
	values, byProducts := make([]float64, len(e.rows)), make([]float64, len(e.model.byProducts))
	for k, row := range e.rows {
		if i < len(e.columns) {
			values[k] = e.columns[i][row]
		} else {
			e.model.recordByProducts(e.vector(row), byProducts)
			values[k] = byProducts[i-len(e.columns)]
		}
	}
	return values, nil
}

// A Prediction has a row for each draw of the parameters, and a column for each
// point that is predicted. It uses at most 2,000 draws, evenly spaced, and fewer
// if there are over 10,000 points.
type Prediction [][]float64

func drawsToPredict(points int) int { return min(max(20_000_000/max(points, 1), 100), 2000) }

// Mean returns the mean at each point.
func (p Prediction) Mean() []float64 {
	return p.summarise(func(values []float64) float64 { return stat.Mean(values, nil) })
}

// Quantile returns at each point the value that a share q of the draws lie below.
func (p Prediction) Quantile(q float64) []float64 {
	return p.summarise(func(values []float64) float64 { return diag.Quantile(values, q) })
}

func (p Prediction) summarise(summary func([]float64) float64) []float64 {
	if len(p) == 0 {
		return nil
	}
	out, column := make([]float64, len(p[0])), make([]float64, len(p))
	for i := range out {
		for k, row := range p {
			column[k] = row[i]
		}
		out[i] = summary(column)
	}
	return out
}

// Curve returns f at each x, without the noise of an observation. A method of P
// serves as f: pass Wave.At.
func (e *Ensemble[P]) Curve(f func(p P, x float64) float64, x []float64) Prediction {
	var curves Prediction
	for _, p := range e.some(drawsToPredict(len(x))) {
		curve := make([]float64, len(x))
		for i := range x {
			curve[i] = f(p, x[i])
		}
		curves = append(curves, curve)
	}
	return curves
}

// Predict simulates new data: each row is what the observations might have been,
// the missing ones included. So to forecast, end the data with NaNs. Where a
// distribution uses earlier observations, it uses the real ones, and the
// prediction is of one step ahead.
func (e *Ensemble[P]) Predict() (Prediction, error) {
	observations, err := e.model.Data.observations()
	if err != nil {
		return nil, err
	}
	r := rand.New(rand.NewPCG(e.seed, predictionStream))
	var simulated Prediction
	for _, p := range e.some(drawsToPredict(len(observations))) {
		row := make([]float64, len(observations))
		for i, o := range observations {
			quantile, err := quantileOf(o.distribution(p, o.i))
			if err != nil {
				return nil, err
			}
			row[i] = quantile(openUniform(r))
		}
		simulated = append(simulated, row)
	}
	return simulated, nil
}

// Fitted sets an observation beside what the model expects of it. Its residual
// is Observed less Expected.
type Fitted struct {
	// Observed is NaN if the value is missing.
	Observed float64
	// Expected is the mean of the observation's distribution, averaged over the draws.
	Expected float64
	// Noise is the standard deviation of that distribution, as the median over the
	// draws. For Student's t, and a distribution with no standard deviation, it is
	// half the width of the central 68%, and Expected comes from the median.
	Noise float64
}

// Fitted returns what the model expects of each observation.
func (e *Ensemble[P]) Fitted() ([]Fitted, error) {
	observations, err := e.model.Data.observations()
	if err != nil {
		return nil, err
	}
	draws := e.some(drawsToPredict(len(observations)))
	fitted, centres, spreads := make([]Fitted, len(observations)), make([]float64, len(draws)), make([]float64, len(draws))
	for i, o := range observations {
		for k, p := range draws {
			if centres[k], spreads[k], err = centreAndSpread(o.distribution(p, o.i)); err != nil {
				return nil, err
			}
		}
		fitted[i] = Fitted{Observed: o.value(), Expected: stat.Mean(centres, nil), Noise: diag.Quantile(spreads, 0.5)}
	}
	return fitted, nil
}
