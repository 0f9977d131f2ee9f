package mcmc_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/prior"
)

// These are random posteriors with one mode, a thin curved ridge. A proposal that
// is fitted to the middle of such a ridge looks right, though it lacks the ends.

var ridges = flag.Uint64("ridges", 1, "how many random ridges of each family to try under each setting")

// With -v, this test logs how often each setting is wrong.
func TestRunOnARidgeIsRightOrUnhealthy(t *testing.T) {
	skipIfShort(t)
	for name, options := range map[string]mcmc.Options{"default": {Workers: 1}, "frugal": {Frugal: true, Workers: 1}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var runs, unhealthy, misled int
			for i := range *ridges {
				for _, family := range []func(uint64) solved{twistedRidge, reflectedRidge, productRidge} {
					s := family(stattest.Seed()**ridges + i)
					run := mustSample(t, s.Problem, options)
					err := errors.Join(stattest.Near("log Z", run.LogEvidence(), s.logZ), stattest.Near("the probability", run.Probability(s.event), s.chance))
					runs++
					switch verdict := run.Verdict(); {
					case !verdict.Healthy:
						unhealthy++
					case err != nil:
						misled++
						t.Errorf("%s: %v\n%v", s.name, err, verdict)
					}
				}
			}
			if unhealthy == runs {
				t.Error("no run was healthy, so none was checked")
			}
			t.Logf("Of %d runs, %d were unhealthy and %d were misled.", runs, unhealthy, misled)
		})
	}
}

// On this ridge the first fit lacks about 4% of the mass, by which the evidence would be too low.
func TestFrugalReachesTheEndsOfARidge(t *testing.T) {
	skipIfShort(t)
	const seeds = 20
	s, errs := reflectedRidge(32), make([]float64, seeds)
	for i := range uint64(seeds) {
		run, err := mcmc.Sample(t.Context(), s.Problem, mcmc.Options{Seed: stattest.Seed()*seeds + i, Frugal: true})
		if err != nil {
			t.Fatal(err)
		}
		errs[i] = run.LogEvidence().Value - s.logZ
	}
	mean, sd := stat.MeanStdDev(errs, nil)
	if err := stattest.Near("the mean error of log Z", mcmc.Estimate{Value: mean, StdErr: sd / math.Sqrt(float64(len(errs)))}, 0); err != nil {
		t.Error(err)
	}
}

func TestFrugalSaysWhenItHasNotCheckedTheEndsOfARidge(t *testing.T) {
	skipIfShort(t)
	ridge := productRidge(13).Problem
	// So few iterations end before the check.
	if v := reloaded(t, mustSample(t, ridge, mcmc.Options{Frugal: true, Iterations: 2000})).Verdict(); v.Healthy && !strings.Contains(v.String(), "thin ridge") {
		t.Errorf("after a short run, the verdict is %v", v)
	}
	if v := mustSample(t, easy.Problem, mcmc.Options{Frugal: true}).Verdict(); !v.Healthy || len(v.Advice) > 0 {
		t.Errorf("on normal modes, the verdict is %v", v)
	}
}

func TestFrugalRunThatCannotAffordToRefitSaysWhatItLacks(t *testing.T) {
	skipIfShort(t)
	// About one run in three comes to its check with too little left.
	const seeds = 60
	s := twistedRidge(204)
	for i := range uint64(seeds) {
		options := mcmc.Options{Seed: stattest.Seed()*seeds + i, Frugal: true, Iterations: 1000}
		run, err := mcmc.Sample(t.Context(), s.Problem, options)
		if err != nil {
			t.Fatal(err)
		}
		// A run refits only within the first half of its budget.
		options.Resume, options.Iterations, options.MaxEvaluations = run, 0, 2*run.Evaluations
		if run, err = mcmc.Sample(t.Context(), s.Problem, options); err != nil {
			t.Fatal(err)
		}
		if v := reloaded(t, run).Verdict(); !v.Healthy && strings.Contains(v.String(), "The draws lack about") {
			if strings.Contains(v.String(), "asked for too little") {
				t.Errorf("the run had its default goals, yet the verdict is %v", v)
			}
			return
		}
	}
	t.Error("no run said that its draws lack some of the mass")
}

var curves = []func(u float64) float64{
	func(u float64) float64 { return u * u },
	func(u float64) float64 { return 2 * math.Sin(1.5*u) },
	func(u float64) float64 { return math.Hypot(2*u, 1) },
	func(u float64) float64 { return 3 * math.Tanh(2*u) },
}

// twistedRidge has a standard normal x0, and each later coordinate close to a curve through an earlier one.
func twistedRidge(seed uint64) solved {
	const half, draws = 60, 20_000
	r := rand.New(rand.NewPCG(seed, 3))
	for {
		d := 2 + r.IntN(7)
		centres, widths := []func(x []float64) float64{func([]float64) float64 { return 0 }}, []float64{1}
		for j := 1; j < d; j++ {
			parent, curve, size := r.IntN(j), curves[r.IntN(len(curves))], 0.3+0.7*r.Float64()
			centres = append(centres, func(x []float64) float64 { return size * curve(x[parent]) })
			widths = append(widths, prior.LogUniform{Min: 0.02, Max: 0.3}.Quantile(r.Float64()))
		}
		// The evidence is known only if the prior holds the whole ridge.
		x, reach := make([]float64, d), 0.0
		for range draws {
			for j := range x {
				x[j] = centres[j](x) + widths[j]*r.NormFloat64()
			}
			reach = max(reach, floats.Norm(x, 2))
		}
		if reach > half*0.8 {
			continue
		}
		problem := mcmc.Problem{Params: box(d, -half, half), LogLikelihood: func(x []float64) (total float64) {
			for j, v := range x {
				total += logNormal(v, centres[j](x), widths[j])
			}
			return total
		}}
		return solved{fmt.Sprint("twisted ridge ", seed), problem, -float64(d) * math.Log(2*half),
			2 * distuv.UnitNormal.Survival(1.5), func(x []float64) bool { return math.Abs(x[0]) > 1.5 }}
	}
}

// reflectedRidge is a twisted one seen in a random mirror, so that no coordinate is a function of another.
func reflectedRidge(seed uint64) solved {
	s, r := twistedRidge(seed), rand.New(rand.NewPCG(seed, 4))
	normal := make([]float64, len(s.Params))
	for j := range normal {
		normal[j] = r.NormFloat64()
	}
	floats.Scale(1/floats.Norm(normal, 2), normal)
	reflected := func(x []float64) []float64 {
		return floats.AddScaledTo(make([]float64, len(x)), x, -2*floats.Dot(x, normal), normal)
	}
	logLikelihood, event := s.LogLikelihood, s.event
	s.name = fmt.Sprint("reflected ridge ", seed)
	s.LogLikelihood = func(x []float64) float64 { return logLikelihood(reflected(x)) }
	s.event = func(x []float64) bool { return event(reflected(x)) }
	return s
}

// productRidge has one to three pairs of parameters, of which the data measure only the product.
func productRidge(seed uint64) solved {
	const high, far = 10, 6
	r := rand.New(rand.NewPCG(seed, 5))
	s := solved{name: fmt.Sprint("product ridge ", seed), event: func(x []float64) bool { return max(x[0], x[1]) > far }}
	var products, widths []float64
	for pair := range 1 + r.IntN(3) {
		product := prior.LogUniform{Min: 0.3, Max: 10}.Quantile(r.Float64())
		width := product * prior.LogUniform{Min: 0.01, Max: 0.1}.Quantile(r.Float64())
		// The product of two uniforms on (0, b) has the density log(b²/p)/b².
		massBelow := func(b float64) float64 {
			return quad.Fixed(func(p float64) float64 {
				return math.Exp(logNormal(p, product, width)) * math.Log(b*b/p) / (high * high)
			}, product-8*width, product+8*width, 60, nil, 1)
		}
		if s.logZ += math.Log(massBelow(high)); pair == 0 {
			s.chance = 1 - massBelow(far)/massBelow(high)
		}
		products, widths = append(products, product), append(widths, width)
	}
	s.Problem = mcmc.Problem{Params: box(2*len(products), 0, high), LogLikelihood: func(x []float64) (total float64) {
		for k, product := range products {
			total += logNormal(x[2*k]*x[2*k+1], product, widths[k])
		}
		return total
	}}
	return s
}
