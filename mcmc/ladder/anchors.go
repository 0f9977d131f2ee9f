package ladder

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// An Anchor is a point on the [Curve], with its slope. [Interpolate] needs only
// the first three fields; [Reweight] fills in the rest.
type Anchor struct {
	Beta     float64
	Mean     float64 // of the energy: g(β)
	Variance float64 // of the energy: −g′(β)

	// StdErr is the standard error of Mean. It allows for autocorrelation, but
	// is itself too small when the weights are uneven.
	StdErr float64
	// ESS is the number of independent draws at Beta that the estimate is worth.
	ESS float64
	// Tail is the shape k of a generalised Pareto distribution fitted to the
	// largest importance weights. Above 0.7, weights larger than any yet seen are
	// likely to matter (Vehtari et al. 2024).
	Tail float64
}

// Anchors are points on one curve.
type Anchors []Anchor

const (
	leastESS    = 100
	largestTail = 0.7
	batches     = 30
)

// Reweight estimates an anchor at each of betas from the energies of one chain
// run at the inverse temperature sampled, in the order drawn, by importance
// sampling with weights exp(−(β − sampled)·h) (Behrens 2008, section 7.7.2).
// The chain should be at least as hot as every anchor, and mix well. Read
// [Anchors.Warning] before trusting the result.
//
// An energy of +Inf, which a chain at β = 0 may visit, has weight zero.
func Reweight(energies []float64, sampled float64, betas []float64) (Anchors, error) {
	if !finite(sampled) || sampled < 0 {
		return nil, fmt.Errorf("ladder: the energies were sampled at β = %v; it must be finite and not negative", sampled)
	}
	usable := make([]float64, 0, len(energies))
	for i, h := range energies {
		if finite(h) {
			usable = append(usable, h)
		} else if !math.IsInf(h, 1) {
			return nil, fmt.Errorf("ladder: energy %d is %v; check the model's likelihood", i, h)
		}
	}
	if len(usable) < batches {
		return nil, fmt.Errorf("ladder: %d finite energies are too few to reweight; run the chain for thousands of iterations", len(usable))
	}
	anchors := make(Anchors, len(betas))
	for i, beta := range betas {
		if !finite(beta) || beta < 0 {
			return nil, fmt.Errorf("ladder: anchor %d is at β = %v; it must be finite and not negative", i, beta)
		}
		anchors[i] = reweight(usable, beta-sampled)
		anchors[i].Beta = beta
	}
	return anchors, nil
}

// Warning says why the anchors should not be trusted, or is empty if nothing
// speaks against them. It objects when an anchor is worth fewer than 100
// independent draws or its Tail is above 0.7. No check on the weights can notice
// a mode that the chain never came near.
func (anchors Anchors) Warning() string {
	var doubtful Anchors
	for _, a := range anchors {
		if a.doubts() != "" {
			doubtful = append(doubtful, a)
		}
	}
	if len(doubtful) == 0 {
		return ""
	}
	worst := doubtful[0]
	for _, a := range doubtful {
		if a.ESS < worst.ESS {
			worst = a
		}
	}
	return fmt.Sprintf("the importance weights are too uneven to trust at %d of %d anchors: at β = %.3g %s; run the hot chain for longer, or take the cold anchors from a colder run",
		len(doubtful), len(anchors), worst.Beta, worst.doubts())
}

// doubts lists what speaks against the anchor.
func (a Anchor) doubts() string {
	var doubts []string
	// An ESS of zero marks an anchor that was not estimated by Reweight.
	if a.ESS > 0 && a.ESS < leastESS {
		doubts = append(doubts, fmt.Sprintf("the run is worth %.0f independent draws (%d are needed)", math.Floor(a.ESS), leastESS))
	}
	if a.Tail > largestTail {
		doubts = append(doubts, fmt.Sprintf("the weights' tail shape is %.2f (%.1f at most)", a.Tail, largestTail))
	}
	return strings.Join(doubts, " and ")
}

// reweight estimates the anchor that lies shift colder than the chain.
func reweight(energies []float64, shift float64) Anchor {
	// Measuring from the energy of the heaviest draw keeps every weight in range.
	origin := slices.Min(energies)
	if shift < 0 {
		origin = slices.Max(energies)
	}
	weights := make([]float64, len(energies))
	var weight, moment [batches]float64
	for i, h := range energies {
		weights[i] = math.Exp(-shift * (h - origin))
		b := i * batches / len(energies)
		weight[b] += weights[i]
		moment[b] += weights[i] * (h - origin)
	}
	total := floats.Sum(weight[:])
	a := Anchor{Mean: origin + floats.Sum(moment[:])/total}
	for i, h := range energies {
		a.Variance += weights[i] * (h - a.Mean) * (h - a.Mean) / total
	}
	a.StdErr = jackknife(moment[:], weight[:])
	a.ESS = total * total / floats.Dot(weights, weights)
	if a.StdErr > 0 {
		a.ESS = max(1, min(a.ESS, a.Variance/(a.StdErr*a.StdErr)))
	}
	a.Tail = tailShape(weights)
	return a
}

// jackknife returns the standard error of Σ top / Σ bottom by leaving out one
// batch at a time. Unlike the delta method, it stays large when a single batch
// holds nearly all the weight.
func jackknife(top, bottom []float64) float64 {
	n := len(top)
	ratios := make([]float64, n)
	for out := range ratios {
		rest := floats.Sum(bottom[:out]) + floats.Sum(bottom[out+1:])
		if rest == 0 {
			return math.Inf(1)
		}
		ratios[out] = (floats.Sum(top[:out]) + floats.Sum(top[out+1:])) / rest
	}
	floats.AddConst(-floats.Sum(ratios)/float64(n), ratios)
	return math.Sqrt(floats.Dot(ratios, ratios) * float64(n-1) / float64(n))
}
