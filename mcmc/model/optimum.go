package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"modehop/internal/digits"
	"modehop/internal/seam"
	"modehop/mcmc"
	"modehop/mcmc/diag"
	"modehop/mcmc/internal/climb"
	"modehop/mcmc/internal/dist"
	"modehop/mcmc/model/internal/fields"
)

// An Optimum is the top of one mode.
type Optimum[P any] struct {
	Params        P
	LogLikelihood float64
	// LogPrior is the log density of the prior, in the parameters' own units.
	LogPrior float64
	// Weight is the mode's posterior probability. The highest mode need not be the heaviest.
	Weight mcmc.Estimate
}

// Optima has an optimum for each mode, heaviest first.
type Optima[P any] []Optimum[P]

// BestFit returns the parameters of greatest posterior density, known as the MAP.
// It is the highest of [Posterior.BestFits].
func (p *Posterior[P]) BestFit() (Optimum[P], error) { return p.highest(true) }

// BestFits climbs to the top of each mode from its best draw. The result depends
// on the units of the parameters, as any density does. It is an error if the
// density has no top, as in a hierarchy whose scale can shrink to zero.
func (p *Posterior[P]) BestFits() (Optima[P], error) { return p.optima(true) }

// MaxLikelihood is like [Posterior.BestFit], but takes from the prior only its bounds.
func (p *Posterior[P]) MaxLikelihood() (Optimum[P], error) { return p.highest(false) }

func (p *Posterior[P]) highest(withPrior bool) (Optimum[P], error) {
	optima, err := p.optima(withPrior)
	if err != nil {
		return Optimum[P]{}, err
	}
	return slices.MaxFunc(optima, func(a, b Optimum[P]) int {
		return cmp.Compare(height(a.LogPrior, a.LogLikelihood, withPrior), height(b.LogPrior, b.LogLikelihood, withPrior))
	}), nil
}

func height(logPrior, logLikelihood float64, withPrior bool) float64 {
	if withPrior || math.IsInf(logPrior, -1) {
		return logPrior + logLikelihood
	}
	return logLikelihood
}

func (p *Posterior[P]) optima(withPrior bool) (optima Optima[P], err error) {
	energies := p.run.Energies()
	err = attempt(func() error {
		for _, mode := range p.Modes() {
			x, err := mode.top(energies, withPrior)
			if err != nil {
				return err
			}
			optima = append(optima, Optimum[P]{LogPrior: p.model.complete(x), LogLikelihood: p.model.logLikelihood(x),
				Params: p.model.value(x), Weight: mode.Weight})
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("model: %w", err)
	}
	return optima, nil
}

// top climbs from the best of the draws, whose energies are given by row.
func (e *Ensemble[P]) top(energies []float64, withPrior bool) ([]float64, error) {
	heights := make([]float64, len(e.rows))
	for k, row := range e.rows {
		heights[k] = height(e.model.complete(e.vector(row)), -energies[row], withPrior)
	}
	best := slices.Max(heights)
	x := e.vector(e.rows[max(slices.Index(heights, best), 0)])
	if !finite(best) {
		return nil, errNoTop
	}
	free, axes := e.freeAxes(x)
	at := func(point []float64) []float64 {
		moved := slices.Clone(x)
		for j, i := range free {
			moved[i] = point[j]
		}
		return moved
	}
	point := make([]float64, len(free))
	for j, i := range free {
		point[j] = x[i]
	}
	// A climb stops within about 0.01 of the top, so a second one, of the function
	// magnified, finishes the job.
	for _, magnify := range []float64{1, 1e4} {
		f := climb.Function{Axes: axes, Values: func(points [][]float64) []float64 {
			values := make([]float64, len(points))
			for k, point := range points {
				values[k] = magnify * e.model.heightAt(at(point), withPrior)
			}
			return values
		}}
		if len(free) > 0 {
			end := climb.Climb(f, point, magnify*best, nil)
			point, best = end.At, end.Value/magnify
		}
	}
	// The top of a normal density is d/2 above a typical draw.
	if withPrior && best-diag.Quantile(heights, 0.5) > float64(len(free))+10 {
		return nil, errNoTop
	}
	return at(point), nil
}

var errNoTop = errors.New("the posterior density has a spike far above its draws, as when a scale can shrink to zero, " +
	"so there is no best fit: report medians and intervals, or use MaxLikelihood")

// freeAxes returns the parameters that a climb from x may move. It holds those
// that are fixed or derived, or take one of a few values that are not whole.
func (e *Ensemble[P]) freeAxes(x []float64) (free []int, axes []climb.Axis) {
	for i, param := range e.model.params {
		values := make([]float64, len(e.rows))
		for k, row := range e.rows {
			values[k] = e.columns[i][row]
		}
		prior := priorOf(param, x[:i])
		axis := climb.Axis{Low: math.Inf(-1), High: math.Inf(1), Scale: stat.StdDev(values, nil),
			Whole: !slices.ContainsFunc(values, func(v float64) bool { return v != math.Round(v) })}
		_, fixed := prior.(mcmc.Fixed)
		if discrete := prior.Quantile(0.4321) == prior.Quantile(0.4322); fixed || !(axis.Scale > 0) || discrete && !axis.Whole {
			continue
		}
		if _, periodic := prior.(circular); param.Prior != nil && !periodic && !axis.Whole {
			axis.Low, axis.High = dist.Edges(prior)
		}
		free, axes = append(free, i), append(axes, axis)
	}
	return free, axes
}

// A circular prior is periodic, as prior.Angle is.
type circular interface{ Circle() (low, high float64) }

// complete wraps the periodic parameters of x and sets the derived ones, and
// returns the log prior density.
func (c *compiled[P]) complete(x []float64) (logPrior float64) {
	for i, param := range c.params {
		prior := priorOf(param, x[:i])
		switch prior := prior.(type) {
		case mcmc.Fixed:
			x[i] = float64(prior)
		case circular:
			low, high := prior.Circle()
			x[i] = seam.From(low, high-low, x[i])
		}
		if logPrior += anyLogProb(prior, x[i]); !(logPrior > math.Inf(-1)) {
			return math.Inf(-1)
		}
	}
	return logPrior
}

func (c *compiled[P]) heightAt(x []float64, withPrior bool) float64 {
	if logPrior := c.complete(x); finite(logPrior) {
		if h := height(logPrior, c.logLikelihood(x), withPrior); finite(h) {
			return h
		}
	}
	return math.Inf(-1)
}

// Tables is how nb.Show displays the optima.
func (o Optima[P]) Tables(add func(title string, columns []string, rows [][]any)) {
	columns, rows := []string{""}, [][]any{{"probability of the mode"}, {"log likelihood"}, {"log prior"}}
	for k, optimum := range o {
		columns = append(columns, fmt.Sprint("mode ", k+1))
		cells := []any{optimum.Weight, fmt.Sprintf("%.2f", optimum.LogLikelihood), fmt.Sprintf("%.2f", optimum.LogPrior)}
		all, _ := fields.List(&optimum.Params, nil)
		for _, f := range all {
			if cells = append(cells, digits.Alone(f.Get())); len(cells) > len(rows) {
				rows = append(rows, []any{f.Name})
			}
		}
		for i, cell := range cells {
			rows[i] = append(rows[i], cell)
		}
	}
	add("The best fit in each mode", columns, rows)
}

// String is the table of the optima, as plain text.
func (o Optima[P]) String() string { return plainTables(o.Tables) }
