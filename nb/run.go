package nb

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"modehop/internal/digits"
	"modehop/internal/modetable"
	"modehop/mcmc"
)

// maxLevels is the longest ladder that is listed level by level.
const maxLevels = 64

func runOutput(run *mcmc.Run) output {
	if run.Scheme == "" {
		return paragraph("An empty run: it did not come from mcmc.Sample.")
	}
	title := fmt.Sprintf("%s%s: %s draws from %s evaluations",
		strings.ToUpper(run.Scheme[:1]), run.Scheme[1:], grouped(int64(run.Len())), grouped(run.Evaluations))
	var parts []output
	summary, found := summaryTable(run, title), run.Modes()
	summary.Note = strings.Join(runFacts(run), " ")
	if len(found) > 1 {
		parts, summary.Title = modeOutputs(found, title), "All modes together"
	}
	// A run that stopped in tuning has peaks to list, and nothing to summarise.
	if len(parts) == 0 || run.Len() > 0 {
		parts = append(parts, summary.layOut().output())
	}
	if n := len(run.Levels); n > 1 && n <= maxLevels {
		parts = append(parts, folded("The ladder, level by level", ladderTable(run).layOut().html()))
	}
	var o output
	for _, part := range append(parts, verdictOutput(run.Verdict())) {
		o.html += part.html
		o.text = strings.TrimSpace(o.text + "\n" + part.text)
	}
	return o
}

// folded is shown only in HTML, and only once it is opened.
func folded(label, content string) output {
	return output{html: `<details><summary style="display:list-item;cursor:pointer">` + label + `</summary>` + content + `</details>`}
}

// modeOutputs is the table of the modes, and then each one's own summary.
func modeOutputs(found []mcmc.Mode, title string) []output {
	rows, each := make([]modetable.Mode, len(found)), ""
	for k, m := range found {
		rows[k] = modetable.Mode{Weight: m.Weight, Original: m.Original, Draws: m.Run.Len(), Peak: m.Peak}
		if k < modetable.Listed {
			rows[k].Variables = modetable.Variables(m.Run.Summary())
			each += summaryTable(m.Run, fmt.Sprintf("Mode %d: %s draws", k+1, grouped(int64(m.Run.Len())))).layOut().html()
		}
	}
	text := modetable.New(rows)
	t := Table{Title: title + "; " + text.Title, Columns: text.Columns, Note: text.Note}
	for k, row := range text.Rows {
		cells := []any{k + 1, found[k].Weight}
		if rows[k].Draws == 0 { // the weight has no error to line up
			cells = cells[:1]
		}
		for _, cell := range row[len(cells):] {
			cells = append(cells, cell)
		}
		t.Add(cells...)
	}
	return []output{t.layOut().output(), folded("Each mode in full", each)}
}

func summaryTable(run *mcmc.Run, title string) Table {
	t := Table{Title: title}
	if run.Len() == 0 || len(run.Names()) == 0 {
		return t
	}
	t.Columns = []string{"variable", "mean", "sd", "2.5%", "median", "97.5%", "bulk ESS", "tail ESS", "R-hat"}
	for _, v := range run.Summary() {
		quantiles := digits.Quantiles(v.Lower, v.Median, v.Upper)
		t.Add(v.Name, mcmc.Estimate{Value: v.Mean, StdErr: v.MCSE}, digits.Significant(v.SD, 3),
			quantiles[0], quantiles[1], quantiles[2], known(v.BulkESS, 0), known(v.TailESS, 0), known(v.RHat, 3))
	}
	return t
}

// known writes x with so many decimals, or a dash if there is no such figure.
func known(x float64, decimals int) string {
	switch {
	case math.IsNaN(x):
		return "–"
	case !finite(x):
		return digits.Significant(x, 1)
	}
	return digits.Fixed(x, decimals)
}

func grouped(n int64) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

func runFacts(run *mcmc.Run) []string {
	var facts []string
	if z := run.LogEvidence(); !math.IsNaN(z.Value) {
		facts = append(facts, "Log evidence "+formatEstimate(z)+".")
	}
	var swaps []float64
	for _, level := range run.Levels {
		if level.Swaps.Proposed > 0 {
			swaps = append(swaps, level.Swaps.Value())
		}
	}
	switch {
	case len(swaps) > 0:
		facts = append(facts, fmt.Sprintf("%d levels, swap rates from %.2f to %.2f, communication barrier %s, %s round trips.",
			len(run.Levels), slices.Min(swaps), slices.Max(swaps), known(run.Barrier(), 1), grouped(int64(run.RoundTrips))))
	case len(run.Levels) > 1:
		facts = append(facts, fmt.Sprintf("%d levels.", len(run.Levels)))
		fallthrough
	default:
		if run.Acceptance.Proposed > 0 {
			facts = append(facts, fmt.Sprintf("Acceptance %.3f.", run.Acceptance.Value()))
		}
	}
	return append(facts, fmt.Sprintf("It stopped because %s.", run.Stop))
}

func ladderTable(run *mcmc.Run) Table {
	t := Table{Columns: []string{"level", "β", "moves accepted", "swaps with the next", "mean energy"}}
	for i, level := range run.Levels {
		var energy any = level.Energy
		if math.IsNaN(level.Energy.Value) {
			energy = "–"
		}
		t.Add(i, digits.Significant(level.Beta, 4), known(level.Moves.Value(), 2), known(level.Swaps.Value(), 2), energy)
	}
	return t
}

// verdictOutput colours only a margin, in colours that suit light and dark themes.
func verdictOutput(v mcmc.Verdict) output {
	colour := "#E69F00"
	if v.Healthy {
		colour = "#009E73"
	}
	var b strings.Builder
	fmt.Fprintf(&b, `<div class="modehop-verdict %s" style="border-left:4px solid %s;margin:0.6em 0;padding:0.2em 0.8em"><b>%s</b>`,
		plainText, colour, html.EscapeString(v.Headline))
	if len(v.Advice) > 0 {
		b.WriteString(`<ul style="margin:0.3em 0 0">`)
		for _, advice := range v.Advice {
			b.WriteString("<li>" + html.EscapeString(advice) + "</li>")
		}
		b.WriteString("</ul>")
	}
	return output{text: v.String(), html: b.String() + "</div>"}
}
