package plotting

import (
	"fmt"
	"math"
	"slices"

	"modehop/mcmc/model"
)

// PredictiveCheck draws the histogram of a model's data over the range of 95% of
// the histograms of data that it simulates. A bin outside its range shows a
// skew, a tail or a gap that the model does not have.
func PredictiveCheck[P any](draws model.Predictor[P]) Chart {
	return fromSimulated("PredictiveCheck", draws, func(observed []float64, simulated [][]float64) Chart {
		// The bins reach as far as a typical simulation does, if that is beyond the data.
		var extremes [][]float64
		whole := survey(observed, axis{}).whole
		for _, row := range simulated {
			lo, hi := finiteRange(row)
			extremes, whole = append(extremes, []float64{lo, hi}), whole && lo == math.Trunc(lo) && hi == math.Trunc(hi)
		}
		typical := quantilesOf(extremes, 0.5)[0]
		lo, hi := finiteRange(observed)
		reach := 2 * (hi - lo)
		s := sample{lo: max(min(lo, typical[0]), lo-reach), hi: min(max(hi, typical[1]), hi+reach), whole: whole}
		s, bins := s.binned(min(max(int(1.2*math.Sqrt(float64(len(observed)))), 8), 40))
		var counts [][]float64
		for _, row := range simulated {
			counts = append(counts, s.count(row, axis{}, bins))
		}
		q, edges := quantilesOf(counts, 0.025, 0.975), axis{}.spaced(s.lo, s.hi, bins+1)
		centres := make([]float64, bins)
		for i := range centres {
			centres[i] = (edges[i] + edges[i+1]) / 2
		}
		return Overlay(
			StepBand(edges, q[0], q[1]).Label("95% of simulated data sets").Color(Blue),
			Line(centres, s.count(observed, axis{}, bins)).Markers().Label("data").Color(ink),
		).Axes("value", "observations in the bin").wholeAxes(whole, true)
	})
}

// binned returns a range and about so many bins for it. For whole numbers, each
// bin holds equally many of them.
func (s sample) binned(about int) (sample, int) {
	if !s.whole {
		return s.widened(axis{}), about
	}
	values := math.Floor(s.hi) - math.Ceil(s.lo) + 1
	width := math.Ceil(values / float64(2*about))
	bins := math.Ceil(values / width)
	s.lo = math.Ceil(s.lo) - 0.5
	s.hi = s.lo + bins*width
	return s, int(bins)
}

// PredictiveStatistic draws the distribution of a statistic, such as the largest
// value, over data that a model simulates, and marks that of the real data. The
// legend gives the share of simulations that reach it: near 0 or 1, the model
// fails in this respect. The statistic is not given the missing observations.
func PredictiveStatistic[P any](draws model.Predictor[P], statistic func(y []float64) float64) Chart {
	if statistic == nil {
		return failed("PredictiveStatistic needs a function, not nil")
	}
	return fromSimulated("PredictiveStatistic", draws, func(observed []float64, simulated [][]float64) Chart {
		actual, values, reached := statistic(observed), make([]float64, len(simulated)), 0
		for k, row := range simulated {
			if values[k] = statistic(row); math.IsNaN(values[k]) || math.IsNaN(actual) {
				return failed("the statistic is NaN for the data, or for data that the model simulates")
			}
			if values[k] >= actual {
				reached++
			}
		}
		return Overlay(
			histogram(values, 50).Label("simulated data"),
			VLine(actual).Label(fmt.Sprintf("data, reached by %s of simulations", percent(float64(reached)/float64(len(values))))).Color(ink),
		).Axes("statistic", "density")
	})
}

// fromSimulated leaves the missing observations out of both the real and the simulated data.
func fromSimulated[P any](caller string, draws model.Predictor[P], chart func(observed []float64, simulated [][]float64) Chart) Chart {
	return fromModel(caller, draws, func() Chart {
		all, err := draws.Fitted()
		if err != nil {
			return Chart{err: err}
		}
		simulated, err := draws.Predict()
		if err != nil {
			return Chart{err: err}
		}
		var present []int
		var observed []float64
		for i, f := range all {
			if !math.IsNaN(f.Observed) {
				present, observed = append(present, i), append(observed, f.Observed)
			}
		}
		for k, row := range simulated {
			simulated[k] = picked(row, present)
		}
		return chart(observed, simulated)
	})
}

// PriorPosterior draws the prior and the posterior of each named variable, both
// to the same height. A posterior that presses against an end of its prior, or
// looks just like it, owes much to that prior. A prior spread over decades gets a
// logarithmic axis. With no names it draws the first eight that are not fixed.
func PriorPosterior[P any](posterior *model.Posterior[P], names ...string) Chart {
	return fromModel("PriorPosterior", posterior, func() Chart {
		prior, err := posterior.Prior()
		if err != nil {
			return Chart{err: err}
		}
		chosen, note, err := chooseVariables("PriorPosterior", []namedRun{{run: posterior.Run()}}, names, true)
		if err != nil {
			return Chart{err: err}
		}
		var panels []Chart
		for _, v := range chosen {
			before, err := prior.Values(v.name)
			if err != nil {
				return Chart{err: err}
			}
			panels = append(panels, priorAndPosterior(v, v.circle.turned(before)))
		}
		return smallMultiples(panels).Title(note)
	})
}

func priorAndPosterior(v variable, before []float64) Chart {
	after := v.draws[0]
	lo, hi := quantileRange(before, 0.005)
	median, _ := quantileRange(before, 0.5)
	least, greatest := finiteRange(after)
	whole := survey(before, axis{}).whole && survey(after, axis{}).whole
	c := Chart{}
	for i, x := range [][]float64{before, after} {
		c = Overlay(c, layered("histogram", series, func(view view) ([]shape, error) {
			s := sample{lo: min(lo, least), hi: max(hi, greatest), whole: whole}
			s.lo, s.hi = view.x.narrow(s.lo, s.hi)
			s, bins := s.binned([]int{30, 90}[i])
			counts := s.count(x, view.x, bins)
			tallest := max(slices.Max(counts), 1)
			for k := range counts {
				counts[k] /= tallest
			}
			return []shape{steps(view.x.spaced(s.lo, s.hi, bins+1), make([]float64, bins), counts)}, nil
		}).Label([]string{"prior", "posterior"}[i]).Color([]RGB{Grey, Blue}[i]))
	}
	c.x, c.y.hidden, c.gridless = v.axis(), true, true
	evenInLogarithm := math.Abs(math.Log(median/lo)/math.Log(hi/lo)-0.5) < 0.1
	c.x.log = !whole && min(lo, least) > 0 && hi > 20*lo && evenInLogarithm
	c.natural = [2]int{defaultWidth, 260}
	return c
}
