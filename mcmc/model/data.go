package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc/model/internal/fields"
)

// Data are observations, each with its distribution given the parameters P.
// They come from [Observe] or [Join].
type Data[P any] struct {
	parts []part[P]
}

// A part is the result of one call of Observe.
type part[P any] struct {
	values        []float64
	logLikelihood func(P) float64
	logProb       func(p P, i int) float64
	distribution  func(p P, i int) Distribution
}

// Observe says that y[i] is drawn from distribution(p, i), independently of the
// others once the parameters p are known. The function may use earlier
// observations, as in an autoregression.
//
// Declare it to return a concrete type, such as distuv.Normal: nothing is then
// allocated. A NaN in y is a missing value, which is left out of the likelihood
// but still predicted. Observe copies y.
func Observe[P any, D Distribution](y []float64, distribution func(p P, i int) D) Data[P] {
	y = slices.Clone(y)
	if distribution == nil {
		return Data[P]{parts: []part[P]{{values: y}}}
	}
	logProb := correctedLogProb[D]()
	sum := sumOf(y, distribution, logProb)
	if logProb == nil {
		logProb = D.LogProb
	}
	one := part[P]{
		values:       y,
		logProb:      func(p P, i int) float64 { return logProb(distribution(p, i), y[i]) },
		distribution: func(p P, i int) Distribution { return distribution(p, i) },
	}
	one.logLikelihood = func(p P) float64 {
		total := sum(p)
		if math.IsNaN(total) {
			one.blame(p)
		}
		return total
	}
	return Data[P]{parts: []part[P]{one}}
}

// Join puts several sets of observations end to end, such as those from two
// instruments, or counts and measurements.
func Join[P any](data ...Data[P]) Data[P] {
	var all Data[P]
	for _, d := range data {
		all.parts = append(all.parts, d.parts...)
	}
	return all
}

// sumOf returns the quickest way to sum the log densities.
func sumOf[P any, D Distribution](y []float64, distribution func(P, int) D, corrected func(D, float64) float64) func(P) float64 {
	switch f := any(distribution).(type) {
	case func(P, int) distuv.Normal:
		return func(p P) float64 { return normalLogLikelihood(p, y, f) }
	case func(P, int) distuv.StudentsT:
		return func(p P) float64 { return studentLogLikelihood(p, y, f) }
	}
	return func(p P) (total float64) {
		for i, value := range y {
			switch {
			case math.IsNaN(value):
			case corrected != nil:
				total += corrected(distribution(p, i), value)
			default:
				total += distribution(p, i).LogProb(value)
			}
		}
		return total
	}
}

// studentLogLikelihood works out the normalising constant only when it changes.
func studentLogLikelihood[P any](p P, y []float64, distribution func(P, int) distuv.StudentsT) (total float64) {
	nu, logPeak := math.NaN(), 0.0
	for i, value := range y {
		if math.IsNaN(value) {
			continue
		}
		d := distribution(p, i)
		if d.Nu != nu {
			nu, logPeak = d.Nu, distuv.StudentsT{Sigma: 1, Nu: d.Nu}.LogProb(0)
		}
		z := (value - d.Mu) / d.Sigma
		total += logPeak - math.Log(d.Sigma) - (nu+1)/2*math.Log(1+z*z/nu)
	}
	return total
}

// normalLogLikelihood multiplies the standard deviations together, and takes a
// logarithm only when their product nears the limits of a float64. A logarithm
// for each observation would cost more than most models' means do.
func normalLogLikelihood[P any](p P, y []float64, distribution func(P, int) distuv.Normal) float64 {
	squares, logs, product, count := 0.0, 0.0, 1.0, len(y)
	for i, value := range y {
		if math.IsNaN(value) {
			count--
			continue
		}
		d := distribution(p, i)
		z := (value - d.Mu) / d.Sigma
		squares += z * z
		if next := product * d.Sigma; next > 1e-290 && next < 1e290 {
			product = next
		} else {
			logs, product = logs+math.Log(product)+math.Log(d.Sigma), 1
		}
	}
	return -squares/2 - logs - math.Log(product) - float64(count)*math.Log(2*math.Pi)/2
}

// A badObservation travels through the sampler as a panic.
type badObservation struct{ error }

func describe[P any](p P) string {
	all, _ := fields.List(&p, nil)
	var values []string
	for _, f := range all {
		values = append(values, fmt.Sprintf("%s=%.8g", f.Name, f.Get()))
	}
	return listing(values)
}

// blame ends the run with the observation that made the likelihood NaN.
func (d *part[P]) blame(p P) {
	for i, value := range d.values {
		if !math.IsNaN(value) && math.IsNaN(d.logProb(p, i)) {
			distribution := strings.Replace(fmt.Sprintf("%T%+[1]v", d.distribution(p, i)), " Src:<nil>", "", 1)
			panic(badObservation{fmt.Errorf("observation %d, which is %g, has a NaN log density under %s, at %s: "+
				"check the data that these settings come from, and keep the priors to values that are allowed", i, value, distribution, describe(p))})
		}
	}
}

func (d Data[P]) check() error {
	for _, part := range d.parts {
		if part.distribution == nil {
			return errors.New("model.Observe was given a nil function")
		}
		if i := slices.IndexFunc(part.values, func(y float64) bool { return math.IsInf(y, 0) }); i >= 0 {
			return fmt.Errorf("observation %d is %v: correct it, or make it NaN to leave it out", i, part.values[i])
		}
	}
	if d.parts != nil && !slices.ContainsFunc(d.values(), func(y float64) bool { return !math.IsNaN(y) }) {
		return errors.New("model.Observe was given no values, or only missing ones: check the column and any filter")
	}
	return nil
}

func (d Data[P]) values() (all []float64) {
	for _, part := range d.parts {
		all = append(all, part.values...)
	}
	return all
}

// An observation is element i of a part.
type observation[P any] struct {
	*part[P]
	i int
}

func (o observation[P]) value() float64 { return o.values[o.i] }

var errNoData = errors.New("model: there are no observations, only a LogLikelihood: set the model's Data, with model.Observe")

func (d Data[P]) observations() (all []observation[P], err error) {
	for k, part := range d.parts {
		for i := range part.values {
			all = append(all, observation[P]{&d.parts[k], i})
		}
	}
	if all == nil {
		return nil, errNoData
	}
	return all, nil
}
