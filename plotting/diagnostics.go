package plotting

import (
	"fmt"
	"math"
	"slices"

	"modehop/mcmc/diag"
)

// Autocorrelation draws the autocorrelation of a chain at lags 0 to maxLag. If
// maxLag is 0, it goes half as far again as the first lag at which the
// correlation has died away, judging by the first million draws. A chain that
// never moves has none to show.
func Autocorrelation[T Number](chain []T, maxLag int) Chart {
	if maxLag < 0 {
		return failed("Autocorrelation needs a maxLag of 0 or more, not %d", maxLag)
	}
	x := floats(chain)
	if slices.ContainsFunc(x, func(v float64) bool { return !finite(v) }) {
		return failed("Autocorrelation needs a chain without NaN or Inf; remove those draws")
	}
	var rho []float64
	if maxLag > 0 {
		rho = diag.Autocorrelation(x, min(maxLag, len(x)-1))
	} else {
		rho = decayed(x)
	}
	lags := indices(len(rho))
	c := fixed("autocorrelation", series, &curve{xy: xy{x: lags, y: rho}}, &area{lags, make([]float64, len(rho)), rho})
	c.natural = [2]int{defaultWidth, 260}
	return c.Axes("lag", "autocorrelation").wholeAxes(true, false)
}

func decayed(x []float64) []float64 {
	x = x[:min(len(x), 1<<20)] // enough for a picture, and quick to transform
	rho := diag.Autocorrelation(x, len(x)/2)
	if end := slices.IndexFunc(rho, func(r float64) bool { return r < 0.02 }); end >= 0 {
		return rho[:min(len(rho), max(end*3/2, 20)+1)]
	}
	return rho
}

// Rank draws a histogram for each chain of the ranks of its draws among those of
// all the chains (Vehtari et al. 2021). Chains that agree are flat, at the height
// of the dashed lines. One chain alone is compared in four consecutive parts.
// A chain of more than 200,000 draws is thinned.
func Rank(chains ...[]float64) Chart {
	unit := "chain"
	if len(chains) == 1 {
		whole := chains[0]
		chains, unit = nil, "quarter of the chain"
		for i := range 4 {
			chains = append(chains, whole[i*len(whole)/4:(i+1)*len(whole)/4])
		}
	}
	if len(chains) == 0 {
		return failed("Rank needs at least one chain")
	}
	sorted := make([][]float64, len(chains))
	for i, chain := range chains {
		for k := 0; k < len(chain); k += len(chain)/100_000 | 1 { // more would not change the picture
			if !math.IsNaN(chain[k]) {
				sorted[i] = append(sorted[i], chain[k])
			}
		}
		slices.Sort(sorted[i])
	}
	pooled := slices.Concat(sorted...)
	slices.Sort(pooled)
	c := layered("rank histograms", series, func(v view) ([]shape, error) {
		bins := v.style.bins
		fill(&bins, 20)
		shares, tallest := make([][]float64, len(sorted)), 1.4/float64(bins)
		for i, chain := range sorted {
			shares[i] = rankShares(chain, pooled, bins)
			tallest = max(tallest, slices.Max(shares[i]))
		}
		bars, flat := &boxes{}, &rules{inked: true}
		for i := range shares {
			foot, scale := float64(i)+0.55, 0.9/tallest
			for k, share := range shares[i] {
				if len(pooled) > 0 {
					bars.list = append(bars.list, box{
						x0: float64(k) / float64(bins), x1: float64(k+1) / float64(bins), y0: foot, y1: foot + share*scale,
					})
				}
			}
			flat.at = append(flat.at, foot+scale/float64(bins))
		}
		return []shape{bars, flat}, nil
	})
	c.natural, c.gridless = [2]int{defaultWidth, min(max(260, 60+36*len(chains)), 900)}, true
	return c.Axes("rank, as a fraction of all draws", unit).wholeAxes(false, true)
}

// rankShares returns the share of a sorted chain in each bin of pooled ranks.
// Tied draws are spread evenly over the ranks that they hold together, so that
// chains of whole numbers come out flat too.
func rankShares(chain, pooled []float64, bins int) []float64 {
	shares := make([]float64, bins)
	end := 0
	for i := 0; i < len(chain); {
		value, start, count := chain[i], end, 0.0
		for ; i < len(chain) && chain[i] == value; i++ {
			count++
		}
		for pooled[start] < value {
			start++
		}
		for end = start; end < len(pooled) && pooled[end] == value; {
			end++
		}
		scale := float64(bins) / float64(len(pooled))
		from, to := float64(start)*scale, float64(end)*scale
		for k := int(from); k < bins && float64(k) < to; k++ {
			shares[k] += (min(to, float64(k+1)) - max(from, float64(k))) / (to - from) * count / float64(len(chain))
		}
	}
	return shares
}

// SwapRates draws a ladder with a dot at each β, and between neighbours a bar as
// tall as rates[i], the rate of swaps between levels i and i+1. The axis of β is
// logarithmic if the ladder spans more than a factor of 20; β = 0 then stands one
// step beyond the hottest of the other levels.
func SwapRates(ladder, rates []float64) Chart {
	if len(ladder) != len(rates)+1 {
		return failed("SwapRates needs one rate fewer than levels, not %d levels and %d rates", len(ladder), len(rates))
	}
	if slices.ContainsFunc(ladder, func(beta float64) bool { return !(beta >= 0 && beta <= largest) }) {
		return failed("SwapRates needs every β to be finite and at least 0, not %v", ladder)
	}
	x, at := ladderAxis(ladder)
	bars, levels := &boxes{}, &dots{xy: xy{x: at, y: make([]float64, len(at))}}
	for i, beta := range ladder {
		levels.tips = append(levels.tips, fmt.Sprintf("level %d\nβ = %s", i, number(beta)))
	}
	for i, rate := range rates {
		bars.list = append(bars.list, box{x0: at[i], x1: at[i+1], y1: rate, tip: fmt.Sprintf(
			"levels %d and %d\nβ = %s and %s\nswap rate %s", i, i+1, number(ladder[i]), number(ladder[i+1]), number(rate))})
	}
	c := Overlay(fixed("swap rates", series, bars).Opacity(0.6), fixed("levels", annotation, levels).Weight(3))
	c.x, c.y.label, c.natural = x, "swap rate", [2]int{defaultWidth, 280}
	return c.YLim(0, 1)
}

// ladderAxis returns the axis for a ladder, and the place of each level on it.
func ladderAxis(ladder []float64) (axis, []float64) {
	at := floats(ladder)
	x := axis{label: "β"}
	positive := slices.DeleteFunc(slices.Sorted(slices.Values(at)), func(beta float64) bool { return beta == 0 })
	if n := len(positive); n > 1 && positive[n-1] > 20*positive[0] {
		x.log = true
		if i := slices.Index(at, 0); i >= 0 {
			x.zeroAt = positive[0] / max(positive[1]/positive[0], math.Pow(positive[n-1]/positive[0], 0.06))
			at[i] = x.zeroAt
		}
	}
	return x, at
}
