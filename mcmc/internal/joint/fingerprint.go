package joint

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/dist"
	"modehop/mcmc/internal/saved"
)

// Fingerprint takes the conditional priors at a few draws from the prior, and at
// the given values.
func (p *Prior) Fingerprint(values [][]float64) saved.Priors {
	var f saved.Priors
	if slices.ContainsFunc(p.params, func(c parameter) bool { return c.Conditional }) {
		f.Points = slices.Clone(values)
		r := rand.New(rand.NewPCG(3, 3))
		for range min(max(200/len(p.params), 4), 16) {
			if x, ok := p.tryDraw(r); ok {
				f.Points = append(f.Points, x[:len(p.params)])
			}
		}
	}
	for i := range p.params {
		own := saved.Prior{Held: p.params[i].held()}
		if p.params[i].Conditional {
			for _, x := range f.Points {
				own.Samples = append(own.Samples, p.sample(i, x, 5))
			}
		} else {
			own.Samples = []saved.PriorSample{p.sample(i, nil, len(saved.PriorQuantiles()))}
		}
		f.Params = append(f.Params, own)
	}
	return f
}

func (c *parameter) held() string {
	if c.period > 0 {
		return "an angle"
	}
	return [...]string{derived: "fixed or derived", real: "a real number", integer: "a whole number",
		logScale: "a logarithm", centred: "a partly centred normal", score: "a normal score"}[c.kind]
}

// tryDraw draws a state away from the far tails. It reports false for a fault,
// which the run reports if it ever comes to such values.
func (p *Prior) tryDraw(r *rand.Rand) (x []float64, ok bool) {
	defer func() { ok = recover() == nil && ok }()
	x = make([]float64, p.Size)
	p.Draw(r, func(r *rand.Rand) float64 { return 0.01 + 0.98*r.Float64() }, x)
	return x, p.LogProb(x) > math.Inf(-1)
}

// sample has no quantiles if the prior panics.
func (p *Prior) sample(i int, x []float64, n int) (s saved.PriorSample) {
	defer func() {
		if recover() != nil {
			s = saved.PriorSample{Description: "invalid"}
		}
	}()
	d := p.params[i].constant
	if p.params[i].Conditional {
		d, _ = p.params[i].At(x[:i:i])
		d = dist.Plain(d)
	}
	s.Description = dist.Describe(d)
	if scale, ok := dist.LogScaleOf(d); ok && scale.Needed() { // its quantiles would all round alike
		s.LogProbs = []float64{math.Log(scale.A), math.Log(scale.A + scale.B), scale.Shift, scale.Power, scale.Whole}
		return s
	}
	for _, u := range saved.PriorQuantiles()[:n] {
		q := dist.Quantile(d, u)
		if s.Quantiles = append(s.Quantiles, q); dist.HasDensity(d) {
			s.LogProbs = append(s.LogProbs, d.LogProb(q))
		}
	}
	return s
}

// Changed says how the first prior that differs from its fingerprint has changed,
// or returns "" if none has.
func (p *Prior) Changed(f saved.Priors) string {
	if len(f.Params) != len(p.params) {
		return fmt.Sprintf("it had %d parameters, and there are now %d", len(f.Params), len(p.params))
	}
	for i, old := range f.Params {
		c := &p.params[i]
		for k, was := range old.Samples {
			var x []float64
			at := ""
			if c.Conditional && k < len(f.Points) {
				x = f.Points[k]
				at = fmt.Sprintf(", given %.200s,", p.Describe(x[:i]))
			} else if c.Conditional {
				return fmt.Sprintf("the prior of %q was %s, and is now a Given", c.Name, was.Description)
			}
			if change := difference(was, p.sample(i, x, max(len(was.Quantiles), 3))); change != "" {
				return fmt.Sprintf("the prior of %q%s %s", c.Name, at, change)
			}
		}
	}
	for i, old := range f.Params {
		if c := &p.params[i]; old.Held != c.held() {
			return fmt.Sprintf("%q was sampled as %s, and would now be as %s, since its prior or the kernel has changed", c.Name, old.Held, c.held())
		}
	}
	return ""
}

func difference(s, now saved.PriorSample) (change string) {
	same := func(a, b, tolerance float64) bool {
		return a == b || math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= tolerance && finite(a-b)
	}
	if len(s.Quantiles) != len(now.Quantiles) || len(s.LogProbs) != len(now.LogProbs) ||
		!slices.EqualFunc(s.LogProbs, now.LogProbs, func(a, b float64) bool { return same(a, b, 1e-6) }) {
		change = "has another density"
	}
	for k, was := range s.Quantiles[:min(len(s.Quantiles), len(now.Quantiles))] {
		// Another processor may round differently.
		tolerance := 1e-14*math.Abs(was) + 1e-8*(math.Abs(was-s.Quantiles[0])+s.Quantiles[2]-s.Quantiles[1])
		if is := now.Quantiles[k]; !same(was, is, tolerance) {
			change = fmt.Sprintf("had its %.6g%% quantile at %v, and now has it at %v", 100*saved.PriorQuantiles()[k], was, is)
			break
		}
	}
	if change != "" && s.Description != now.Description {
		return fmt.Sprintf("was %s, and is now %s", s.Description, now.Description)
	}
	return change
}
