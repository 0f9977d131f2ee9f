package mixture

import (
	"math"
	"slices"

	"modehop/mcmc/mixture/internal/vector"
)

// An interval says that a true value, plus a normal error, lay between two ends. Its
// likelihood is the mean density between them: the density itself if they are equal,
// and the probability if one is infinite.
type interval struct {
	low, high     float64
	errorVariance float64
	weight        float64 // multiplies the likelihood
}

func (v interval) isLimit() bool { return math.IsInf(v.high-v.low, 0) }

func (v interval) centre() float64 {
	switch {
	case math.IsInf(v.low, 0):
		return v.high
	case math.IsInf(v.high, 0):
		return v.low
	}
	return v.low + (v.high-v.low)/2
}

// width is what the probability is divided by.
func (v interval) width() float64 {
	if v.isLimit() {
		return 1
	}
	return v.high - v.low
}

// extraVariance is that of the error, and Sheppard's correction for the width.
func (v interval) extraVariance() float64 {
	if v.isLimit() {
		return v.errorVariance
	}
	return v.errorVariance + v.width()*v.width()/12
}

// smoothAbove is the variance above which a normal component's mean density is close enough
// to its density at the centre, with extraVariance added. See cells.smooth.
func (v interval) smoothAbove() float64 {
	return smoothRatio*(v.high-v.low)*(v.high-v.low) - v.errorVariance
}

// standardised returns the ends in standard deviations from the mean, reflected so that far ≥ |near|.
func (v interval) standardised(mean, sd float64) (near, far float64) {
	near, far = (v.low-mean)/sd, (v.high-mean)/sd
	if near+far < 0 {
		return -far, -near
	}
	return near, far
}

// logNormal is the log likelihood, without the weight, under a normal component.
func (v interval) logNormal(mean, variance float64) float64 {
	if variance > v.smoothAbove() {
		return Component{1, mean, variance + v.extraVariance()}.logDensity(v.centre())
	}
	return logNormalMass(v.standardised(mean, math.Sqrt(variance+v.errorVariance))) - math.Log(v.width())
}

// intervalData are observations with errors, limits or unequal rounding, or under Student-t
// components. An observation's likelihood is the sum of those of its intervals. It has several
// if it could have been rounded to any of several steps (Heitjan and Rubin 1990).
type intervalData struct {
	intervals []interval
	first     []int // observation i has intervals[first[i]:first[i+1]]
	student   *student

	// These are for the vector kernel, by interval, and padded.
	centres    []float64
	extra      []float64 // extraVariance less leastExtra
	leastExtra float64

	limits      []int   // the intervals with an infinite end
	smoothAbove float64 // the greatest of the other intervals'
	hasErrors   bool
	unweighted  bool // each observation is one interval, of weight 1
}

// newIntervalData takes each observation's intervals, and how many values it stands for.
func newIntervalData(each [][]interval, counts []float64, components *student) *observations {
	m := &intervalData{first: []int{0}, student: components, leastExtra: math.Inf(1), unweighted: true}
	var y []float64
	for _, intervals := range each {
		m.intervals = append(m.intervals, intervals...)
		m.first, y = append(m.first, len(m.intervals)), append(y, intervals[0].centre())
		m.unweighted = m.unweighted && len(intervals) == 1 && intervals[0].weight == 1
	}
	for j, v := range m.intervals {
		m.leastExtra = min(m.leastExtra, v.extraVariance())
		m.hasErrors = m.hasErrors || v.errorVariance > 0
		if v.isLimit() {
			m.limits = append(m.limits, j)
		} else {
			m.smoothAbove = max(m.smoothAbove, v.smoothAbove())
		}
	}
	for _, v := range m.intervals {
		m.centres, m.extra = append(m.centres, v.centre()), append(m.extra, v.extraVariance()-m.leastExtra)
	}
	m.centres, m.extra = vector.Pad(m.centres), vector.Pad(m.extra)
	o := newObservations(y)
	o.general = m
	if slices.Max(counts) > 1 {
		o.counts = vector.Pad(counts)
	}
	return o
}

func (m *intervalData) of(i int) []interval { return m.intervals[m.first[i]:m.first[i+1]] }

// row is observations.row. No value is below vector.Floor.
func (m *intervalData) row(values, scratch []float64, mean, variance float64) (peak float64) {
	byInterval, spare := scratch[:len(m.centres)], scratch[len(m.centres):]
	if m.unweighted {
		byInterval = values
	}
	switch {
	case m.student == nil:
		peak = m.normalRow(byInterval, mean, variance)
	case m.hasErrors:
		peak = m.scaleMixtureRow(byInterval, spare, mean, variance)
	default:
		peak = m.student.row(byInterval, m.intervals, mean, variance)
	}
	n := len(m.first) - 1
	for i := 0; i < n && !m.unweighted; i++ {
		sum := 0.0
		for j := m.first[i]; j < m.first[i+1]; j++ {
			if byInterval[j] > vector.Floor { // a weight must not raise the floor
				sum += m.intervals[j].weight * byInterval[j]
			}
		}
		values[i] = max(sum, vector.Floor)
	}
	for i := n; i < len(values); i++ {
		values[i] = values[0] // padding must not be the least density
	}
	return peak
}

// normalRow is by interval, without the weights.
func (m *intervalData) normalRow(values []float64, mean, variance float64) (peak float64) {
	vector.WidenedBell(values, m.centres, m.extra, mean, variance+m.leastExtra)
	peak = 1 / math.Sqrt(2*math.Pi*(variance+m.leastExtra))
	integrate := func(j int) {
		v := &m.intervals[j]
		values[j] = vector.Floor
		if near, far := v.standardised(mean, math.Sqrt(variance+v.errorVariance)); near < farTail {
			values[j] = max(normalMass(near, far)/(v.width()*peak), vector.Floor)
		}
	}
	if variance > m.smoothAbove {
		for _, j := range m.limits {
			integrate(j)
		}
		return peak
	}
	for j := range m.intervals {
		if variance <= m.intervals[j].smoothAbove() {
			integrate(j)
		}
	}
	return peak
}

// scaleMixtureRow is normalRow for a t plus a normal error, whose density has no closed form.
func (m *intervalData) scaleMixtureRow(values, spare []float64, mean, variance float64) (peak float64) {
	peak = 1 / math.Sqrt(variance+m.leastExtra)
	clear(values)
	for _, normal := range m.student.normals {
		scale := normal.Weight * m.normalRow(spare, mean, variance*normal.Variance) / peak
		for j, v := range spare {
			values[j] += scale * v
		}
	}
	return peak
}

func (m *intervalData) logDensity(c Component, i int) float64 {
	sum := math.Inf(-1)
	for _, v := range m.of(i) {
		term := math.Inf(-1)
		switch {
		case m.student == nil:
			term = v.logNormal(c.Mean, c.Variance)
		case m.hasErrors:
			for _, normal := range m.student.normals {
				term = logAdd(term, math.Log(normal.Weight)+v.logNormal(c.Mean, c.Variance*normal.Variance))
			}
		default:
			term = m.student.logLikelihood(v, c.Mean, math.Sqrt(c.Variance))
		}
		sum = logAdd(sum, term+math.Log(c.Weight)+math.Log(v.weight))
	}
	return sum
}

// logDensityInTail is the mixture's, for an observation far from every component.
func (m *intervalData) logDensityInTail(components []Component, i int) float64 {
	sum := math.Inf(-1)
	for _, c := range components {
		if c.occupied() {
			sum = logAdd(sum, m.logDensity(c, i))
		}
	}
	return sum
}
