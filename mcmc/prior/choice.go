package prior

import (
	"cmp"
	"math"
	"slices"
)

// Categorical is one of the whole numbers from 0 to len(Weights)−1, with
// probabilities in proportion to Weights.
type Categorical struct{ Weights []float64 }

// Validate reports invalid settings.
func (c Categorical) Validate() error {
	return unless(c.total() > 0, c, "finite Weights of 0 or more, not all zero")
}

// total is NaN if the weights are invalid.
func (c Categorical) total() (total float64) {
	for _, weight := range c.Weights {
		if weight < 0 {
			return math.NaN()
		}
		total += weight
	}
	if !positive(total) {
		return math.NaN()
	}
	return total
}

// LogProb is the log of the probability of x.
func (c Categorical) LogProb(x float64) float64 {
	weight := 0.0
	if x >= 0 && x < float64(len(c.Weights)) && x == math.Floor(x) {
		weight = c.Weights[int(x)]
	}
	return math.Log(weight / c.total())
}

// Quantile is the least category that, with those below it, has probability p.
func (c Categorical) Quantile(p float64) float64 {
	left, category := p*c.total(), math.NaN()
	if math.IsNaN(left) {
		return left
	}
	for i, weight := range c.Weights {
		if weight > 0 {
			category = float64(i)
			if left -= weight; left <= 0 && p < 1 {
				break
			}
		}
	}
	return category
}

// Choice is one of a list of values, which need not be whole numbers or in order.
type Choice struct {
	Values []float64
	// Weights are in proportion to the probabilities. Default: all equal.
	Weights []float64
}

func (c Choice) valid() bool {
	for _, value := range c.Values {
		if !(math.Abs(value) < math.Inf(1)) {
			return false
		}
	}
	return len(c.Values) > 0 && (len(c.Weights) == 0 || len(c.Weights) == len(c.Values) && Categorical{c.Weights}.total() > 0)
}

// Validate reports invalid settings.
func (c Choice) Validate() error {
	return unless(c.valid(), c, "finite Values, and either no Weights or one of 0 or more for each, not all zero")
}

func (c Choice) weight(i int) float64 {
	if len(c.Weights) == 0 {
		return 1
	}
	return c.Weights[i]
}

// LogProb is the log of the probability of x.
func (c Choice) LogProb(x float64) float64 {
	if !c.valid() {
		return math.NaN()
	}
	own, total := 0.0, 0.0
	for i, value := range c.Values {
		if total += c.weight(i); value == x {
			own += c.weight(i)
		}
	}
	return math.Log(own / total)
}

// Quantile is the least value that, with those below it, has probability p.
func (c Choice) Quantile(p float64) float64 {
	if !c.valid() {
		return math.NaN()
	}
	const few = 16 // so many are sorted without allocating
	order, weights := make([]int, 0, few), make([]float64, 0, few)
	for i := range c.Values {
		order = append(order, i)
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(c.Values[i], c.Values[j]) })
	for _, i := range order {
		weights = append(weights, c.weight(i))
	}
	return c.Values[order[int(Categorical{weights}.Quantile(p))]]
}
