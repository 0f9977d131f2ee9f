package record

import "math"

// The columns of a level's sums, in each batch of a [Summary].
const (
	visitsColumn     = iota
	finiteColumn     // visits with a finite energy
	energyColumn     // about the level's mean
	halfColderColumn // weights that carry a draw half way to the next colder level
	fullColderColumn
	halfHotterColumn
	proposedColumn // the kernel's moves, or draws from the prior
	levelColumns
)

// A Summary gives the estimates of a run of simulated tempering.
type Summary struct {
	Total Tally
	sums  *Sums // each level's columns, then the changes of level proposed and accepted
}

// Summarise merges the batches into at most n, which must be long enough to be independent.
func (b *Batches) Summarise(n int) Summary {
	total := mergeTallies(b.Tallies, 1)[0]
	var rows []float64
	for _, batch := range mergeTallies(b.Tallies, n) {
		for i, part := range batch.Levels {
			all := &total.Levels[i]
			colder, hotter := part.Colder.rescaled(all.Colder.Shift), part.Hotter.rescaled(all.Hotter.Shift)
			rows = append(rows, float64(part.Visits), part.Energy.Count, (part.Energy.Mean-all.Energy.Mean)*part.Energy.Count,
				colder.Sum, colder.Squares, hotter.Sum, float64(part.Moves.Proposed))
		}
		rows = append(rows, float64(batch.Changes.Proposed), float64(batch.Changes.Accepted))
	}
	return Summary{total, Independent(levelColumns*len(total.Levels)+2, rows)}
}

func (s WeightSum) rescaled(shift float64) WeightSum {
	if s.Sum == 0 {
		return WeightSum{Shift: shift}
	}
	scale := math.Exp(s.Shift - shift)
	return WeightSum{shift, scale * s.Sum, scale * scale * s.Squares}
}

// Energy returns the mean and the variance of a level's finite energies.
func (s Summary) Energy(level int) (mean Estimate, variance float64) {
	all, at := s.Total.Levels[level].Energy, levelColumns*level
	return Estimate{all.Mean, s.sums.Ratio(at+energyColumn, at+finiteColumn).StdErr}, all.Squares / (all.Count - 1)
}

// AcceptanceError is the standard error of the rate of changes of level.
func (s Summary) AcceptanceError() float64 {
	return s.Total.Changes.atLeastOneCount(s.sums.Ratio(s.sums.Width-1, s.sums.Width-2).StdErr)
}

// Bridge estimates log Z at the coldest level, less that at another, by
// reweighting each pair of neighbours to the β between them. exact says that the
// other level is drawn from the prior, and kept to where the likelihood is positive.
func (s Summary) Bridge(level int, exact bool) Estimate {
	logZ := s.start(exact)
	for cold := range level {
		above, below := levelColumns*(cold+1), levelColumns*cold
		logZ.Value += s.Total.Levels[cold+1].Colder.Shift - s.Total.Levels[cold].Hotter.Shift
		logZ.AddBridge(above+halfColderColumn, below+halfHotterColumn)
		// The two levels have different numbers of draws.
		logZ.AddLogMean(above+visitsColumn, -1)
		logZ.AddLogMean(below+visitsColumn, 1)
	}
	return finiteOrNaN(logZ.Estimate())
}

// SteppingStone estimates log Z by equation 11 of Daghofer and von der Linden
// (2005), for a ladder whose hottest level is drawn from the prior.
func (s Summary) SteppingStone() Estimate {
	logZ := s.start(true)
	for level := 1; level < len(s.Total.Levels); level++ {
		logZ.Value += 2 * s.Total.Levels[level].Colder.Shift
		logZ.AddLogMean(levelColumns*level+fullColderColumn, 1)
		logZ.AddLogMean(levelColumns*level+visitsColumn, -1)
	}
	return finiteOrNaN(logZ.Estimate())
}

// start is 0 or, if exact, the log of the share of the prior where the likelihood is positive.
func (s Summary) start(exact bool) Delta {
	logZ := Delta{Sums: s.sums}
	if hottest := levelColumns * (len(s.Total.Levels) - 1); exact {
		logZ.AddLogMean(hottest+visitsColumn, 1)
		logZ.AddLogMean(hottest+proposedColumn, -1)
	}
	return logZ
}

func finiteOrNaN(e Estimate) Estimate {
	if !(math.Abs(e.Value) < math.Inf(1)) {
		return Estimate{math.NaN(), math.NaN()}
	}
	return e
}
