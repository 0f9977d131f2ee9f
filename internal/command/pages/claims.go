package pages

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"modehop/internal/command/notebook"
)

// claimsType is the form in which package nb sends a cell's claims.
const claimsType = "application/vnd.modehop.claims+json"

// A Claim is an entry of scorecard.json. A number that is absent or not
// finite is null.
type Claim struct {
	ID        string   `json:"id"`
	Notebook  string   `json:"notebook"`
	What      string   `json:"what"`
	Published *float64 `json:"published"`
	Reference *float64 `json:"reference"`
	Tolerance *float64 `json:"tolerance"`
	Measured  *float64 `json:"measured"`
	StdErr    *float64 `json:"stderr"`
	Verdict   string   `json:"verdict"`
	Holds     bool     `json:"holds"`
	Note      string   `json:"note"`
	Overruled string   `json:"overruled,omitempty"` // the verdict that the claim named, if its numbers gave another
}

// Claims returns the claims of every chapter, in order.
func (s *Site) Claims() ([]Claim, error) {
	all := []Claim{}
	for _, c := range s.chapters {
		claims, err := c.claims()
		if err != nil {
			return nil, err
		}
		all = append(all, claims...)
	}
	return all, nil
}

func (c *Chapter) claims() ([]Claim, error) {
	var all []Claim
	for _, cell := range c.Notebook.Cells {
		claims, err := CellClaims(cell)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.Path, err)
		}
		for _, claim := range claims {
			claim.Notebook = c.Name
			all = append(all, claim)
		}
	}
	return all, nil
}

// CellClaims returns the claims in a cell's outputs.
func CellClaims(cell notebook.Cell) ([]Claim, error) {
	var all []Claim
	for _, o := range cell.Outputs {
		list, present := o.Data[claimsType]
		if !present {
			continue
		}
		if text := o.Data.Text(claimsType); text != "" {
			list = []byte(text) // GoNB may carry the list as a string
		}
		var claims []Claim
		if err := json.Unmarshal(list, &claims); err != nil {
			return nil, fmt.Errorf("cannot read a cell's claims: %w", err)
		}
		all = append(all, claims...)
	}
	return all, nil
}

// PaperText returns the paper's figure as the scorecard shows it.
func (c Claim) PaperText() string { return figure(c.Published, 7) }

// ReferenceText returns the reference value.
func (c Claim) ReferenceText() string { return c.resolved(c.Reference) }

// ToleranceText returns the tolerance.
func (c Claim) ToleranceText() string { return figure(c.Tolerance, 2) }

// resolved rounds x to a hundredth of the tolerance or so.
func (c Claim) resolved(x *float64) string {
	if x == nil || *x == 0 || c.Tolerance == nil || *c.Tolerance == 0 {
		return figure(x, 7)
	}
	digits := math.Floor(math.Log10(math.Abs(*x))) - math.Floor(math.Log10(*c.Tolerance)) + 3
	return figure(x, int(min(max(digits, 2), 12)))
}

// MeasuredText returns our figure, to the second digit of its standard error.
func (c Claim) MeasuredText() string {
	if c.Measured == nil || c.StdErr == nil || *c.StdErr <= 0 {
		return c.resolved(c.Measured)
	}
	decimals := 1 - int(math.Floor(math.Log10(*c.StdErr)))
	if decimals > 7 || math.Abs(*c.Measured) >= 1e9 {
		return figure(c.Measured, 5) + " ± " + figure(c.StdErr, 2)
	}
	return withMinus(fmt.Sprintf("%.*f ± %.[1]*[3]f", max(decimals, 0), *c.Measured, *c.StdErr))
}

// figure rounds x to so many significant digits, but never within its whole part.
func figure(x *float64, digits int) string {
	switch {
	case x == nil:
		return "–"
	case math.Abs(*x) >= math.Pow10(digits)-1 && math.Abs(*x) < 1e9:
		return withMinus(strconv.FormatFloat(*x, 'f', 0, 64))
	}
	return withMinus(strconv.FormatFloat(*x, 'g', digits, 64))
}

func withMinus(number string) string { return strings.ReplaceAll(number, "-", "−") }
