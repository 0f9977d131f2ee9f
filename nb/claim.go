package nb

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/janpfeifer/gonb/gonbui/protocol"

	"modehop/internal/digits"
	"modehop/mcmc"
)

// claimsType marks the copy of the claims from which a report builds its scorecard.
const claimsType = "application/vnd.modehop.claims+json"

// A Claim sets a measurement beside a paper's figure. It holds if Measured is
// within Tolerance of Reference.
type Claim struct {
	ID        string    // names the claim in the scorecard, such as "neal.mixture.tt_accept"
	What      string    // the quantity, in a few words
	Paper     Published // default: the paper gives no figure, and the verdict is "new"
	Reference float64   // the right value: exact, or from an independent implementation
	Tolerance float64   // about four standard deviations of Measured; default 0, for equality
	Measured  any       // an mcmc.Estimate, or a number if it has no Monte Carlo error
	Note      string    // explains a difference from the paper; default none
}

// Check shows the claims as a table, and passes them to the scorecard of a
// report. If any does not hold, it then ends the cell with an error.
func Check(claims ...Claim) {
	findings := Must(judge(claims))
	o := Must(claimsTable(findings).output())
	o.more = map[protocol.MIMEType]any{claimsType: string(Must(json.Marshal(findings)))}
	o.send()
	var failures []error
	for _, f := range findings {
		if !f.Holds {
			failures = append(failures, fmt.Errorf("claim %s does not hold: measured %s, which is not within %g of %g",
				f.ID, f.measuredText(), f.Tolerance, f.Reference))
		}
	}
	if len(failures) > 0 {
		fail(errors.Join(failures...))
	}
}

// A finding is a judged claim, as the scorecard reads it.
type finding struct {
	ID        string   `json:"id"`
	What      string   `json:"what"`
	Published *float64 `json:"published"`
	Reference float64  `json:"reference"`
	Tolerance float64  `json:"tolerance"`
	Measured  *float64 `json:"measured"` // null if not finite, which JSON cannot say
	StdErr    *float64 `json:"stderr"`
	Verdict   string   `json:"verdict"`
	Holds     bool     `json:"holds"`
	Note      string   `json:"note"`
	Overruled string   `json:"overruled,omitempty"` // the verdict that the claim asked for, if the numbers gave another

	estimate mcmc.Estimate
}

func judge(claims []Claim) ([]finding, error) {
	if len(claims) == 0 {
		return nil, errors.New("nb.Check was given no claims")
	}
	findings := make([]finding, len(claims))
	seen := map[string]bool{}
	for i, c := range claims {
		if c.ID == "" || seen[c.ID] {
			return nil, fmt.Errorf("claim %d has the ID %q: give each claim an ID of its own", i+1, c.ID)
		}
		seen[c.ID] = true
		var err error
		if findings[i], err = c.judge(); err != nil {
			return nil, fmt.Errorf("claim %s: %w", c.ID, err)
		}
	}
	return findings, nil
}

func (c Claim) judge() (finding, error) {
	e, ok := c.Measured.(mcmc.Estimate)
	if !ok {
		e.Value, ok = asNumber(c.Measured)
	}
	switch {
	case !ok:
		return finding{}, fmt.Errorf("set Measured to an mcmc.Estimate or a number, not %T", c.Measured)
	case !finite(c.Reference) || !finite(c.Paper.value):
		return finding{}, errors.New("its Reference and the paper's figure must be finite")
	case !c.Paper.validPrecision():
		return finding{}, errors.New("the StdErr and RoundedTo of the paper's figure must be finite, and 0 or more")
	case !finite(c.Tolerance) || c.Tolerance < 0:
		return finding{}, fmt.Errorf("its Tolerance is %g: it must be finite, and 0 or more", c.Tolerance)
	}
	f := finding{
		ID: c.ID, What: c.What, Reference: c.Reference, Tolerance: c.Tolerance, Note: c.Note,
		Verdict: "new", Holds: math.Abs(e.Value-c.Reference) <= c.Tolerance, estimate: e,
	}
	if c.Paper.given {
		f.Published, f.Verdict = &c.Paper.value, c.Paper.verdict(c.Reference, c.Tolerance, e)
	}
	switch expected := c.Paper.expected; {
	case !f.Holds:
		f.Verdict = "failed" // a wrong measurement says nothing of the paper
	case expected != "" && expected != f.Verdict:
		f.Overruled = expected
		f.Note = strings.TrimSpace(fmt.Sprintf("The claim says %q, which its numbers do not bear out. %s", expected, f.Note))
	}
	if finite(e.Value) {
		f.Measured = &e.Value
	}
	if finite(e.StdErr) && e.StdErr > 0 {
		f.StdErr = &e.StdErr
	}
	return f, nil
}

// digits returns how many significant digits of x show a tenth of the tolerance.
func (f finding) digits(x float64) int {
	if f.Tolerance == 0 || !finite(x) {
		return 12
	}
	return min(max(digits.Exponent(x, 12)-digits.Exponent(f.Tolerance, 2)+2, 3), 12)
}

func (f finding) measuredText() string {
	if f.estimate.StdErr == 0 {
		return digits.Significant(f.estimate.Value, f.digits(f.estimate.Value))
	}
	return formatEstimate(f.estimate)
}

func claimsTable(findings []finding) Table {
	t := Table{Columns: []string{"claim", "quantity", "paper", "ours", "reference", "tolerance", "verdict"}}
	var notes []string
	for _, f := range findings {
		published, verdict := "–", "✓ "+f.Verdict
		if f.Published != nil {
			published = digits.Significant(*f.Published, 10)
		}
		if !f.Holds {
			verdict = "✗ FAILED"
		}
		if f.Note != "" {
			notes = append(notes, fmt.Sprintf("[%d] %s", len(notes)+1, f.Note))
			verdict += fmt.Sprintf(" [%d]", len(notes))
		}
		reference := digits.Significant(f.Reference, f.digits(f.Reference)+1)
		t.Add(f.ID, f.What, published, f.measuredText(), reference, digits.Significant(f.Tolerance, 3), verdict)
	}
	t.Note = strings.Join(notes, "\n")
	return t
}
