package methods_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
	"modehop/mcmc/methods"
	"modehop/mcmc/mixture"
)

// terms is a state with three optional terms. An absent one has the value 0.
type terms struct {
	Value   [3]float64
	Present [3]bool
}

// selection observes each term once, with normal noise. A term is present with
// prior probability 0.3, and is then standard normal.
type selection struct{ y, noise [3]float64 }

func randomSelection(r *rand.Rand) (s selection) {
	for i := range s.y {
		s.noise[i] = 0.3 + r.Float64()
		s.y[i] = 2 * r.NormFloat64() * s.noise[i]
	}
	return s
}

func (s selection) model(kernel mcmc.Kernel[terms]) mcmc.Model[terms] {
	return mcmc.Model[terms]{
		LogPrior: func(x terms) (sum float64) {
			for _, i := range x.where(true) {
				sum += math.Log(0.3/0.7) + distuv.UnitNormal.LogProb(x.Value[i])
			}
			return sum
		},
		Energy: func(x terms) (h float64) {
			for i, y := range s.y {
				z := (y - x.Value[i]) / s.noise[i]
				h += z * z / 2
			}
			return h
		},
		Draw:   s.exact(0),
		Kernel: kernel,
		Names:  []string{"size"},
		Record: func(x terms, out []float64) { out[0] = float64(len(x.where(true))) },
	}
}

// marginal returns a term's chance of being present under p_β, and its distribution if so.
func (s selection) marginal(i int, beta float64) (float64, distuv.Normal) {
	precision := beta / (s.noise[i] * s.noise[i])
	value := distuv.Normal{Mu: precision * s.y[i] / (1 + precision), Sigma: 1 / math.Sqrt(1+precision)}
	odds := 0.3 / 0.7 * distuv.UnitNormal.Prob(0) / value.Prob(0)
	return odds / (1 + odds), value
}

func (s selection) exact(beta float64) func(*rand.Rand, *terms) {
	return func(r *rand.Rand, x *terms) {
		*x = terms{}
		for i := range s.y {
			if chance, value := s.marginal(i, beta); r.Float64() < chance {
				set(x, i, value.Mu+value.Sigma*r.NormFloat64(), true)
			}
		}
	}
}

func (x terms) where(present bool) (indices []int) {
	for i, p := range x.Present {
		if p == present {
			indices = append(indices, i)
		}
	}
	return indices
}

func (x terms) statistics() []float64 {
	size := float64(len(x.where(true)))
	all := []float64{size, size * size}
	for _, v := range x.Value {
		all = append(all, v, v*v, math.Ceil(math.Abs(math.Tanh(v))))
	}
	return all
}

func get(x terms, i int) (float64, bool)           { return x.Value[i], x.Present[i] }
func set(x *terms, i int, u float64, present bool) { x.Value[i], x.Present[i] = u, present }

// newborn is unlike the prior, so that no factor cancels by luck.
var newborn = distuv.Normal{Mu: 0.5, Sigma: 1.5}

func addTerm(r *rand.Rand, x *terms) (logDensity float64, ok bool) {
	free := x.where(false)
	if len(free) == 0 {
		return 0, false
	}
	u := newborn.Mu + newborn.Sigma*r.NormFloat64()
	set(x, free[r.IntN(len(free))], u, true)
	return newborn.LogProb(u) - math.Log(float64(len(free))), true
}

func dropTerm(x *terms, nth int) (logDensity float64) {
	i := x.where(true)[nth]
	u := x.Value[i]
	set(x, i, 0, false)
	return newborn.LogProb(u) - math.Log(float64(len(x.where(false))))
}

var birthDeath = methods.BirthDeath[terms]{
	Parts: func(x terms) int { return len(x.where(true)) },
	Birth: func(r *rand.Rand, x *terms) bool { _, ok := addTerm(r, x); return ok },
	Death: dropTerm,
}

var pair = mcmc.JumpPair[terms]{
	Forward: mcmc.JumpMove[terms]{Propose: func(r *rand.Rand, x *terms) float64 {
		logDensity, ok := addTerm(r, x)
		if !ok {
			return math.Inf(-1)
		}
		return -logDensity - math.Log(float64(len(x.where(true))))
	}},
	Backward: mcmc.JumpMove[terms]{
		Chance: func(x terms) float64 { return float64(len(x.where(true))) },
		Propose: func(r *rand.Rand, x *terms) float64 {
			size := len(x.where(true))
			return dropTerm(x, r.IntN(size)) + math.Log(float64(size))
		},
	},
}

// walk moves one term, if it is present.
func walk(i int) mcmc.Kernel[terms] {
	return mcmc.KernelFunc[terms](func(c *mcmc.Chain[terms]) {
		if c.State.Present[i] {
			c.Scratch().Value[i] += c.Rand.NormFloat64()
			c.Propose(0)
		}
	})
}

var sweep = mcmc.Cycle(walk(0), walk(1), walk(2))

func TestJumpsAreInvariant(t *testing.T) {
	kernels := map[string]mcmc.Kernel[terms]{
		"birth and death": birthDeath,
		"tempered jump":   methods.TemperedJump[terms]{Pair: pair, Kernel: mcmc.Repeat(2, sweep), Beta: 0.3},
		"zeroth order":    methods.Centred[terms]{Terms: 3, Get: get, Set: set, Order: methods.ZerothOrder},
		"first order":     methods.Centred[terms]{Terms: 3, Get: get, Set: set, Order: methods.FirstOrder},
		"second order":    methods.Centred[terms]{Terms: 3, Get: get, Set: set},
	}
	for name, kernel := range kernels {
		r := rand.New(rand.NewPCG(stattest.Seed(), 0))
		for _, beta := range []float64{1, 0.3, 0} {
			s := randomSelection(r)
			if err := stattest.Invariant(s.model(kernel), beta, s.exact(beta), terms.statistics); err != nil {
				t.Errorf("%s at β=%v: %v", name, beta, err)
			}
		}
	}
}

func TestAWrongDeathRateIsSeen(t *testing.T) {
	wrong := birthDeath
	wrong.Death = func(x *terms, i int) float64 { return dropTerm(x, i) + math.Ln2 }
	s := selection{y: [3]float64{1, 1, 1}, noise: [3]float64{1, 1, 1}}
	if stattest.Invariant(s.model(wrong), 1, s.exact(1), terms.statistics) == nil {
		t.Error("deaths at twice their rate passed the test of invariance")
	}
}

// With a normal term, the second-order proposal is the exact conditional. So a
// jump is accepted with the least of 1 and the odds of the two models.
func TestSecondOrderProposesTheConditional(t *testing.T) {
	s := randomSelection(rand.New(rand.NewPCG(stattest.Seed(), 1)))
	model := s.model(methods.Centred[terms]{Terms: 3, Get: get, Set: set})
	run, err := mcmc.Sample(context.Background(), model, mcmc.Options{Seed: stattest.Seed(), Scheme: mcmc.Plain{}, BurnIn: 100, Iterations: 40_000})
	if err != nil {
		t.Fatal(err)
	}
	want := 0.0
	for i := range 3 {
		chance, _ := s.marginal(i, 1)
		want += 2 * min(chance, 1-chance) / 3
	}
	if err := stattest.Near("the acceptance rate", run.AcceptanceRate(), want); err != nil {
		t.Error(err)
	}
}

// Stephens's own case has a Jacobian, and a state that holds pointers.
func TestBirthDeathKeepsAMixturesPrior(t *testing.T) {
	const maxK = 5
	posterior, err := mixture.New([]float64{1, 2, 4}, mixture.BehrensPrior(), 1, maxK)
	if err != nil {
		t.Fatal(err)
	}
	means, variances := distuv.Normal{Sigma: math.Sqrt(1000)}, distuv.InverseGamma{Alpha: 1, Beta: 1}
	positions := func(s *mixture.State, occupied bool) (found []*mixture.Component) {
		for k := range s.Components {
			if (s.Components[k].Weight > 0) == occupied {
				found = append(found, &s.Components[k])
			}
		}
		return found
	}
	normalise := func(s *mixture.State) {
		total := 0.0
		for _, c := range s.Components {
			total += c.Weight
		}
		for k := range s.Components {
			s.Components[k].Weight /= total
		}
	}
	model := posterior.Model(methods.BirthDeath[*mixture.State]{
		Parts: func(s *mixture.State) int { return s.K() * min(1, s.K()-1) },
		Birth: func(r *rand.Rand, s **mixture.State) bool {
			free := positions(*s, false)
			if len(free) == 0 {
				return false
			}
			w := distuv.Beta{Alpha: 1, Beta: float64((*s).K()), Src: r}.Rand()
			*free[r.IntN(len(free))] = mixture.Component{Weight: w / (1 - w), Mean: means.Sigma * r.NormFloat64(), Variance: 1 / r.ExpFloat64()}
			normalise(*s)
			return true
		},
		Death: func(s **mixture.State, i int) float64 {
			position := positions(*s, true)[i]
			dead := *position
			*position = mixture.Component{}
			normalise(*s)
			k := float64((*s).K()) // the weight's density over the Jacobian is k
			return math.Log(k/(maxK-k)) + means.LogProb(dead.Mean) + variances.LogProb(dead.Variance)
		},
	})
	statistics := func(s *mixture.State) []float64 {
		return []float64{float64(s.K()), float64(s.K() * s.K()), slices.MaxFunc(s.Components,
			func(a, b mixture.Component) int { return int(math.Copysign(1, a.Weight-b.Weight)) }).Weight}
	}
	if err := stattest.Invariant(model, 0, model.Draw, statistics); err != nil {
		t.Error(err)
	}
}
