package mcmc

import (
	"math/rand/v2"
	"slices"
)

// An exchange is the loop of parallel tempering, which [ParallelTempering] and
// the prerun of [SimulatedTempering] share. States never move between replicas:
// a swap exchanges the levels of two of them, so it cannot duplicate a state.
type exchange struct {
	ladder  []float64
	levelOf []int // by replica
	at      []int // the replica at each level
	odd     bool  // the pairs that NonReversible tries next

	energies []float64 // by level, in the scan under way
	task     func(i int)
}

// An exchangeClient gives an exchange its local moves, and keeps its records.
type exchangeClient interface {
	// explore moves a replica at its level, on the replica's own core or rank.
	explore(w replica, level int)
	// observe is called between the moves and the swaps.
	observe()
	// swapped is told of each swap between a level and the next hotter.
	swapped(cold int, accepted bool)
}

// setLadder puts replica i at level i.
func (x *exchange) setLadder(ladder []float64) {
	x.ladder, x.levelOf = slices.Clone(ladder), make([]int, len(ladder))
	for i := range x.levelOf {
		x.levelOf[i] = i
	}
	x.at = slices.Clone(x.levelOf)
}

// scan is one iteration: local moves at every level, and then swaps. An exchange
// serves one engine and one client.
func (x *exchange) scan(e *engine, rule SwapRule, client exchangeClient) {
	if x.task == nil {
		x.task = func(i int) {
			if e.group == nil { // the coldest level has the most to do, so it goes first
				i = x.at[i]
			}
			client.explore(e.replicas[i], x.levelOf[i])
		}
	}
	e.distribute(len(x.ladder), x.task)
	x.energies = x.energies[:0]
	for _, i := range x.at {
		x.energies = append(x.energies, e.replicas[i].energy())
	}
	client.observe()

	switch pairs := len(x.ladder) - 1; rule {
	case RandomPair:
		x.trySwap(e.rand, e.rand.IntN(pairs), client)
	case EveryPair:
		for cold := pairs - 1; cold >= 0; cold-- {
			x.trySwap(e.rand, cold, client)
		}
	default:
		if rule == EvenOrOdd {
			x.odd = e.rand.Uint64()&1 == 1
		}
		cold := 0
		if x.odd {
			cold = 1
		}
		for ; cold < pairs; cold += 2 {
			x.trySwap(e.rand, cold, client)
		}
		x.odd = !x.odd
	}
}

// swapLogRatio is the log acceptance ratio of a swap between a level and the next hotter.
func (x *exchange) swapLogRatio(cold int) float64 {
	return (x.ladder[cold] - x.ladder[cold+1]) * (x.energies[cold] - x.energies[cold+1])
}

func (x *exchange) trySwap(r *rand.Rand, cold int, client exchangeClient) {
	accepted := metropolis(r, x.swapLogRatio(cold))
	client.swapped(cold, accepted)
	if hot := cold + 1; accepted {
		x.at[cold], x.at[hot] = x.at[hot], x.at[cold]
		x.levelOf[x.at[cold]], x.levelOf[x.at[hot]] = cold, hot
		x.energies[cold], x.energies[hot] = x.energies[hot], x.energies[cold]
	}
}

// sortReplicas reorders the engine's replicas, so that replica i is again at level i.
func (x *exchange) sortReplicas(e *engine) {
	for i := range x.levelOf {
		for level := x.levelOf[i]; level != i; level = x.levelOf[i] {
			e.replicas[i], e.replicas[level] = e.replicas[level], e.replicas[i]
			x.levelOf[i], x.levelOf[level] = x.levelOf[level], level
		}
		x.at[i] = i
	}
}
