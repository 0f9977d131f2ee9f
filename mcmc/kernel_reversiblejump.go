package mcmc

import (
	"math"
	"math/rand/v2"
)

// A JumpMove is one direction of a [JumpPair].
type JumpMove[S any] struct {
	// Propose edits *x, a copy of the current state, into a proposal, with the
	// help of random numbers u. If u′ are those that the opposite move would need
	// to come back, it returns
	//
	//	log q′(u′) − log q(u) + log |det ∂(x′, u′)/∂(x, u)|.
	//
	// Discrete choices, such as which part to remove, count among u and u′. It
	// may return −Inf to give up.
	Propose func(r *rand.Rand, x *S) (logRatio float64)
	// Chance is the move's weight, against the kernel's other moves, of being
	// picked at x: 0 where it is impossible. It is also asked about proposals,
	// which may lie outside the prior's support. Default: 1.
	Chance func(x S) float64
}

// A JumpPair is two moves that undo each other, such as birth and death, or
// split and combine. Leave Backward empty for a move that undoes itself.
type JumpPair[S any] struct {
	Forward, Backward JumpMove[S]
}

// ReversibleJump returns the kernel of Green (1995) for states of varying
// dimension. A step picks one move by the moves' chances, and accepts what it
// proposes with the probability that keeps p_β invariant. The kernel supplies
// the ratios of the priors, of the tempered likelihoods, and of the chances of
// picking the move and its opposite; the move supplies the rest.
//
// The model's LogPrior must be normalised alike in every dimension, since those
// constants no longer cancel. To test your moves, run them at β = 0, where they
// must give back the prior.
//
// The kernel is its own time reversal, so it serves under every scheme (Behrens
// 2008, section 9.2).
func ReversibleJump[S any](pairs ...JumpPair[S]) Kernel[S] {
	var k reversibleJump[S]
	for i, pair := range pairs {
		switch at := len(k); {
		case pair.Forward.Propose == nil || pair.Backward.Propose == nil && pair.Backward.Chance != nil:
			return KernelFunc[S](func(*Chain[S]) { failf("a move of ReversibleJump's pair %d has no Propose: set it", i) })
		case pair.Backward.Propose == nil:
			k = append(k, pairedMove[S]{pair.Forward, i, at})
		default:
			k = append(k, pairedMove[S]{pair.Forward, i, at + 1}, pairedMove[S]{pair.Backward, i, at})
		}
	}
	if len(k) == 0 {
		return KernelFunc[S](func(*Chain[S]) { failf("ReversibleJump needs one or more pairs of moves") })
	}
	return k
}

type reversibleJump[S any] []pairedMove[S]

type pairedMove[S any] struct {
	JumpMove[S]
	pair, opposite int
}

func (k reversibleJump[S]) Step(c *Chain[S]) {
	move, there := k.pick(c)
	if move == nil {
		return
	}
	proposal := c.Scratch()
	logRatio := move.Propose(c.Rand, proposal)
	if math.IsNaN(logRatio) {
		failf("a move of ReversibleJump's pair %d returned NaN from %s: return a log ratio, or -Inf to give up",
			move.pair, c.describe(c.State))
	}
	var back float64
	if !math.IsInf(logRatio, -1) {
		back = k[move.opposite].chance(c, *proposal)
	}
	if back == 0 {
		c.Moves.add(false)
		return
	}
	c.Propose(logRatio + math.Log(back/k.total(c, *proposal)/there))
}

// pick returns a move and the probability that it had, or nil if none is possible.
func (k reversibleJump[S]) pick(c *Chain[S]) (move *pairedMove[S], probability float64) {
	total := k.total(c, c.State)
	left := total * c.Rand.Float64()
	for i := 0; i < len(k) && left >= 0; i++ {
		if chance := k[i].chance(c, c.State); chance > 0 {
			move, probability = &k[i], chance/total
			left -= chance
		}
	}
	return move, probability
}

func (k reversibleJump[S]) total(c *Chain[S], x S) (sum float64) {
	for i := range k {
		sum += k[i].chance(c, x)
	}
	return sum
}

func (m *pairedMove[S]) chance(c *Chain[S], x S) float64 {
	if m.Chance == nil {
		return 1
	}
	chance := m.Chance(x)
	if !(chance >= 0 && chance < math.Inf(1)) {
		failf("a Chance of ReversibleJump's pair %d is %v at %s: return a finite weight, 0 or more", m.pair, chance, c.describe(x))
	}
	return chance
}
