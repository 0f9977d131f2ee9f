package ladder

import (
	"fmt"

	"gonum.org/v1/gonum/integrate/quad"
)

// LogWeights returns log Z(1) − log Z(β) at each level: the weights under which
// simulated tempering visits all levels equally. They come from the curve alone,
// since the slope of log Z is −g. With [Optimal] for the levels, one curve thus
// tunes simulated tempering too, as Behrens (2008, chapter 10) proposes.
func LogWeights(g Curve, levels []float64) ([]float64, error) {
	if err := Check(levels); err != nil {
		return nil, err
	}
	if _, err := tabulate(g, levels); err != nil {
		return nil, err
	}
	const nodes = 200 // of Gauss–Legendre quadrature, in each gap
	weights := make([]float64, len(levels))
	for i := 1; i < len(levels); i++ {
		area := quad.Fixed(g, levels[i], levels[i-1], nodes, nil, 0)
		if !finite(area) {
			return nil, fmt.Errorf("ladder: the curve is not finite between β = %v and %v; it must be finite along the whole ladder", levels[i], levels[i-1])
		}
		weights[i] = weights[i-1] - area
	}
	return weights, nil
}
