package mcmc

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"modehop/mcmc/internal/record"
	"modehop/mcmc/ladder"
)

// A levelSample holds successive energies at one β.
type levelSample struct {
	beta     float64
	energies []float64
}

// A levelLink is what two samples say of the moves between their levels.
type levelLink struct {
	rate     Estimate
	logRatio float64 // log Z at the hotter level, less that at the colder
}

// settle samples at a fixed β, after a burn-in.
func (b *ladderBuilder) settle(w replica, beta float64) levelSample {
	level := len(b.built.Ladder)
	if beta == 1 {
		level = 0
	}
	burnIn, energies := b.Iterations/10, make([]float64, b.Iterations/2)
	for i := -burnIn; i < len(energies); i++ {
		switch {
		case beta > 0:
			w.move(level, beta, false)
		case b.Simulated:
			w.drawPrior()
		default:
			w.redraw(1) // as parallel tempering does, to keep to a positive likelihood
		}
		energies[max(i, 0)] = w.energy()
	}
	return levelSample{beta, energies}
}

// link estimates the acceptance rate between two levels, and the ratio of their
// normalising constants as the one that makes the rates up and down agree
// (Bennett 1976).
func (b *ladderBuilder) link(cold, hot levelSample) levelLink {
	gap, n := cold.beta-hot.beta, len(cold.energies)
	rates := make([]float64, n)
	imbalance := func(logRatio float64) (total float64) {
		for i := range rates {
			up, down := levelRates(gap, cold.energies[i], hot.energies[i], logRatio)
			total, rates[i] = total+up-down, (up+down)/2
		}
		return total
	}
	// If the samples overlap, the answer is within log n of their energies.
	margin := math.Log(float64(n))
	low, high := gap*slices.Min(cold.energies)-margin, gap*slices.Max(cold.energies)+margin
	for range 40 {
		if middle := (low + high) / 2; imbalance(middle) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	if !b.Simulated {
		for i := range rates {
			rates[i] = acceptance(gap * (cold.energies[i] - hot.energies[i]))
		}
	}
	return levelLink{Estimate(record.SeriesMean(rates)), (low + high) / 2}
}

// levelRates returns the chances that simulated tempering accepts a move up from
// a state of energy cold, and down from one of energy hot.
func levelRates(gap, cold, hot, logRatio float64) (up, down float64) {
	return acceptance(gap*cold - logRatio), acceptance(logRatio - gap*hot)
}

// search returns the level after last, and the trials that led to it. As in the
// paper, the trial level is β/(1+e^ρ), and ρ moves by the gain times the excess
// of the acceptance probability over its aim.
func (b *ladderBuilder) search(last levelSample) (beta float64, trials []float64) {
	const (
		maxTrials = 1000
		maxRho    = 25 // keeps a trial apart from both its neighbour and 0
	)
	trial := func(rho float64) float64 { return max(b.Hottest, last.beta/(1+math.Exp(rho))) }
	bounded := func(rho float64) float64 { return max(-maxRho, min(rho, maxRho, math.Log(last.beta/b.Hottest))) }

	level, rho := len(b.built.Ladder), bounded(b.firstRho(last))
	replicas, betas := [2]replica{b.cold, b.hot}, [2]float64{last.beta}
	move := func(i int) { replicas[i].move(level-1+i, betas[i], false) }
	// Simulated tempering's ideal log ratio is near the gap times the mean of the
	// two energies. The rest, offset, is what balances the rates up and down.
	var middle, offset, averaged float64
	every, half := (b.Iterations+maxTrials-1)/maxTrials, b.Iterations/2
	for n := 1; n <= b.Iterations; n++ {
		if betas[1] = trial(rho); (n-1)%every == 0 {
			trials = append(trials, betas[1])
		}
		b.e.parallel(len(replicas), move)
		gain, gap := math.Pow(float64(n), -b.Decay), betas[0]-betas[1]
		cold, hot := b.cold.energy(), b.hot.energy()
		rate := acceptance(gap * (cold - hot))
		if b.Simulated {
			middle += gain * ((cold+hot)/2 - middle)
			up, down := levelRates(gap, cold, hot, gap*middle+offset)
			rate, offset = (up+down)/2, offset+gain*(up-down)
		}
		if rho = bounded(rho + gain*(rate-b.Acceptance)); n > half {
			averaged += rho / float64(b.Iterations-half)
		}
	}
	if averaged > maxRho-1 { // no positive β is too far
		return b.Hottest, trials
	}
	return trial(averaged), trials
}

// firstRho is where a search starts. For a narrow gap, e^ρ is the gap over β.
func (b *ladderBuilder) firstRho(last levelSample) float64 {
	if b.Guess > 0 {
		return math.Log(1/b.Guess - 1)
	}
	variance := stat.Variance(last.energies, nil)
	if !(variance > 0) {
		return 0
	}
	limit := ladder.Limit{Variance: variance, Simulated: b.Simulated}
	return min(1, math.Log(limit.AtAcceptance(b.Acceptance).Gap/last.beta))
}
