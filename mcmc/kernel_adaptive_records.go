package mcmc

import (
	"math"

	"modehop/mcmc/internal/adapt"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/record"
	"modehop/mcmc/internal/search"
)

// recording says what the default kernel is to record for the scheme.
type recording struct {
	moves     bool // their squared jumps, while tuning is under way
	bridge    bool // the terms of the bridge to the coldest proposal
	outliers  bool
	threshold float64 // the least log importance weight of an outlier
}

// kernelRecords are what a chain's moves have recorded since its last report.
type kernelRecords struct {
	recordsMoves, recordsBridge bool // in this step
	// A proposal with less energy than watchBelow is checked for being an outlier.
	watchBelow float64

	moveRecords adapt.MoveRecords
	bridge      record.BridgeTerms
	outlier     search.Outlier // the one of highest weight
	hasOutlier  bool

	probe proposal.Position
}

// prepare begins a step at level own, with the proposal of level used.
func (r *kernelRecords) prepare(s *shared, own, used int) {
	r.recordsMoves = s.recording.moves && used == own
	r.recordsBridge = s.recording.bridge && own == 0 && used == 0
	r.watchBelow = math.Inf(-1)
	if s.recording.outliers {
		r.watchBelow = s.proposals.Levels[own].LowEnergy
	}
}

// watch keeps x as an outlier if the posterior is far denser there than the
// coldest proposal. A narrow mode is then found by a single evaluation inside it
// at any level, where a replica would have to enter it, stay in it and cool.
func (r *kernelRecords) watch(c *Chain[[]float64], x []float64, logPrior, energy float64) {
	free := c.family.model.space.free
	p := proposal.Point{X: c.floats(len(free)), LogPrior: logPrior, Energy: energy}
	for j, i := range free {
		p.X[j] = x[i]
	}
	weight := c.family.proposals.Levels[0].LogWeight(p, &r.probe)
	if weight > c.family.recording.threshold && weight < math.Inf(1) && (!r.hasOutlier || weight > r.outlier.LogWeight) {
		p.X = append(r.outlier.X[:0], p.X...)
		r.outlier, r.hasOutlier = search.Outlier{Point: p, LogWeight: weight}, true
	}
}

// reportMoves moves the records of the moves into the replica's report.
func (b *chainBase) reportMoves() {
	b.report.moves = append(b.report.moves, b.kernel.moveRecords)
	b.kernel.moveRecords = adapt.MoveRecords{}
}

// reportBridge does so for the terms of the bridge.
func (b *chainBase) reportBridge() {
	b.report.bridge, b.kernel.bridge = b.kernel.bridge, record.BridgeTerms{}
}

// reportOutlier does so for the outlier, whose memory the next move reuses.
func (b *chainBase) reportOutlier() {
	if b.kernel.hasOutlier {
		b.report.outliers, b.kernel.hasOutlier = append(b.report.outliers, b.kernel.outlier), false
	}
}
