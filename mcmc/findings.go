package mcmc

import "math"

// findings are what a chain's moves have to tell the scheme.
type findings struct {
	tallies bool
	trials  trials

	bridges bool
	bridge  bridgeSums

	// A proposal with less energy than notable is checked for being a lead.
	notable float64
	// lead is the most surprising point since the last report: its surprise,
	// and then the point. It is empty if there was none.
	lead  []float64
	probe position
}

func (f *findings) watch(all *shapes, own, used int) {
	f.tallies = all.Tuning && used == own
	f.bridges = all.Bridging && own == 0 && used == 0
	f.notable = math.Inf(-1)
	if all.Watching {
		f.notable = all.Levels[own].Notable
	}
}

// notice keeps x as a lead if the posterior is far denser there than the
// coldest shape expects. A narrow mode is then found by a single evaluation
// inside it at any level, where a replica would have to enter it, stay in it
// and cool.
func (f *findings) notice(c *Chain[[]float64], x []float64, logPrior, energy float64) {
	all, space := &c.family.shapes, c.family.model.space
	point := c.floats(len(space.free) + 2)
	for j, i := range space.free {
		point[j] = x[i]
	}
	point[len(point)-2], point[len(point)-1] = logPrior, energy
	surprise := all.Levels[0].surprise(point, &f.probe)
	if surprise > all.LeastSurprise && surprise < math.Inf(1) && (len(f.lead) == 0 || surprise > f.lead[0]) {
		f.lead = append(append(f.lead[:0], surprise), point...)
	}
}

// reportTrials and reportLead move a finding into the walker's report.
func (b *books) reportTrials() {
	b.report = append(b.report, b.mover.trials[:]...)
	b.mover.trials = trials{}
}

func (b *books) reportLead() {
	b.report = append(b.report, b.mover.lead...)
	b.mover.lead = b.mover.lead[:0]
}

// bridgeSums are the two sums of the optimal bridge (Meng and Wong 1996)
// between the posterior and its shape. Their ratio estimates Z over the
// shape's guess at it.
type bridgeSums [2]float64

// add takes the log weights, posterior over shape, of a state and of a fresh draw.
func (s *bridgeSums) add(current, fresh float64) {
	if fresh > math.Inf(-1) {
		s[0] += 1 / (1 + math.Exp(-fresh))
	}
	s[1] += 1 / (1 + math.Exp(current))
}
