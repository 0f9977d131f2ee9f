package mcmc

import (
	"math"
	"slices"

	"modehop/mcmc/internal/record"
)

// The rounds of the prerun by visits grow, since a chain that is slow to cross
// the ladder gives uneven counts even under ideal weights.
const (
	maxVisitRounds   = 25
	visitRoundGrowth = 1.3
	comparableVisits = 10 // at a level, for its count to say more than its mean energy
	visitRoundTrips  = 10 // fewer than this may balance the counts by luck
)

// A visitPrerun is Neal's (1994) search for weights.
type visitPrerun struct {
	Round, Step, Level int
	Tally              record.Tally
	Trips              record.Trips
	// Crossed says of each gap that the counts on both sides can be compared.
	Crossed []bool
}

func newVisitPrerun(chain *levelChain) *visitPrerun {
	given := len(chain.LogWeights) > 0
	if !given {
		chain.LogWeights = make([]float64, len(chain.Ladder))
	}
	return &visitPrerun{Tally: record.NewTally(len(chain.Ladder)), Trips: record.NewTrips(1),
		Crossed: slices.Repeat([]bool{given}, chain.hottest())}
}

func (t *prerunner) stepVisits(tuning *prerunState) {
	chain, p := &tuning.Chain, tuning.Visits
	p.Trips.Visit(p.Level, chain.hottest())
	p.Level = chain.iterate(t.e.replicas[0], p.Level, &p.Tally)
	p.Step++
	length := float64(t.settings.PrerunIterations) * float64(len(chain.Ladder)) * math.Pow(visitRoundGrowth, float64(p.Round))
	if float64(p.Step) < length && !t.outOfBudget() {
		return
	}
	p.reweigh(chain)
	byVisits := func(a, b record.LevelSums) int { return a.Visits - b.Visits }
	least, most := slices.MinFunc(p.Tally.Levels, byVisits).Visits, slices.MaxFunc(p.Tally.Levels, byVisits).Visits
	balanced := most <= 2*least && p.Trips.RoundTrips >= visitRoundTrips
	if p.Round++; balanced || p.Round == maxVisitRounds || t.outOfBudget() {
		tuning.Level, tuning.Visits, tuning.Done = p.Level, nil, true
		return
	}
	p.Step, p.Tally, p.Trips = 0, record.NewTally(len(chain.Ladder)), record.NewTrips(1)
}

// reweigh divides each weight by its level's visits, plus one. Counts say little
// about a gap that the chain has never crossed, so there it extrapolates
// d log w/dβ = mean energy from the nearest level visited.
func (p *visitPrerun) reweigh(chain *levelChain) {
	old, levels := slices.Clone(chain.LogWeights), p.Tally.Levels
	for cold := range p.Crossed {
		above, below := float64(levels[cold].Visits), float64(levels[cold+1].Visits)
		step := old[cold+1] - old[cold] - math.Log((below+1)/(above+1))
		if !p.Crossed[cold] && min(above, below) < comparableVisits {
			step = (chain.Ladder[cold+1] - chain.Ladder[cold]) * nearestEnergy(levels, cold)
		}
		p.Crossed[cold] = p.Crossed[cold] || min(above, below) > 0
		chain.LogWeights[cold+1] = chain.LogWeights[cold] + step
	}
}

// nearestEnergy is the mean energy at the visited level nearest to a gap,
// preferring the colder side, where the energy has lighter tails.
func nearestEnergy(levels []record.LevelSums, cold int) float64 {
	for distance := range levels {
		for _, i := range []int{cold - distance, cold + 1 + distance} {
			if i >= 0 && i < len(levels) && levels[i].Energy.Count > 0 {
				return levels[i].Energy.Mean
			}
		}
	}
	return 0
}
