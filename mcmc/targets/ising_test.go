package targets_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/ladder"
	"modehop/mcmc/targets"
)

func ExampleIsing() {
	ising := targets.Ising{Size: 4}
	run, err := mcmc.Sample(context.Background(), ising.Model(), mcmc.Options{
		Scheme: mcmc.ParallelTempering{Ladder: ladder.Linear(6, 0)}, Iterations: 20_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log Z: estimated %.1f, exact %.4f\n", ising.LogZ(0)+run.LogEvidence().Value, ising.LogZ(1))
	// Output: log Z: estimated 13.8, exact 13.7968
}

// latticeOf takes the spins from the bits of code.
func latticeOf(size, code int) targets.Lattice {
	l := targets.Lattice{Size: size, Framed: make([]int8, (size+2)*(size+2))}
	for i := range size * size {
		spin := 2*(code>>i&1) - 1
		l.Framed[(i/size+1)*(size+2)+i%size+1] = int8(spin)
		l.Sum += spin
	}
	return l
}

// everyIsingEnergy sums over the bonds of every lattice, as the paper writes it.
func everyIsingEnergy(ising targets.Ising) []float64 {
	n := ising.Size
	energies := make([]float64, 1<<(n*n))
	for code := range energies {
		x := latticeOf(n, code).Spins()
		for i := range n {
			for j := range n - 1 {
				energies[code] -= ising.Coupling * float64(x[i*n+j]*x[i*n+j+1]+x[j*n+i]*x[(j+1)*n+i])
			}
		}
	}
	return energies
}

func boltzmannWeights(energies []float64, beta float64) (weights []float64, logZ float64) {
	weights = floats.ScaleTo(make([]float64, len(energies)), -beta, energies)
	logZ = floats.LogSumExp(weights)
	for i, logWeight := range weights {
		weights[i] = math.Exp(logWeight - logZ)
	}
	return weights, logZ
}

func TestIsingAnswersMatchEnumeration(t *testing.T) {
	for _, ising := range []targets.Ising{{Size: 2, Coupling: 3}, {Size: 3, Coupling: 0.1}, {Size: 4, Coupling: 0.45}} {
		energies, model := everyIsingEnergy(ising), ising.Model()
		for code, want := range energies {
			if got := model.Energy(latticeOf(ising.Size, code)); math.Abs(got-want) > 1e-12 {
				t.Fatalf("%+v: lattice %b has energy %v, want %v", ising, code, got, want)
			}
		}
		for _, beta := range []float64{0, 0.3, 1, 500} {
			weights, logZ := boltzmannWeights(energies, beta)
			mean, variance := stat.PopMeanVariance(energies, weights)
			got := []float64{ising.LogZ(beta), ising.MeanEnergy(beta), ising.EnergyVariance(beta)}
			if !scalar.EqualWithinRel(got[0], logZ, 1e-12) || math.Abs(got[1]-mean) > 1e-6 ||
				beta <= 1 && math.Abs(got[2]-variance) > 1e-4*(1+variance) {
				t.Errorf("%+v at β=%v: got %v, want %v", ising, beta, got, []float64{logZ, mean, variance})
			}
		}
	}
}

// The references come from an independent implementation.
func TestIsingAnswersOnLargeLattices(t *testing.T) {
	for _, c := range []struct{ got, want, tolerance float64 }{
		{targets.Ising{Size: 10}.LogZ(1), 90.713564479310, 1e-11},
		{targets.Ising{Size: 10}.MeanEnergy(1), -50.180638067839, 1e-6},
		{targets.Ising{}.LogZ(1), 2337.9466, 1e-4},
		{targets.Ising{}.MeanEnergy(1), -1554.101, 1e-3},
		{targets.Ising{Coupling: 1}.CriticalBeta(), 1 / 2.269185314, 1e-9},
	} {
		if !(math.Abs(c.got-c.want) <= c.tolerance) {
			t.Errorf("got %.12f, want %.12f", c.got, c.want)
		}
	}
}

func TestIsingKernelsAreInvariant(t *testing.T) {
	ising := targets.Ising{Size: 4, Coupling: 0.45}
	energies := everyIsingEnergy(ising)
	for _, beta := range []float64{1, 0.3} {
		weights, _ := boltzmannWeights(energies, beta)
		codes := distuv.NewCategorical(weights, rand.NewPCG(stattest.Seed(), 0))
		exact := func(_ *rand.Rand, l *targets.Lattice) { *l = latticeOf(ising.Size, int(codes.Rand())) }
		model := ising.Model()
		statistics := func(l targets.Lattice) []float64 {
			x := l.Spins()
			return []float64{model.Energy(l), float64(l.Sum), float64(l.Sum * l.Sum), float64(x[0] * x[1]), float64(x[0] * x[15])}
		}
		for name, kernel := range map[string]mcmc.Kernel[targets.Lattice]{"flips": ising.Flips(7), "clusters": ising.Clusters()} {
			model.Kernel = kernel
			if err := stattest.Invariant(model, beta, exact, statistics); err != nil {
				t.Errorf("%s at β=%v: %v", name, beta, err)
			}
		}
	}
}

func TestIsingKernelsKeepTheirBooks(t *testing.T) {
	ising := targets.Ising{Size: 13}
	model := ising.Model()
	model.Kernel = mcmc.Choose(ising.Flips(100), ising.Clusters())
	chain, err := mcmc.NewChain(model, stattest.Seed())
	if err != nil {
		t.Fatal(err)
	}
	energies := make([]float64, 20_000)
	for i := range energies {
		if err := chain.Move(); err != nil {
			t.Fatal(err)
		}
		sum := 0
		for _, spin := range chain.State.Spins() {
			sum += int(spin)
		}
		if energies[i] = model.Energy(chain.State); chain.Energy != energies[i] || chain.State.Sum != sum {
			t.Fatalf("step %d: the chain holds %v and %d, and the spins give %v and %d", i, chain.Energy, chain.State.Sum, energies[i], sum)
		}
	}
	var batches []float64
	for i := 500; i < len(energies); i += 500 {
		batches = append(batches, stat.Mean(energies[i:i+500], nil))
	}
	if err := stattest.Near("the mean energy", stattest.Mean(batches), ising.MeanEnergy(1)); err != nil {
		t.Error(err)
	}
}

func BenchmarkIsing(b *testing.B) {
	for _, size := range []int{10, 50, 250} {
		ising := targets.Ising{Size: size}
		for name, kernel := range map[string]mcmc.Kernel[targets.Lattice]{"flips": ising.Flips(1000), "clusters": ising.Clusters()} {
			b.Run(fmt.Sprint(name, "/", size), func(b *testing.B) {
				model := ising.Model()
				model.Kernel = kernel
				chain, err := mcmc.NewChain(model, 1)
				for err == nil && b.Loop() {
					err = chain.Move()
				}
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(chain.Evaluations), "ns/spin")
			})
		}
	}
}
