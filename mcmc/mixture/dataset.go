package mixture

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A reading is one measurement, with what has been inferred about it.
type reading struct {
	value, errorVariance float64
	limit                limit
}

// A dataset is the measurements as the sampler is given them.
type dataset struct {
	y        []float64     // the values that are fitted, in their own units and order
	sorted   []float64     // the same in order, on the scale of the components
	seen     *observations // what the sampler sees
	unbinned *observations // the values as they are, if seen has binned them for speed
	places   []int         // each measurement's observation in seen, or setAside
	cells    *cells        // of the values that are not limits; nil if they are exact

	log            bool
	student        *student
	errorVariances []float64 // at a few quantiles; nil if there are no errors

	// inferred is set if a heap or a rounding step was found, so that the values are not taken literally.
	inferred        bool
	notes, concerns []string
}

// setAside is the place of a value in a heap that is left out of the mixture.
const setAside = -1

// newDataset looks for heaps and rounding only if infer is set.
func newDataset(m Measurements, spec Spec, infer bool) (*dataset, error) {
	readings := make([]reading, len(m.Values))
	for i, y := range m.Values {
		readings[i] = reading{value: y, limit: m.limitOf(i)}
		if m.Errors != nil {
			readings[i].errorVariance = m.Errors[i] * m.Errors[i]
		}
	}
	d := &dataset{log: spec.Log, student: newStudent(spec.DegreesOfFreedom), places: make([]int, len(readings))}
	measured, err := d.measured(readings)
	if err != nil {
		return nil, err
	}
	rounding := rounding{step: spec.Resolution}
	if infer {
		readings = d.treatHeaps(readings, findHeaps(tally(measured), spec.Resolution))
		if measured, err = d.measured(readings); err != nil {
			return nil, err
		}
		if spec.Resolution == 0 {
			rounding = findRounding(tally(measured))
			d.inferred = d.inferred || rounding.step > 0 || rounding.isUneven()
		}
	}
	if d.summarise(readings); len(measured) < len(readings) { // the limits set the prior's range too
		if _, err := checked(d.sorted); err != nil {
			return nil, err
		}
	}
	if err := d.observe(readings, measured, rounding); err != nil {
		return nil, err
	}
	d.describe(readings, rounding)
	return d, nil
}

// measured returns the values that are not limits, in order.
func (d *dataset) measured(readings []reading) ([]float64, error) {
	var y []float64
	for _, r := range readings {
		if r.limit == noLimit {
			y = append(y, r.value)
		}
	}
	if len(y) == 0 {
		return nil, errors.New("mixture: every value is a limit: a mixture needs at least two different measured values")
	}
	if d.log { // the logarithms must pass the checks, and the values need not
		_, err := checked(logarithms(y))
		if slices.Sort(y); y[0] < y[len(y)-1] {
			return y, err
		}
	}
	return checked(y)
}

func (d *dataset) summarise(readings []reading) {
	var variances []float64
	for _, r := range readings {
		d.y, variances = append(d.y, r.value), append(variances, r.errorVariance)
	}
	if d.sorted = slices.Sorted(slices.Values(d.y)); d.log {
		d.sorted = logarithms(d.sorted)
	}
	if slices.Sort(variances); variances[len(variances)-1] > 0 {
		const quantiles = 5 // odd, so that one is the median
		for q := range quantiles {
			d.errorVariances = append(d.errorVariances, variances[(2*q+1)*len(variances)/(2*quantiles)])
		}
	}
}

// observe sets the observations, in the fastest form that can hold the readings.
func (d *dataset) observe(readings []reading, measured []float64, rounding rounding) (err error) {
	// Exact values lose nothing when their logarithms are taken first. Rounded ones become intervals of unequal widths.
	takeLogs := d.log && rounding.step == 0 && !rounding.isUneven() && len(tally(measured).centres) == len(measured)
	logJacobian := 0.0
	if takeLogs {
		readings, measured = slices.Clone(readings), logarithms(measured)
		for i := range readings {
			readings[i].value = math.Log(readings[i].value)
		}
		logJacobian = -floats.Sum(measured)
	}
	if d.seen, d.unbinned, err = observe(measured, rounding.step); err != nil {
		return err
	}
	if d.unbinned != nil && (d.errorVariances != nil || rounding.isUneven()) { // a bin cannot hold unlike values
		d.seen, d.unbinned = d.unbinned, nil
	}
	d.cells = d.seen.cells
	onLogScale := d.log && !takeLogs
	places := make([]int, len(readings))
	if len(measured) == len(readings) && d.errorVariances == nil && d.student == nil && !rounding.isUneven() && !onLogScale {
		for i, r := range readings {
			places[i] = nearest(d.seen.y, r.value)
		}
	} else {
		d.seen, places = d.generalise(d.seen, readings, rounding, onLogScale)
		if d.unbinned != nil {
			d.unbinned, _ = d.generalise(d.unbinned, readings, rounding, onLogScale)
		}
	}
	for i, place := range d.places {
		if place != setAside {
			d.places[i], places = places[0], places[1:]
		}
	}
	if d.seen.logJacobian = logJacobian; d.unbinned != nil {
		d.unbinned.logJacobian = logJacobian
	}
	return nil
}

// observe returns the data as the sampler sees them and, if it has binned them for speed, as they are.
func observe(sorted []float64, resolution float64) (seen, unbinned *observations, err error) {
	n, distinct := len(sorted), tally(sorted)
	if resolution != 0 {
		span := sorted[n-1] - sorted[0]
		if !(resolution >= lastBits*span && resolution < 1.5*span) {
			return nil, nil, fmt.Errorf("mixture: Spec.Resolution is %v, for data with a range of %v: "+
				"make it the step to which they were rounded, or 0 for the default", resolution, span)
		}
		if resolution > distinct.width {
			distinct = distinct.regroup(distinct.centres[floats.MaxIdx(distinct.counts)], resolution)
		}
		distinct.width = resolution
		return distinct.observations(), nil, nil
	}
	seen = newObservations(sorted)
	if len(distinct.centres) < n {
		seen = distinct.observations()
	}
	if binned := distinct.coarsened(n); binned != nil {
		return binned.observations(), seen, nil
	}
	return seen, nil, nil
}

// generalise adds the errors, limits, rounding and scale to the exact values or
// the cells of plain. It also returns each reading's place in the result.
func (d *dataset) generalise(plain *observations, readings []reading, rounding rounding, onLogScale bool) (*observations, []int) {
	readings = slices.Clone(readings)
	for i, r := range readings {
		if r.limit == noLimit {
			readings[i].value = plain.y[nearest(plain.y, r.value)]
		}
	}
	order := func(a, b reading) int {
		return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.limit, b.limit), cmp.Compare(a.errorVariance, b.errorVariance))
	}
	distinct := slices.Compact(slices.SortedFunc(slices.Values(readings), order))
	places, counts := make([]int, len(readings)), make([]float64, len(distinct))
	for i, r := range readings {
		places[i], _ = slices.BinarySearchFunc(distinct, r, order)
		counts[places[i]]++
	}
	width := 0.0
	if plain.cells != nil {
		width = plain.cells.width
	}
	each := make([][]interval, len(distinct))
	for i, r := range distinct {
		each[i] = rounding.intervals(r, width)
		for j := 0; onLogScale && j < len(each[i]); j++ {
			each[i][j] = each[i][j].logarithm()
		}
	}
	return newIntervalData(each, counts, d.student), places
}

// logarithm is the interval on the log scale, weighted so that its likelihood keeps the values' units.
func (v interval) logarithm() interval {
	logs := interval{low: math.Log(max(v.low, 0)), high: math.Log(v.high), weight: v.weight}
	if logs.low == logs.high {
		logs.weight /= v.low
	} else {
		logs.weight *= logs.width() / v.width()
	}
	return logs
}

// describe notes how the values are treated.
func (d *dataset) describe(readings []reading, rounding rounding) {
	notef := func(format string, args ...any) { d.notes = append(d.notes, fmt.Sprintf(format, args...)) }
	switch {
	case d.unbinned != nil:
		notef("For speed, the %d values were counted in %d cells of width %.3g. Set Spec.Resolution to choose the width.",
			len(readings), len(d.cells.centres), d.cells.width)
	case rounding.digits > 0:
		notef("The values are taken as rounded to %d significant digits, and each stands for an interval. Set Spec.Resolution to use one step for all.",
			rounding.digits)
	case rounding.coarser != nil:
		notef("Round numbers are too common for chance: %s. Each value is taken as an interval, of any of the widths that could have "+
			"given it. Set Spec.Resolution to use one step for all.", rounding)
	case d.cells != nil:
		notef("The values are taken as rounded to steps of %.3g, and each stands for an interval of that width. Spec.Resolution sets the step.",
			d.cells.width)
	}
	if d.errorVariances != nil {
		notef("The groups and the density are those of the true values, beneath errors whose median is %.3g. "+
			"The measured values spread more widely.", math.Sqrt(d.typicalErrorVariance()))
	}
	if limits := len(readings) - len(slices.DeleteFunc(slices.Clone(readings), func(r reading) bool { return r.limit != noLimit })); limits > 0 {
		notef("%d values are limits. The data say how much of the mixture lies beyond a limit, but little about its shape there.", limits)
	}
	if d.log {
		notef("The components are fitted to the natural logarithms of the values. The density and the evidence are in the values' own units.")
	}
	if d.student != nil {
		notef("The components are Student-t, with %d degrees of freedom.", d.student.degrees)
	}
}

// inUnits takes a point on the components' scale to the values' own.
func (d *dataset) inUnits(x float64) float64 {
	if d.log {
		return math.Exp(x)
	}
	return x
}

func (d *dataset) typicalErrorVariance() float64 {
	if d.errorVariances == nil {
		return 0
	}
	return d.errorVariances[len(d.errorVariances)/2]
}

// typicalDensity is that of a measurement with the median error, on the components' scale. Without
// the error it could be zero in most draws, since large errors allow very narrow groups.
func (d *dataset) typicalDensity(s *State, y float64) (sum float64) {
	for _, c := range s.Components {
		if !c.occupied() {
			continue
		}
		if c.Variance += d.typicalErrorVariance(); d.student == nil {
			sum += math.Exp(c.logDensity(y))
		} else {
			scale := math.Sqrt(c.Variance)
			sum += c.Weight * d.student.peak / scale * d.student.shape((y-c.Mean)/scale)
		}
	}
	return sum
}
