package mixture

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Measurements are values with what is known of how each was measured. Every
// slice but Values may be nil, and otherwise has one element for each value.
type Measurements struct {
	Values []float64
	// Errors are the standard deviations of independent normal errors, in the
	// values' units. The mixture is then that of the true values beneath them.
	Errors []float64
	// AtMost marks the values that are only upper limits, as for a source that
	// was not detected. AtLeast marks lower limits, as for a saturated detector.
	AtMost, AtLeast []bool
}

// A limit says on which side of its value a measurement lay.
type limit int8

const (
	atMost  limit = -1
	noLimit limit = 0
	atLeast limit = 1
)

func (m Measurements) limitOf(i int) limit {
	switch {
	case m.AtMost != nil && m.AtMost[i]:
		return atMost
	case m.AtLeast != nil && m.AtLeast[i]:
		return atLeast
	}
	return noLimit
}

// The data's range, and any error, must be within these bounds to be squared safely.
const leastRange, greatestRange = 1e-100, 1e100

func (m Measurements) check(spec Spec) error {
	if err := checkFinite(m.Values); err != nil {
		return err
	}
	for _, field := range []struct {
		name   string
		length int
		given  bool
	}{{"Errors", len(m.Errors), m.Errors != nil}, {"AtMost", len(m.AtMost), m.AtMost != nil}, {"AtLeast", len(m.AtLeast), m.AtLeast != nil}} {
		if field.given && field.length != len(m.Values) {
			return fmt.Errorf("mixture: there are %d Values but %d %s: give one for each value, or nil", len(m.Values), field.length, field.name)
		}
	}
	if spec.Log && m.Errors != nil {
		return errors.New("mixture: Spec.Log cannot be used with Errors, which are not normal on the log scale: " +
			"if each error is a small part of its value, fit log(value) with error/value as its error")
	}
	for i, y := range m.Values {
		switch {
		case m.Errors != nil && !(m.Errors[i] >= 0 && m.Errors[i] < greatestRange):
			return fmt.Errorf("mixture: Errors[%d] is %v: give a standard deviation, 0 for an exact value, or leave the value out", i, m.Errors[i])
		case m.limitOf(i) == atMost && m.AtLeast != nil && m.AtLeast[i]:
			return fmt.Errorf("mixture: value %d is marked both AtMost and AtLeast: mark one or neither", i)
		case spec.Log && y <= 0:
			return fmt.Errorf("mixture: y[%d] is %v, and Spec.Log needs positive values: leave it out, "+
				"or if it means \"not detected\", put the detection limit there and mark it in Measurements.AtMost", i, y)
		}
	}
	return nil
}

// checked returns y in order, if a mixture can be fitted to it.
func checked(y []float64) ([]float64, error) {
	const greatestStretch = 1e12 // beyond it, the middle half has too few digits left
	if err := checkFinite(y); err != nil {
		return nil, err
	}
	sorted := slices.Sorted(slices.Values(y))
	least, most := sorted[0], sorted[len(y)-1]
	distinct := tally(sorted).centres
	if len(distinct) == 1 {
		return nil, fmt.Errorf("mixture: the only value in the data is %v: a mixture needs at least two different values", least)
	}
	if span := most - least; !(span > leastRange && span < greatestRange) {
		return nil, fmt.Errorf("mixture: the data run from %v to %v, too large or small a range to square: "+
			"remove any value that stands for a missing one, or change the units", least, most)
	}
	if middle := distinct[len(distinct)*3/4] - distinct[len(distinct)/4]; most-least > greatestStretch*middle {
		return nil, fmt.Errorf("mixture: the data run from %v to %v, over 10¹² times the range of their middle half: "+
			"remove any value that stands for a missing one, or take logarithms", least, most)
	}
	return sorted, nil
}

func logarithms(y []float64) []float64 {
	logs := make([]float64, len(y))
	for i, v := range y {
		logs[i] = math.Log(v)
	}
	return logs
}
