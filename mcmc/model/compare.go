package model

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/floats"

	"modehop/mcmc"
)

// A Result is an [*mcmc.Run] or a [*Posterior].
type Result interface {
	LogEvidence() mcmc.Estimate
	Verdict() mcmc.Verdict
}

// Results are the results of several models, by name.
type Results map[string]Result

// A scored result can be cross-validated.
type scored interface {
	LOO() (Score, error)
	observed() []float64
}

func (p *Posterior[P]) observed() []float64 { return p.model.Data.values() }

// A Comparison ranks models of the same data.
type Comparison struct {
	// Models has the greatest evidence first, or the best LOO if some have no evidence.
	Models []Standing
	// Warnings say which figures are missing or not to be trusted.
	Warnings []string
}

// A Standing is one model's place in a [Comparison]. What is not known is NaN.
//
// The first three errors are Monte Carlo errors. The two of LOO come from the
// scatter among the observations, and say whether other data might disagree.
type Standing struct {
	Name        string
	LogEvidence mcmc.Estimate
	// LogBayesFactor is LogEvidence less the greatest.
	LogBayesFactor mcmc.Estimate
	// Probability supposes that one of the models is true, and that they were
	// equally likely before the data.
	Probability mcmc.Estimate
	// LOO is the expected log predictive density, from [Posterior.LOO].
	LOO mcmc.Estimate
	// LOODifference is LOO less the greatest. Its error comes from the pointwise
	// differences, and is often much smaller than that of either score.
	LOODifference mcmc.Estimate
}

var unknown = mcmc.Estimate{Value: math.NaN(), StdErr: math.NaN()}

// Compare ranks models by their evidence and, if they are posteriors with Data,
// by cross-validation. It refuses posteriors whose observations differ. A bare
// run does not hold its data, so that they are the same is then for you to know.
//
// The evidence asks which model predicted these data best, and depends on the
// widths of the priors. LOO asks which will best predict more, and hardly does.
func Compare(results Results) (Comparison, error) {
	if len(results) < 2 {
		return Comparison{}, fmt.Errorf("model: Compare needs two or more models, not %d", len(results))
	}
	names := slices.Sorted(maps.Keys(results))
	if err := checkComparable(names, results); err != nil {
		return Comparison{}, err
	}
	var c Comparison
	pointwise := make([][]float64, len(names))
	for i, name := range names {
		s := Standing{Name: name, LogEvidence: results[name].LogEvidence(),
			LogBayesFactor: unknown, Probability: unknown, LOO: unknown, LOODifference: unknown}
		if math.IsNaN(s.LogEvidence.Value) {
			c.warn(name, "The run has no evidence, so no model has a probability: leave Options.Scheme unset.")
		}
		if result, ok := results[name].(scored); ok && result.observed() != nil {
			score, err := result.LOO()
			if err != nil {
				return Comparison{}, fmt.Errorf("%w (in %q)", err, name)
			}
			s.LOO, pointwise[i] = score.ELPD, score.Pointwise
			c.warn(name, score.Warnings...)
		} else {
			c.warn(name, distrust(results[name].Verdict())...)
		}
		c.Models = append(c.Models, s)
	}
	c.setBayesFactors()
	c.setLOODifferences(pointwise)
	return c, c.rank()
}

func checkComparable(names []string, results Results) error {
	var first string
	var data []float64
	for _, name := range names {
		if v := reflect.ValueOf(results[name]); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
			return fmt.Errorf("model: the result %q is nil: check the error that came with it", name)
		}
		result, ok := results[name].(scored)
		switch {
		case !ok || result.observed() == nil:
		case data == nil:
			first, data = name, result.observed()
		case !floats.Same(present(data), present(result.observed())):
			return fmt.Errorf("model: %q and %q have different observations, so neither their evidences nor their scores can be compared: "+
				"give Observe the same values in the same order, and transform the distribution instead of the data", first, name)
		}
	}
	return nil
}

func (c *Comparison) warn(name string, warnings ...string) {
	for _, warning := range warnings {
		c.Warnings = append(c.Warnings, name+": "+warning)
	}
}

// best returns the index of the model with the greatest figure. NaN is the least.
func (c *Comparison) best(figure func(Standing) mcmc.Estimate) (best int) {
	for i, s := range c.Models {
		if cmp.Less(figure(c.Models[best]).Value, figure(s).Value) {
			best = i
		}
	}
	return best
}

func logEvidenceOf(s Standing) mcmc.Estimate { return s.LogEvidence }
func looOf(s Standing) mcmc.Estimate         { return s.LOO }

func (c *Comparison) setBayesFactors() {
	best, odds := c.best(logEvidenceOf), make([]float64, len(c.Models))
	for i := range c.Models {
		s := &c.Models[i]
		if s.LogBayesFactor = s.LogEvidence.Sub(c.Models[best].LogEvidence); i == best {
			s.LogBayesFactor.StdErr = s.LogBayesFactor.Value // 0, or NaN if there is no evidence
		}
		odds[i] = math.Exp(s.LogBayesFactor.Value)
	}
	floats.Scale(1/floats.Sum(odds), odds)
	for i, p := range odds {
		// To first order: the derivative of log p by log Z is 1−p for its own model,
		// and −q for each other one. Adding the q keeps the digits that 1−p would lose.
		others, relative := 0.0, 0.0
		for j, q := range odds {
			if j != i {
				others, relative = others+q, math.Hypot(relative, q*c.Models[j].LogEvidence.StdErr)
			}
		}
		c.Models[i].Probability = mcmc.Estimate{Value: p, StdErr: p * math.Hypot(relative, others*c.Models[i].LogEvidence.StdErr)}
	}
}

func (c *Comparison) setLOODifferences(pointwise [][]float64) {
	best := present(pointwise[c.best(looOf)])
	for i, scores := range pointwise {
		if differences := present(scores); scores != nil && len(differences) == len(best) {
			floats.Sub(differences, best)
			c.Models[i].LOODifference = total(differences)
		}
	}
	// Sivula, Magnusson, Matamoros and Vehtari (2020) show where the error fails.
	const fewObservations = 100
	if n := len(best); n > 0 && n < fewObservations {
		c.Warnings = append(c.Warnings, fmt.Sprintf("With only %d observations, the errors of the LOO differences may be too small.", n))
	}
}

func (c *Comparison) rank() error {
	for _, figure := range []func(Standing) mcmc.Estimate{logEvidenceOf, looOf} {
		if !slices.ContainsFunc(c.Models, func(s Standing) bool { return math.IsNaN(figure(s).Value) }) {
			slices.SortStableFunc(c.Models, func(a, b Standing) int { return cmp.Compare(figure(b).Value, figure(a).Value) })
			return nil
		}
	}
	return errors.New("model: the models have no figure in common: give every run an evidence by leaving Options.Scheme unset, " +
		"or pass posteriors with Data, which have LOO")
}

// Tables is how nb.Show displays the comparison.
func (c Comparison) Tables(add func(title string, columns []string, rows [][]any)) {
	columns := []string{"model", "log Z", "log Bayes factor", "probability", "LOO", "LOO difference"}
	if !slices.ContainsFunc(c.Models, func(s Standing) bool { return !math.IsNaN(s.LOO.Value) }) {
		columns = columns[:4]
	}
	var rows [][]any
	for _, s := range c.Models {
		row := []any{s.Name, cell(s.LogEvidence), cell(s.LogBayesFactor), probabilityCell(s.Probability), cell(s.LOO), cell(s.LOODifference)}
		rows = append(rows, row[:len(columns)])
	}
	add("Comparison of models", columns, rows)
}

func cell(e mcmc.Estimate) any {
	switch {
	case math.IsNaN(e.Value):
		return "–"
	case e == mcmc.Estimate{}:
		return "0"
	}
	return e
}

// probabilityCell spares the reader a string of nines or zeros.
func probabilityCell(p mcmc.Estimate) any {
	const least = 0.0001
	switch {
	case p.Value+2*p.StdErr < least:
		return fmt.Sprint("< ", least)
	case p.Value-2*p.StdErr > 1-least:
		return fmt.Sprint("> ", 1-least)
	}
	return cell(p)
}

// String is the comparison's table and warnings, as plain text.
func (c Comparison) String() string { return withWarnings(plainTables(c.Tables), c.Warnings) }

func plainTables(tables func(add func(title string, columns []string, rows [][]any))) string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	tables(func(_ string, columns []string, rows [][]any) {
		fmt.Fprintln(w, strings.Join(columns, "\t"))
		for _, row := range rows {
			cells := make([]string, len(row))
			for i, cell := range row {
				cells[i] = fmt.Sprint(cell)
			}
			fmt.Fprintln(w, strings.Join(cells, "\t"))
		}
	})
	_ = w.Flush() // a Builder does not fail
	return strings.TrimSuffix(text.String(), "\n")
}
