package model_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc"
	"modehop/mcmc/model"
)

func TestComparisonOfRegressionsIsExact(t *testing.T) {
	d := randomRegression(10, 40)
	line := fit(t, d.model())
	flat := fit(t, d.model().With(model.Priors{"Slope": mcmc.Fixed(0)}))
	vague := fit(t, d.model().With(model.Priors{"Slope": distuv.Normal{Sigma: 30}}))
	c := must(model.Compare(model.Results{"line": line, "flat": flat, "vague": vague.Run()}))
	if c.Models[0].Name != "line" || c.Models[1].Name != "vague" || c.Models[0].LogBayesFactor != (mcmc.Estimate{}) {
		t.Fatal(c)
	}
	logOdds := d.logEvidence(30) - d.logEvidence(priorSD)
	near(t, "the log Bayes factor", c.Models[1].LogBayesFactor, logOdds)
	near(t, "the probability", c.Models[0].Probability, 1/(1+math.Exp(logOdds)+math.Exp(d.logEvidence(0)-d.logEvidence(priorSD))))

	differences := must(flat.LOO()).Pointwise
	for i, score := range must(line.LOO()).Pointwise {
		differences[i] -= score
	}
	within(t, "the LOO difference", c.Models[2].LOODifference.Value, 40*stat.Mean(differences, nil), 1e-9)
	within(t, "its error", c.Models[2].LOODifference.StdErr, math.Sqrt(40)*stat.PopStdDev(differences, nil), 1e-9)
	if !math.IsNaN(c.Models[1].LOO.Value) || !strings.Contains(c.String(), "With only 40 observations") {
		t.Error(c)
	}

	other := fit(t, randomRegression(11, 40).model())
	refused(t, errorOf(model.Compare(model.Results{"a": line, "b": other})), "different observations")
	refused(t, errorOf(model.Compare(model.Results{"a": line})), "two or more")
	refused(t, errorOf(model.Compare(model.Results{"a": line, "b": (*mcmc.Run)(nil)})), `"b" is nil`)
}

// evidence is a result with nothing but its log Z.
type evidence mcmc.Estimate

func (e evidence) LogEvidence() mcmc.Estimate { return mcmc.Estimate(e) }
func (evidence) Verdict() mcmc.Verdict        { return mcmc.Verdict{Healthy: true} }

func TestProbabilitiesHaveTheErrorThatSimulationShows(t *testing.T) {
	truth := map[string]evidence{"a": {-1000, 0.02}, "b": {-1001, 0.05}, "c": {-1003, 0.01}}
	r, simulated := rand.New(rand.NewPCG(1, 2)), make([][]float64, len(truth))
	var c model.Comparison
	for range 5000 {
		results := model.Results{}
		for _, name := range []string{"a", "b", "c"} {
			results[name] = evidence{truth[name].Value + truth[name].StdErr*r.NormFloat64(), truth[name].StdErr}
		}
		c = must(model.Compare(results))
		for i, s := range c.Models {
			simulated[i] = append(simulated[i], s.Probability.Value)
		}
	}
	c = must(model.Compare(model.Results{"a": truth["a"], "b": truth["b"], "c": truth["c"]}))
	for i, s := range c.Models {
		within(t, "the error of "+s.Name, s.Probability.StdErr/stat.StdDev(simulated[i], nil), 1, 5/math.Sqrt(2*5000))
	}
}

func TestAComparisonSaysWhatItCannotTrust(t *testing.T) {
	m := randomRegression(12, 30).model()
	untempered := must(m.Posterior(must(m.Sample(t.Context(), mcmc.Options{Scheme: mcmc.Plain{}, BurnIn: 500, Iterations: 2000}))))
	flat := fit(t, m.With(model.Priors{"Slope": mcmc.Fixed(0)}))
	c := must(model.Compare(model.Results{"line": untempered, "flat": flat}))
	text := c.String()
	if c.Models[0].Name != "line" || !math.IsNaN(c.Models[1].Probability.Value) ||
		!strings.Contains(text, "line: The run has no evidence") || !strings.Contains(text, "line: The run's verdict is not healthy") {
		t.Error(text)
	}
	refused(t, errorOf(model.Compare(model.Results{"line": untempered.Run(), "flat": flat})), "no figure in common")
}
