package mcmc_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"modehop/mcmc"
)

// bowl costs next to nothing, so that a run on it times the sampler.
func bowl(k kernel) mcmc.Model[[]float64] {
	return mcmc.Model[[]float64]{
		LogPrior: func(x []float64) float64 { return -(x[0]*x[0] + x[1]*x[1]) / 2 },
		Energy:   func(x []float64) float64 { return 500 * (x[0]*x[0] + x[1]*x[1]) },
		Draw:     func(r *rand.Rand, x *[]float64) { *x = append((*x)[:0], r.NormFloat64(), r.NormFloat64()) },
		Kernel:   k,
	}
}

func timedSample(tb testing.TB, target mcmc.Target, options mcmc.Options) (*mcmc.Run, float64) {
	begin := time.Now()
	run, err := mcmc.Sample(tb.Context(), target, options)
	if err != nil {
		tb.Fatal(err)
	}
	return run, float64(time.Since(begin).Nanoseconds())
}

func TestMovesDoNotAllocate(t *testing.T) {
	slope := withSlope(twoBalls("", 3, 5, 1, 0.3, 0.3), 1, 0.3).Problem
	for name, target := range map[string]mcmc.Target{"model": bowl(nil), "walk": bowl(sweep), "gradient": slope} {
		allocations := func(iterations int) (count uint64, evaluations int64) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			run, _ := timedSample(t, target, mcmc.Options{Workers: 1, Iterations: iterations, Thin: iterations / 100})
			runtime.ReadMemStats(&after)
			return after.Mallocs - before.Mallocs, run.Evaluations
		}
		few, short := allocations(100)
		many, long := allocations(10_000)
		// Snapshots allocate a little, by the clock.
		if each := (float64(many) - float64(few)) / float64(long-short); each > 0.1 {
			t.Errorf("%s: %.2f allocations for each evaluation", name, each)
		}
	}
}

// BenchmarkLocalMove is the sampler's own cost, swaps and bookkeeping included.
func BenchmarkLocalMove(b *testing.B) {
	ladder := mcmc.ParallelTempering{Ladder: []float64{1, 0.2, 0.04, 0.008, 0.0016}, LocalSteps: 4}
	for _, c := range []struct {
		name   string
		kernel kernel
		scheme mcmc.Scheme
	}{{"walk", mcmc.RandomWalk{Size: 0.05, Widen: true, Update: mcmc.InTurn}, ladder}, {"default", nil, nil}} {
		b.Run(c.name, func(b *testing.B) {
			var spent, evaluations float64
			for b.Loop() {
				run, elapsed := timedSample(b, bowl(c.kernel), mcmc.Options{Workers: 1, Scheme: c.scheme, Iterations: 200_000})
				spent, evaluations = spent+elapsed, evaluations+float64(run.Evaluations)
			}
			b.ReportMetric(spent/evaluations, "ns/move")
		})
	}
}

func BenchmarkTwoWorkers(b *testing.B) {
	burn := func(rounds int, x float64) float64 {
		for range rounds {
			x = math.Sqrt(x*x + 1)
		}
		return x
	}
	begin := time.Now()
	perMicrosecond := burn(1e6, 0) * 0
	perMicrosecond += 1e6 / float64(time.Since(begin).Microseconds())
	for name, rounds := range map[string]int{"cheap": 0, "5µs": int(5 * perMicrosecond)} {
		b.Run(name, func(b *testing.B) {
			problem := eggBox.Problem
			problem.LogLikelihood = func(x []float64) float64 { return eggBox.LogLikelihood(x) + 0*burn(rounds, x[0]) }
			var spent [3]float64
			for b.Loop() {
				for workers := 1; workers <= 2; workers++ {
					_, elapsed := timedSample(b, problem, mcmc.Options{Workers: workers})
					spent[workers] += elapsed
				}
			}
			b.ReportMetric(spent[1]/spent[2], "speed-up")
		})
	}
}
