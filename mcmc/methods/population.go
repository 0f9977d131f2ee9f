package methods

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc"
)

type member = point[[]float64]

// A population is the state of a method that runs a chain at every level. Its
// fields are part of the format of checkpoints.
type population struct {
	Method    string // with its settings, to refuse resuming under others
	Iteration int
	Members   []member     // one for each level
	Rings     [][][]member // the past states of each level, by ring; they never change
}

// A stepper moves the members of a population, by lending each to one chain of
// the user's model.
type stepper struct {
	model  mcmc.Model[[]float64]
	ladder []float64
	chain  *mcmc.Chain[[]float64]
	outer  *mcmc.Chain[population] // the chain whose state is the whole population
}

// samplePopulation runs a population as a single chain, whose variables are those
// of level 0. That gives it the stopping rules and checkpoints of [mcmc.Sample].
func samplePopulation(ctx context.Context, model mcmc.Model[[]float64], options mcmc.Options,
	name, method string, ladder []float64, step func(*stepper)) (*mcmc.Run, error) {
	if options.Scheme != nil || options.AllLevels {
		return nil, errors.New("methods: this method is its own scheme, and keeps only level 0: leave Scheme and AllLevels unset")
	}
	whole, err := populationModel(model, method, ladder, step)
	if err != nil {
		return nil, err
	}
	options.Scheme = mcmc.Plain{}
	run, err := mcmc.Sample(ctx, whole, options)
	if run != nil {
		run.Scheme = name
	}
	return run, err
}

// populationModel returns a model that serves one chain at a time, at β = 1.
func populationModel(model mcmc.Model[[]float64], method string, ladder []float64, step func(*stepper)) (mcmc.Model[population], error) {
	if err := checkLadder(ladder); err != nil {
		return mcmc.Model[population]{}, err
	}
	chain, err := mcmc.NewChain(model, 0)
	if err != nil {
		return mcmc.Model[population]{}, err
	}
	s := &stepper{model: model, ladder: ladder, chain: chain}
	names, record := variables(model, len(chain.State))
	return mcmc.Model[population]{
		Energy: func(p population) float64 { return model.Energy(slices.Clone(p.Members[0].State)) },
		Start:  func(r *rand.Rand, p *population) { *p = population{Method: method, Members: s.firstMembers(r)} },
		Copy:   copyPopulation,
		Kernel: mcmc.KernelFunc[population](func(c *mcmc.Chain[population]) {
			if c.State.Method != method {
				c.Fail(fmt.Errorf("methods: the run to resume was of %s: go on with the same settings", c.State.Method))
			}
			s.outer, chain.Rand, chain.Evaluations = c, c.Rand, 0
			step(s)
			c.State.Iteration++
			c.Energy = c.State.Members[0].Energy
			c.Evaluations += chain.Evaluations
		}),
		Names:     names,
		Record:    func(p population, out []float64) { record(p.Members[0].State, out) },
		Auxiliary: model.Auxiliary,
	}, nil
}

// checkLadder allows equal levels, which package ladder does not.
func checkLadder(ladder []float64) error {
	if len(ladder) < 2 || ladder[0] != 1 {
		return errors.New("methods: the Ladder must start at β = 1 and have two or more levels")
	}
	for i := 1; i < len(ladder); i++ {
		if !(ladder[i] >= 0 && ladder[i] <= ladder[i-1]) {
			return fmt.Errorf("methods: level %d of the Ladder is %v: β must not rise, or fall below 0", i, ladder[i])
		}
	}
	return nil
}

// variables returns the model's Names and Record, or their defaults.
func variables(model mcmc.Model[[]float64], dim int) ([]string, func(x, out []float64)) {
	names, record := model.Names, model.Record
	if record == nil {
		record = func(x, out []float64) { copy(out, x) }
	}
	if names == nil {
		for i := range dim {
			names = append(names, fmt.Sprint("x", i))
		}
	}
	return names, record
}

func copyPopulation(dst *population, src population) {
	*dst = population{Method: src.Method, Iteration: src.Iteration}
	for _, m := range src.Members {
		m.State = slices.Clone(m.State)
		dst.Members = append(dst.Members, m)
	}
	for level, rings := range src.Rings {
		dst.Rings = append(dst.Rings, nil)
		for _, ring := range rings {
			dst.Rings[level] = append(dst.Rings[level], slices.Clip(ring))
		}
	}
}

func (s *stepper) firstMembers(r *rand.Rand) []member {
	members := make([]member, len(s.ladder))
	for level := range members {
		chain, err := mcmc.NewChain(s.model, r.Uint64())
		if err != nil {
			panic(err) // the run returns it as its error
		}
		members[level] = current(chain)
	}
	return members
}

func (s *stepper) members() []member { return s.outer.State.Members }

// move applies the model's kernel at a level, or draws from the prior at β = 0.
func (s *stepper) move(level int) {
	c := s.chain
	restore(c, s.members()[level])
	c.Level, c.Beta = level, s.ladder[level]
	if c.Beta == 0 && s.model.Draw != nil {
		s.model.Draw(c.Rand, &c.State)
		c.Refresh()
	} else if err := c.Move(); err != nil {
		s.outer.Fail(err)
	}
	s.members()[level] = current(c)
}

func (s *stepper) evaluate(x []float64) member {
	s.chain.State = x
	s.chain.Refresh()
	return current(s.chain)
}

// gain is the change in log density if a level takes m in place of its member.
func (s *stepper) gain(level int, m member) float64 {
	beta := s.ladder[level]
	return m.logDensity(beta) - s.members()[level].logDensity(beta)
}

// swapRatio is the log ratio for exchanging the states of a level and the next hotter.
func (s *stepper) swapRatio(level int, hotter member) float64 {
	if math.IsInf(hotter.Energy, 1) {
		return math.Inf(-1)
	}
	return (s.ladder[level] - s.ladder[level+1]) * (s.members()[level].Energy - hotter.Energy)
}
