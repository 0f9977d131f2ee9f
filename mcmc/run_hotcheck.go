package mcmc

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc/diag"
	"modehop/mcmc/ladder"
)

// A HotCheck is the result of [CheckAgainstHot]. If it has neither Passed nor
// Failed, the runs were too short to tell.
type HotCheck struct {
	// Passed says that the runs agree, and were long enough for that to count.
	Passed bool
	// Failed says that they differ by more than five standard errors, or ten if
	// the hot run's weights are uneven.
	Failed bool
	// Headline is the outcome in words, with what to do about it.
	Headline string
	// Comparisons has the worst disagreement for each variable, then the energy's.
	Comparisons []HotComparison
	// ESS is the number of independent cold draws that the hot run is worth.
	ESS float64
}

// A HotComparison holds two estimates of one probability under the target.
type HotComparison struct {
	Event     string // such as "x > 1.5"
	Cold, Hot Estimate
	// Z is their difference in standard errors. Neither error is taken to be
	// less than that of as many independent draws. It is NaN if a run changed
	// sides too seldom for its error to be measured.
	Z float64
}

const (
	hotCheckLimit = 5   // standard errors: safe for thousands of comparisons
	hotCheckESS   = 100 // effective draws that each run needs to pass
)

// CheckAgainstHot tests whether a run has given each mode its weight, as Behrens
// (2008, chapter 10) proposes. hot is an independent run of the same model at a
// smaller β, where the kernel moves freely between modes. Its draws, reweighted
// by exp(−(β_cold − β_hot)·h), estimate the same distribution as cold's, so a
// mode that cold misses shows as a disagreement. R-hat and the effective sample
// size cannot see that.
//
// For each variable it compares the probabilities of the lowest tenth, the lower
// half and the highest tenth of the cold draws. Unlike means, these exist under
// heavy tails, and differ for a chain stuck in the middle one of three modes.
//
// A mode that the hot run misses too stays unseen.
func CheckAgainstHot(cold, hot *Run) (HotCheck, error) {
	if cold == nil || hot == nil || cold.Len() < hotCheckESS || hot.Len() < hotCheckESS {
		return HotCheck{}, fmt.Errorf("mcmc: CheckAgainstHot needs two runs of at least %d draws: run them for longer", hotCheckESS)
	}
	if !slices.Equal(cold.detail.Names, hot.detail.Names) {
		return HotCheck{}, fmt.Errorf("mcmc: the cold run has the variables %q and the hot run %q: sample the same model",
			cold.detail.Names, hot.detail.Names)
	}
	coldBeta, hotBeta := cold.Levels[cold.detail.Viewed].Beta, hot.Levels[hot.detail.Viewed].Beta
	if !(hotBeta < coldBeta) {
		return HotCheck{}, fmt.Errorf("mcmc: the hot run is at β=%v and the cold run at β=%v: sample the hot one at a smaller β, with Plain{Beta: …}",
			hotBeta, coldBeta)
	}
	anchors, err := ladder.Reweight(hot.cold().Energy, hotBeta, []float64{coldBeta})
	if err != nil {
		return HotCheck{}, err
	}
	pair := reweighted{
		cold: cold, hot: hot, weights: importanceWeights(hot.cold().Energy, coldBeta-hotBeta), ess: anchors[0].ESS,
		coldESS: math.Inf(1), hotESS: math.Inf(1),
	}
	check := HotCheck{ESS: pair.ess}
	for _, name := range cold.detail.Names {
		check.Comparisons = append(check.Comparisons, pair.worst(name, cold.column(name), hot.column(name)))
	}
	check.Comparisons = append(check.Comparisons, pair.worst("energy", cold.cold().Energy, hot.cold().Energy))
	check.judge(anchors.Warning() == "", pair.coldESS, pair.hotESS)
	return check, nil
}

func (c *HotCheck) judge(evenWeights bool, coldESS, hotESS float64) {
	worst, limit := worstOf(c.Comparisons), float64(hotCheckLimit)
	if !evenWeights {
		// Uneven weights understate their error. They can still show a gross
		// difference, though never the lack of one.
		limit *= 2
	}
	switch {
	case math.Abs(worst.Z) > limit:
		c.Failed = true
		c.Headline = fmt.Sprintf("Failed: the cold run gives %s probability %.2f, and the hot run %.2f. "+
			"One of them is missing a mode or has not converged: temper the cold run.", worst.Event, worst.Cold.Value, worst.Hot.Value)
	case !evenWeights:
		c.Headline = fmt.Sprintf("Undecided: the hot run's weights are too uneven, and it is worth %.0f cold draws. "+
			"Run it for longer, or at a larger β.", c.ESS)
	case !(hotESS >= hotCheckESS):
		c.Headline = "Undecided: the hot run mixes too slowly to judge the cold one. Run it for longer, or at a smaller β."
	case !(coldESS >= hotCheckESS):
		c.Headline = "Undecided: the cold run has too few effective draws to compare. Run it for longer."
	default:
		c.Passed = true
		c.Headline = "Passed: the cold run agrees with the reweighted hot run on every variable."
	}
}

func worstOf(comparisons []HotComparison) HotComparison {
	return slices.MaxFunc(comparisons, func(a, b HotComparison) int { return cmp.Compare(math.Abs(a.Z), math.Abs(b.Z)) })
}

// String returns the headline.
func (c HotCheck) String() string { return c.Headline }

// Tables passes the comparisons to add, which is how a notebook shows them.
func (c HotCheck) Tables(add func(title string, columns []string, rows [][]any)) {
	var rows [][]any
	for _, v := range c.Comparisons {
		rows = append(rows, []any{v.Event, v.Cold, v.Hot, fmt.Sprintf("%.1f", v.Z)})
	}
	add(c.Headline, []string{"probability that", "cold run", "hot run, reweighted", "standard errors apart"}, rows)
}

// importanceWeights have mean 1.
func importanceWeights(energies []float64, gap float64) []float64 {
	least := slices.Min(energies)
	weights := make([]float64, len(energies))
	for i, h := range energies {
		weights[i] = math.Exp(-gap * (h - least))
	}
	floats.Scale(float64(len(weights))/floats.Sum(weights), weights)
	return weights
}

// reweighted is a cold run, and a hot one with the weights that make it cold.
type reweighted struct {
	cold, hot *Run
	weights   []float64
	ess       float64

	// The fewest effective draws that each run had of any event compared so far.
	coldESS, hotESS float64
}

func (r *reweighted) worst(name string, cold, hot []float64) HotComparison {
	low, middle, high := diag.Quantile(cold, 0.1), diag.Quantile(cold, 0.5), diag.Quantile(cold, 0.9)
	return worstOf([]HotComparison{
		r.compare(fmt.Sprintf("%s < %.4g", name, low), cold, hot, func(x float64) bool { return x < low }),
		r.compare(fmt.Sprintf("%s ≤ %.4g", name, middle), cold, hot, func(x float64) bool { return x <= middle }),
		r.compare(fmt.Sprintf("%s > %.4g", name, high), cold, hot, func(x float64) bool { return x > high }),
	})
}

func (r *reweighted) compare(event string, cold, hot []float64, holds func(float64) bool) HotComparison {
	c := HotComparison{Event: event, Cold: r.cold.meanOf(indicators(cold, holds))}

	// The delta method: the ratio's error is that of the mean of w·(indicator − p).
	series := indicators(hot, holds)
	c.Hot.Value = floats.Dot(series, r.weights) / float64(len(series))
	floats.AddConst(-c.Hot.Value, series)
	floats.Mul(series, r.weights)
	c.Hot.StdErr = r.hot.meanOf(series).StdErr
	r.coldESS, r.hotESS = min(r.coldESS, effectiveTrials(c.Cold)), min(r.hotESS, effectiveTrials(c.Hot))

	// A run that has hardly seen the event understates its own error.
	p := (c.Cold.Value + c.Hot.Value) / 2
	variance := max(c.Cold.StdErr*c.Cold.StdErr, p*(1-p)/float64(len(cold))) + max(c.Hot.StdErr*c.Hot.StdErr, p*(1-p)/r.ess)
	if difference := c.Cold.Value - c.Hot.Value; math.Abs(difference) > 1e-9 {
		c.Z = difference / math.Sqrt(variance)
	}
	return c
}

// effectiveTrials is the number of independent trials that would estimate a
// probability as well. An event that always or never happens sets no limit.
func effectiveTrials(p Estimate) float64 {
	const certain = 1e-9
	if p.Value < certain || p.Value > 1-certain {
		return math.Inf(1)
	}
	return p.Value * (1 - p.Value) / (p.StdErr * p.StdErr)
}

func indicators(values []float64, holds func(float64) bool) []float64 {
	series := make([]float64, len(values))
	for i, x := range values {
		if holds(x) {
			series[i] = 1
		}
	}
	return series
}
