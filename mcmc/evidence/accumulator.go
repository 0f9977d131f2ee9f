package evidence

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"slices"

	"modehop/mcmc/internal/record"
)

// The sums kept for each level. With δ the step in β to a neighbour:
const (
	finite     = iota // 1, unless the energy is +Inf
	first             // h, about the level's origin
	second            // h²
	halfColder        // exp(−δh/2)
	fullColder        // exp(−δh)
	halfHotter        // exp(+δh/2)
	columns
)

// An Accumulator takes a ladder's energies as they come, in memory that does
// not grow with their number.
type Accumulator struct{ state accumulatorState }

// accumulatorState is part of the format of saved runs.
type accumulatorState struct {
	Ladder []float64
	// Sums are taken about these energies, so that they neither overflow nor cancel.
	Origin, Least, Most []float64
	Sums                record.Sums
}

// NewAccumulator returns an accumulator for a falling ladder.
func NewAccumulator(ladder []float64) (*Accumulator, error) {
	if len(ladder) == 0 {
		return nil, errors.New("evidence: the ladder is empty: give its β, coldest first")
	}
	for i, beta := range ladder {
		if !(beta >= 0) || math.IsInf(beta, 1) || i > 0 && beta > ladder[i-1] {
			return nil, fmt.Errorf("evidence: level %d has β=%v: give finite β that fall towards 0", i, beta)
		}
	}
	unset := slices.Repeat([]float64{math.Inf(1)}, len(ladder))
	return &Accumulator{accumulatorState{Ladder: slices.Clone(ladder), Origin: unset,
		Least: slices.Clone(unset), Most: slices.Clone(unset)}}, nil
}

// Add takes one energy for each level. Only at β=0 may it be +Inf.
func (a *Accumulator) Add(energies []float64) error {
	s := &a.state
	if len(energies) != len(s.Ladder) {
		return fmt.Errorf("evidence: %d energies for %d levels: give one for each", len(energies), len(s.Ladder))
	}
	for level, h := range energies {
		if !(h > math.Inf(-1)) || math.IsInf(h, 1) && s.Ladder[level] > 0 {
			return fmt.Errorf("evidence: an energy at β=%v is %v: no draw there can have that", s.Ladder[level], h)
		}
	}
	row := s.Sums.Next(columns * len(energies))
	for level, h := range energies {
		if !math.IsInf(h, 1) {
			s.add(row[columns*level:][:columns], level, h)
		}
	}
	return nil
}

func (s *accumulatorState) add(sums []float64, level int, h float64) {
	if math.IsInf(s.Origin[level], 1) {
		s.Origin[level], s.Least[level], s.Most[level] = h, h, h
	}
	sums[finite]++
	sums[first] += h - s.Origin[level]
	sums[second] += (h - s.Origin[level]) * (h - s.Origin[level])
	const headroom = 100 // in the exponent, before the sums are rescaled
	if level > 0 {
		half := (s.Ladder[level-1] - s.Ladder[level]) / 2
		if excess := half * (s.Least[level] - h); excess > headroom {
			s.Sums.Scale(columns*level+halfColder, math.Exp(-excess))
			s.Sums.Scale(columns*level+fullColder, math.Exp(-2*excess))
			s.Least[level] = h
		}
		weight := math.Exp(half * (s.Least[level] - h))
		sums[halfColder] += weight
		sums[fullColder] += weight * weight
	}
	if level+1 < len(s.Ladder) {
		half := (s.Ladder[level] - s.Ladder[level+1]) / 2
		if excess := half * (h - s.Most[level]); excess > headroom {
			s.Sums.Scale(columns*level+halfHotter, math.Exp(-excess))
			s.Most[level] = h
		}
		sums[halfHotter] += math.Exp(half * (h - s.Most[level]))
	}
}

// Energy returns the mean and the variance of a level's finite energies.
func (a *Accumulator) Energy(level int) (mean Estimate, variance float64) {
	s := &a.state
	at := columns * level
	share := s.Sums.Mean(at + finite)
	offset := s.Sums.Mean(at+first) / share
	stdErr := s.Sums.StdErr(record.Term{Column: at + first, Weight: 1 / share}, record.Term{Column: at + finite, Weight: -offset / share})
	return Estimate{s.Origin[level] + offset, stdErr}, max(0, s.Sums.Mean(at+second)/share-offset*offset)
}

// LogRatio is the bridge estimate of log Z(β) at level from, less that at level
// to. It needs no reference.
func (a *Accumulator) LogRatio(from, to int) Estimate {
	if from > to {
		reversed := a.LogRatio(to, from)
		return Estimate{-reversed.Value, reversed.StdErr}
	}
	s := &a.state
	total := record.Delta{Sums: &s.Sums}
	for cold := from; cold < to; cold++ {
		total.Value -= (s.Ladder[cold] - s.Ladder[cold+1]) / 2 * (s.Least[cold+1] + s.Most[cold])
		total.AddBridge(columns*(cold+1)+halfColder, columns*cold+halfHotter)
	}
	return Estimate(total.Estimate())
}

// Estimates returns log Z, or [ErrNoReference] unless the ladder runs from 1 to 0.
func (a *Accumulator) Estimates() (Estimates, error) {
	s := &a.state
	hottest := len(s.Ladder) - 1
	if hottest < 1 || s.Ladder[0] != 1 || s.Ladder[hottest] != 0 {
		return Estimates{}, fmt.Errorf("evidence: %w", ErrNoReference)
	}
	if !(s.Sums.Mean(columns*hottest+finite) > 0) {
		return Estimates{}, errors.New("evidence: no draw from the prior has a finite energy: take more draws")
	}
	stones := record.Delta{Sums: &s.Sums}
	for level := 1; level <= hottest; level++ {
		stones.Value -= (s.Ladder[level-1] - s.Ladder[level]) * s.Least[level]
		stones.AddLogMean(columns*level+fullColder, 1)
	}
	estimates := Estimates{SteppingStone: Estimate(stones.Estimate()), Bridge: a.LogRatio(0, hottest)}
	estimates.Thermodynamic, estimates.Discretisation = a.integrate()
	return estimates, nil
}

func (a *Accumulator) integrate() (Estimate, float64) {
	s := &a.state
	total, correction := record.Delta{Sums: &s.Sums}, 0.0
	// The integral starts just above β=0, where zero likelihood is already ruled out.
	total.AddLogMean(columns*(len(s.Ladder)-1)+finite, 1)
	for level, beta := range s.Ladder {
		above, below := s.Ladder[max(level-1, 0)]-beta, beta-s.Ladder[min(level+1, len(s.Ladder)-1)]
		onMean, onVariance := -(above+below)/2, (above*above-below*below)/12
		mean, variance := a.Energy(level)
		total.Value += onMean*mean.Value + onVariance*variance
		correction += onVariance * variance

		at := columns * level
		share, offset := s.Sums.Mean(at+finite), mean.Value-s.Origin[level]
		onFirst := onMean - 2*onVariance*offset
		total.Terms = append(total.Terms,
			record.Term{Column: at + first, Weight: onFirst / share},
			record.Term{Column: at + second, Weight: onVariance / share},
			record.Term{Column: at + finite, Weight: -(onFirst*offset + onVariance*(variance+offset*offset)) / share})
	}
	return Estimate(total.Estimate()), math.Abs(correction)
}

// MarshalBinary implements [encoding.BinaryMarshaler].
func (a *Accumulator) MarshalBinary() ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(a.state)
	return buffer.Bytes(), err
}

// UnmarshalBinary implements [encoding.BinaryUnmarshaler].
func (a *Accumulator) UnmarshalBinary(data []byte) error {
	a.state = accumulatorState{}
	return gob.NewDecoder(bytes.NewReader(data)).Decode(&a.state)
}
