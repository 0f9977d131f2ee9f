package mcmc

import (
	"math"
	"slices"
)

// The rounds of the prerun by visits grow, since a chain that is slow to cross
// the ladder gives uneven counts even under ideal weights.
const (
	maxVisitRounds   = 25
	visitRoundGrowth = 1.3
	visitRoundTrips  = 10 // fewer than this may balance the counts by luck
)

// A visitPrerun is Neal's (1994) search for weights. It is part of the file format.
type visitPrerun struct {
	Round, Step, Level int
	Tally              walkTally
	Journey            journey
	// Crossed says of each gap that the counts on both sides can be compared.
	Crossed []bool
}

func newVisitPrerun(walk *levelWalk) *visitPrerun {
	given := len(walk.LogWeights) > 0
	if !given {
		walk.LogWeights = make([]float64, len(walk.Ladder))
	}
	return &visitPrerun{Tally: newWalkTally(len(walk.Ladder)), Crossed: slices.Repeat([]bool{given}, walk.hottest())}
}

func (t *walkTuner) stepVisits(tuning *walkTuning) {
	walk, p := &tuning.Walk, tuning.Visits
	p.Journey.pass(p.Level, walk.hottest())
	p.Level = walk.iterate(t.e.walkers[0], p.Level, &p.Tally)
	p.Step++
	length := float64(t.settings.PrerunIterations) * float64(len(walk.Ladder)) * math.Pow(visitRoundGrowth, float64(p.Round))
	if float64(p.Step) < length && !t.hurried() {
		return
	}
	p.reweigh(walk)
	byVisits := func(a, b levelSums) int { return a.Visits - b.Visits }
	least, most := slices.MinFunc(p.Tally.Levels, byVisits).Visits, slices.MaxFunc(p.Tally.Levels, byVisits).Visits
	balanced := most <= 2*least && p.Journey.RoundTrips >= visitRoundTrips
	if p.Round++; balanced || p.Round == maxVisitRounds || t.hurried() {
		tuning.Level, tuning.Visits, tuning.Done = p.Level, nil, true
		return
	}
	p.Step, p.Tally, p.Journey = 0, newWalkTally(len(walk.Ladder)), journey{}
}

// reweigh divides each weight by its level's visits, plus one. Counts say little
// about a gap that the chain has never crossed, so there it extrapolates
// d log w/dβ = mean energy from the nearest level visited.
func (p *visitPrerun) reweigh(walk *levelWalk) {
	old, levels := slices.Clone(walk.LogWeights), p.Tally.Levels
	for cold := range p.Crossed {
		above, below := float64(levels[cold].Visits), float64(levels[cold+1].Visits)
		step := old[cold+1] - old[cold] - math.Log((below+1)/(above+1))
		if !p.Crossed[cold] && min(above, below) < 10 {
			step = (walk.Ladder[cold+1] - walk.Ladder[cold]) * nearestEnergy(levels, cold)
		}
		p.Crossed[cold] = p.Crossed[cold] || min(above, below) > 0
		walk.LogWeights[cold+1] = walk.LogWeights[cold] + step
	}
}

// nearestEnergy is the mean energy at the visited level nearest to a gap,
// preferring the colder side, where the energy has lighter tails.
func nearestEnergy(levels []levelSums, cold int) float64 {
	for distance := range levels {
		for _, i := range []int{cold - distance, cold + 1 + distance} {
			if i >= 0 && i < len(levels) && levels[i].Energy.Count > 0 {
				return levels[i].Energy.Mean
			}
		}
	}
	return 0
}
