package proposal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Single returns the mixture of one component.
func Single(transport Transport, normal Normal) Mixture {
	s := Mixture{Transport: transport, Components: []Component{{Normal: normal, Weight: 1}}}
	s.normalise()
	return s
}

// NormalFromSpokes returns the normal whose covariance is the sum of the spokes'
// outer products. It drops the correlations if they are all slight, which makes
// every use of it quicker.
func NormalFromSpokes(mean []float64, spokes [][]float64) Normal {
	// slight is the loss in mean log density that dropping them may cost.
	const slight = 0.01
	d := len(mean)
	n := Normal{Mean: slices.Clone(mean), Marginal: make([]float64, d), Inverse: make([]float64, d)}
	columns, covariance := make([][]float64, d), make([]float64, 0, d*(d+1)/2)
	for j := range d {
		for _, spoke := range spokes {
			columns[j] = append(columns[j], spoke[j])
		}
		for k := range j + 1 {
			covariance = append(covariance, floats.Dot(columns[j], columns[k]))
		}
		n.Marginal[j] = math.Sqrt(row(covariance, j)[j])
		n.Inverse[j], n.LogVolume = 1/n.Marginal[j], n.LogVolume+math.Log(n.Marginal[j])
	}
	n.Conditional = n.Marginal
	if root, logVolume := cholesky(covariance, d); n.LogVolume-logVolume > slight {
		n.Root, n.LogVolume = root, logVolume
		n.invert()
	}
	return n
}

// SquaredLength is that of an offset from the mean, in standard deviations.
func (n *Normal) SquaredLength(offset, scratch []float64) float64 {
	about := *n
	clear(scratch)
	about.Mean = scratch
	return about.distance(offset, scratch)
}

// PriorTransport returns marginal transforms under which draws from a prior have
// a plain scale. Unlike a fit, it keeps to the identity unless a marginal is
// crowded against a bound or has heavy tails, since a transform bends any straight ridge.
func PriorTransport(draws [][]float64, supports []Support) Transport {
	t := Transport{Marginals: make([]MarginalMap, len(supports))}
	column := make([]float64, len(draws))
	for j, support := range supports {
		for i, x := range draws {
			column[i] = x[j]
		}
		slices.Sort(column)
		if !support.Whole && !support.Periodic {
			t.Marginals[j] = priorMarginal(column, support)
		}
	}
	return t
}

func priorMarginal(sorted []float64, support Support) MarginalMap {
	const (
		// A uniform's quartiles span half of its support.
		leastSpan = 0.2
		// A bound this many interquartile ranges from the median is out of the way.
		farBound = 3
		// From the 1% to the 99% point, a normal spans 3.4 interquartile ranges.
		heavyTails = 8
	)
	at := func(p float64) float64 { return sorted[int(p*float64(len(sorted)))] }
	median, spread := at(0.5), at(0.75)-at(0.25)
	nearLow := support.BoundedBelow() && !(median-support.Low > farBound*spread)
	nearHigh := support.BoundedAbove() && !(support.High-median > farBound*spread)
	switch width := support.High - support.Low; {
	case support.BoundedBelow() && support.BoundedAbove():
		if spread < leastSpan*width && (nearLow || nearHigh) {
			return MarginalMap{logistic, support.Low, width}
		}
	case nearLow:
		return MarginalMap{exponential, support.Low, 1}
	case nearHigh:
		return MarginalMap{exponential, support.High, -1}
	case !support.BoundedBelow() && !support.BoundedAbove() && spread > 0 && at(0.99)-at(0.01) > heavyTails*spread:
		return MarginalMap{hyperbolic, median, spread / 2}
	}
	return MarginalMap{}
}

// CentredOn returns the transport with each periodic coordinate cut opposite z,
// so that a mode there lies in one piece. periods is 0 for the other coordinates.
func (a Transport) CentredOn(z, periods []float64) Transport {
	a.Marginals = slices.Clone(a.Marginals)
	for j, period := range periods {
		if period > 0 {
			a.Marginals[j] = MarginalMap{circular, z[j] - period/2, period}
		}
	}
	return a
}

// IsIdentity reports whether the map leaves its coordinate as it is.
func (c MarginalMap) IsIdentity() bool { return c.Kind == identity }

// BoundedBelow reports whether Low is a bound.
func (s Support) BoundedBelow() bool { return s.Low > -math.MaxFloat64 }

// BoundedAbove reports whether High is a bound.
func (s Support) BoundedAbove() bool { return s.High < math.MaxFloat64 }

// Recentred returns a mixture of one component moved to the mean of some points,
// and widened to their mean distance. In many dimensions that is all that a few
// thousand points can improve in a normal approximation. Any other mixture is returned as it is.
func (s Mixture) Recentred(points [][]float64) Mixture {
	sample, repeats, _ := s.distinct(points)
	if len(s.Components) > 1 || len(sample) < leastPoints {
		return s
	}
	d, total := len(s.Marginals), floats.Sum(repeats)
	normal := s.Components[0].Normal
	normal.Mean = make([]float64, d)
	for i, z := range sample {
		floats.AddScaled(normal.Mean, repeats[i]/total, z)
	}
	distance, offset := 0.0, make([]float64, d)
	for i, z := range sample {
		distance += repeats[i] / total * normal.distance(z, offset)
	}
	return Single(s.Transport, normal.Widened(math.Sqrt(distance/float64(d))))
}
