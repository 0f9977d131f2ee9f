package methods

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"modehop/mcmc"
	"modehop/mcmc/ladder"
)

const (
	// anchorRatio is the most by which neighbouring anchors' β differ. A cubic
	// then follows g = d/(2β) to about three parts in ten thousand.
	anchorRatio = 1.3
	// leastPerAnchor is the fewest iterations that LearnBetaMove takes for each anchor.
	leastPerAnchor = 320
	// learningRounds double in length, after a first pass as long as the first round.
	learningRounds = 4
	// langevinStep, over the energy's standard deviation, is the best step in β.
	langevinStep = 1.6
)

// LearnBetaMove returns a Langevin move in β for a model whose mean energy g(β) is
// not known. As Atchadé, Roberts and Rosenthal (2011, section 4.3) suggest, it
// estimates g from the energies that the chain itself meets at each β. The integral
// of g is the move's LogZ, and the energy's variance sets its Step.
//
// A first pass heats one chain from 1 to hottest. Rounds of the move then refine the
// curve, for so many iterations in all. The result is frozen, so a run of
// [mcmc.ExtendByBeta] with it is exact: a poor curve only makes the time spent at
// each β uneven, which a histogram of β shows.
func LearnBetaMove[S any](ctx context.Context, model mcmc.Model[S], hottest float64, iterations int, seed uint64) (mcmc.BetaMove, error) {
	var none mcmc.BetaMove
	if !(hottest > 0 && hottest < 1) {
		return none, fmt.Errorf("methods: the hottest β is %v: put it between 0 and 1", hottest)
	}
	l := learner{betas: ladder.Geometric(1+int(math.Ceil(-math.Log(hottest)/math.Log(anchorRatio))), hottest)}
	if least := leastPerAnchor * len(l.betas); iterations < least {
		return none, fmt.Errorf("methods: %d iterations are too few to learn the curve down to β = %v: give at least %d", iterations, hottest, least)
	}
	length := iterations >> learningRounds
	c, err := mcmc.NewChain(model, seed)
	if err != nil {
		return none, err
	}
	if err := firstPass(ctx, &l, c, length/len(l.betas)); err != nil {
		return none, err
	}
	move, err := l.move()
	for round := 0; round < learningRounds && err == nil; round++ {
		if err = wander(ctx, &l, model, move, length<<round, c.Rand.Uint64()); err == nil {
			l.refit(move)
			move, err = l.move()
		}
	}
	return move, err
}

// A learner holds anchors on the curve at geometric β, and the visits that refine them.
type learner struct {
	betas   []float64
	anchors ladder.Anchors
	visits  []visit
}

type visit struct{ beta, energy float64 }

// firstPass measures each anchor in turn, from the later half of a short run there.
func firstPass[S any](ctx context.Context, l *learner, c *mcmc.Chain[S], length int) error {
	energies := make([]float64, length)
	for _, beta := range l.betas {
		c.Beta = beta
		for t := range energies {
			if err := moveUnlessDone(ctx, c); err != nil {
				return err
			}
			energies[t] = c.Energy
		}
		mean, variance := stat.MeanVariance(energies[length/2:], nil)
		l.anchors = append(l.anchors, ladder.Anchor{Beta: beta, Mean: mean, Variance: variance})
	}
	return nil
}

// wander runs the move, and keeps the visits after a burn-in of a tenth.
func wander[S any](ctx context.Context, l *learner, model mcmc.Model[S], move mcmc.BetaMove, length int, seed uint64) error {
	extended, err := mcmc.ExtendByBeta(model, move)
	if err != nil {
		return err
	}
	c, err := mcmc.NewChain(extended, seed)
	if err != nil {
		return err
	}
	for t := range length {
		if err := moveUnlessDone(ctx, c); err != nil {
			return err
		}
		if beta := c.State.Beta; t >= length/10 {
			l.visits = append(l.visits, visit{beta, c.Energy / beta})
		}
	}
	return nil
}

func moveUnlessDone[S any](ctx context.Context, c *mcmc.Chain[S]) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return c.Move()
}

// refit corrects each anchor by the residuals, from the last curve, of the visits
// nearest to it. Their plain mean energy would be biased by the curve's slope.
func (l *learner) refit(last mcmc.BetaMove) {
	residuals := make([][]float64, len(l.anchors))
	for _, v := range l.visits {
		nearest := int(math.Round(l.position(v.beta)))
		// Energies scale roughly as 1/β, so this gives them the anchor's variance.
		scale := v.beta / l.betas[nearest]
		residuals[nearest] = append(residuals[nearest], scale*(v.energy-last.MeanEnergy(v.beta)))
	}
	for i, near := range residuals {
		if len(near) >= 10 {
			shift, variance := stat.MeanVariance(near, nil)
			l.anchors[i].Mean, l.anchors[i].Variance = last.MeanEnergy(l.betas[i])+shift, variance
		}
	}
}

// position is β as a fractional index into the anchors.
func (l *learner) position(beta float64) float64 {
	last := float64(len(l.betas) - 1)
	return min(max(0, last*math.Log(beta)/math.Log(l.betas[len(l.betas)-1])), last)
}

// move builds the move from the anchors as they now stand.
func (l *learner) move() (mcmc.BetaMove, error) {
	g, err := ladder.Interpolate(l.anchors)
	if err != nil {
		return mcmc.BetaMove{}, err
	}
	logWeights, err := ladder.LogWeights(g, l.betas)
	if err != nil {
		return mcmc.BetaMove{}, err
	}
	steps := make([]float64, len(l.anchors))
	for i, anchor := range l.anchors { // the bound serves where the energy hardly varies
		steps[i] = min(langevinStep/math.Sqrt(anchor.Variance), anchor.Beta)
	}
	grid := learner{betas: l.betas} // so that the move does not keep the visits alive
	between := func(beta float64) (colder int, fraction float64) {
		position := grid.position(beta)
		colder = min(int(position), len(steps)-2)
		return colder, position - float64(colder)
	}
	return mcmc.BetaMove{
		Hottest:    l.betas[len(l.betas)-1],
		MeanEnergy: g,
		LogZ: func(beta float64) float64 { // Simpson's rule is exact for a piece of the curve
			i, _ := between(beta)
			from := grid.betas[i]
			return (from-beta)*(g(from)+4*g((from+beta)/2)+g(beta))/6 - logWeights[i]
		},
		Step: func(beta float64) float64 {
			i, fraction := between(beta)
			return steps[i] + fraction*(steps[i+1]-steps[i])
		},
	}, nil
}
