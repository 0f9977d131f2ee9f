package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// misledBeyond is the number of stated standard errors beyond which log Z is wrong.
const misledBeyond = 4.5

// A score is a sampler's record on a problem. Costs and squared errors are means over the seeds.
type score struct {
	problem, sampler         string
	seeds                    int
	seconds, evaluations     float64
	drawError, evidenceError float64
	// Each run is counted in at most one of these. The last two are the misled runs.
	warned, lostMode, wrongLogZ int
}

func newScore(problem, sampler string, trials []trial) score {
	s, n := score{problem: problem, sampler: sampler, seeds: len(trials)}, float64(len(trials))
	for _, t := range trials {
		s.seconds += t.seconds / n
		s.evaluations += float64(t.evaluations) / n
		s.drawError += t.squaredError / n
		s.evidenceError += t.logZError * t.logZError / n
		switch {
		case t.warned:
			s.warned++
		case t.modesLost > 0:
			s.lostMode++
		case math.Abs(t.logZError) > misledBeyond*t.logZStdErr:
			s.wrongLogZ++
		}
	}
	return s
}

// draws is the number of independent draws that would have had the same error.
func (s score) draws() float64 { return 1 / s.drawError }

func (s score) drawsPerSecond() float64        { return s.draws() / s.seconds }
func (s score) drawsPerEvaluation() float64    { return s.draws() / s.evaluations }
func (s score) evidencePerSecond() float64     { return 1 / s.evidenceError / s.seconds }
func (s score) evidencePerEvaluation() float64 { return 1 / s.evidenceError / s.evaluations }

// writeTable writes the scores in Markdown.
func writeTable(w io.Writer, scores []score) error {
	var text strings.Builder
	text.WriteString("| problem | sampler | seeds | CPU s | evaluations | effective draws | error of log Z | draws a CPU s | " +
		"draws per 1,000 evaluations | evidence score a CPU s | evidence score per 1,000 evaluations | warned | lost a mode | wrong log Z |\n" +
		"|---|---|" + strings.Repeat("--:|", 12) + "\n")
	for _, s := range scores {
		fmt.Fprintf(&text, "| %s | %s | %d |", s.problem, s.sampler, s.seeds)
		for _, x := range []float64{
			s.seconds, s.evaluations, s.draws(), math.Sqrt(s.evidenceError),
			s.drawsPerSecond(), 1000 * s.drawsPerEvaluation(), s.evidencePerSecond(), 1000 * s.evidencePerEvaluation(),
		} {
			fmt.Fprintf(&text, " %s |", twoDigits(x))
		}
		fmt.Fprintf(&text, " %d | %d | %d |\n", s.warned, s.lostMode, s.wrongLogZ)
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// twoDigits rounds x, separates its thousands, and leaves blank what was not measured.
func twoDigits(x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) || x == 0 {
		return ""
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 1, 64), 64)
	text := strconv.FormatFloat(rounded, 'f', max(0, 1-int(math.Floor(math.Log10(rounded)))), 64)
	for at := len(text) - 3; rounded >= 1000 && at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

func writeCSV(w io.Writer, scores []score) error {
	rows := [][]string{{"problem", "sampler", "weights_score", "evidence_score", "draws_per_evaluation", "evidence_per_evaluation", "seeds", "misled"}}
	for _, s := range scores {
		row := []string{s.problem, s.sampler}
		for _, x := range []float64{s.drawsPerSecond(), s.evidencePerSecond(), s.drawsPerEvaluation(), s.evidencePerEvaluation()} {
			row = append(row, strconv.FormatFloat(x, 'g', 5, 64))
		}
		rows = append(rows, append(row, strconv.Itoa(s.seeds), strconv.Itoa(s.lostMode+s.wrongLogZ)))
	}
	return csv.NewWriter(w).WriteAll(rows)
}
