package main

import (
	"encoding/csv"
	"io"
	"strconv"
)

// A trial is what one run answered, and what it cost.
type trial struct {
	Weights        []float64 `json:"weights"`
	LogZ           float64   `json:"log_z"`
	Seconds        float64   `json:"cpu_seconds"`
	CompileSeconds float64   `json:"compile_seconds"`
}

// A score is a sampler's record on a problem. Errors are mean squares over the
// seeds; those of the weights and their variance p(1−p) are summed over the modes.
type score struct {
	problem, sampler                     string
	variance, weightError, evidenceError float64
	seconds, compileSeconds              float64
}

func newScore(p problem, sampler string, trials []trial) score {
	s, n := score{problem: p.name, sampler: sampler, compileSeconds: trials[0].CompileSeconds}, float64(len(trials))
	for _, truth := range p.weights {
		s.variance += truth * (1 - truth)
	}
	for _, t := range trials {
		for mode, truth := range p.weights {
			s.weightError += (t.Weights[mode] - truth) * (t.Weights[mode] - truth) / n
		}
		s.evidenceError += (t.LogZ - p.logZ) * (t.LogZ - p.logZ) / n
		s.seconds += t.Seconds / n
	}
	return s
}

// weights is effective draws for each CPU second.
func (s score) weights() float64  { return s.variance / s.weightError / s.seconds }
func (s score) evidence() float64 { return 1 / s.evidenceError / s.seconds }

func writeCSV(w io.Writer, scores []score) error {
	rows := [][]string{{"problem", "sampler", "weights_score", "evidence_score"}}
	for _, s := range scores {
		rows = append(rows, []string{s.problem, s.sampler, strconv.FormatFloat(s.weights(), 'g', 5, 64), strconv.FormatFloat(s.evidence(), 'g', 5, 64)})
	}
	return csv.NewWriter(w).WriteAll(rows)
}
