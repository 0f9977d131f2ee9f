package doctest

import (
	"go/scanner"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"modehop/internal/command/notebook"
	"modehop/internal/command/pages"
)

// Each file in testdata/claims lists the claims that the notebook of its name must go on making.
func TestCourseMakesItsClaims(t *testing.T) {
	lists, _ := filepath.Glob("testdata/claims/*.txt") // the pattern is valid
	if len(lists) == 0 {
		t.Fatal("testdata/claims lists no claims")
	}
	for _, list := range lists {
		ids, err := os.ReadFile(list)
		if err != nil {
			t.Fatal(err)
		}
		name := strings.TrimSuffix(filepath.Base(list), ".txt")
		n, err := notebook.Read(filepath.Join(root(t), "notebooks", name+".ipynb"))
		if err != nil {
			t.Error(err)
			continue
		}
		for id := range strings.FieldsSeq(string(ids)) {
			if fault := claimFault(t, n, id); fault != "" {
				t.Errorf("%s no longer claims %s: %s", name, id, fault)
			}
		}
	}
}

func TestDroppedClaimsAreNoticed(t *testing.T) {
	const id, made = "paper.topic.rate_10", `nb.Check(nb.Claim{ID: "paper.topic.rate_10"})`
	const holds = `[{"id": "paper.topic.rate_10", "holds": true}]`
	for _, c := range []struct{ code, stored, want string }{
		{made, holds, ""},
		{`nb.Check(claim("paper.topic." + "rate_10"))`, holds, ""},
		{`nb.Check(claim(fmt.Sprint("paper.topic.rate_", d)))`, holds, ""},
		{`nb.Check(claim(fmt.Sprintf("paper.topic.rate_%d", d)))`, holds, ""},
		{made, `[{"id": "paper.topic.rate_100", "holds": true}]`, "outputs lack it"},
		{made, `[{"id": "paper.topic.rate_10", "holds": false}]`, "does not hold"},
		{"// " + made, holds, "does not call nb.Check"},
		{`nb.Check(claim("paper.topic.rate_1")) // "paper.topic.rate_10"`, holds, "does not name it"},
		{`nb.Check(claim("paper.topic." + "other"))`, holds, "does not name it"},
	} {
		n := notebook.New(c.code)
		n.Cells[0].Outputs = []notebook.Output{{Data: notebook.Bundle{"application/vnd.modehop.claims+json": []byte(c.stored)}}}
		if got := claimFault(t, n, id); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s with the output %s: got %q, want %q", c.code, c.stored, got, c.want)
		}
	}
}

// claimFault says why a notebook does not make a claim, or "" if it does. It
// reads the code too, because outputs outlive an edit to their cell.
func claimFault(t *testing.T, n *notebook.Notebook, id string) string {
	var literals []string
	for _, cell := range n.Cells {
		if cell.Type != "code" {
			continue
		}
		own, checks := scanCell(string(cell.Source))
		literals = append(literals, own...)
		claims, err := pages.CellClaims(cell)
		if err != nil {
			t.Fatal(err)
		}
		switch i := slices.IndexFunc(claims, func(c pages.Claim) bool { return c.ID == id }); {
		case i < 0:
			continue
		case !claims[i].Holds:
			return "it does not hold"
		case !checks:
			return "its cell does not call nb.Check"
		case !spells(literals, id):
			return "the code does not name it"
		}
		return ""
	}
	return "the stored outputs lack it; restore it, and run modehop report --save"
}

// scanCell returns a cell's strings, and whether it calls nb.Check. It ignores comments.
func scanCell(code string) (literals []string, checks bool) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), nil, 0)
	var names []string
	for _, kind, text := s.Scan(); kind != token.EOF; _, kind, text = s.Scan() {
		if kind == token.IDENT {
			names = append(names, text)
		} else if value, err := strconv.Unquote(text); kind == token.STRING && err == nil {
			literals = append(literals, value)
		}
	}
	return literals, strings.Contains(strings.Join(names, ".")+".", "nb.Check.")
}

var partOfID = regexp.MustCompile(`^([\w.]|%d)+$`)

// spells reports whether id is one of the literals, or starts with one that does
// not end in a digit and goes on with others and with numbers.
func spells(literals []string, id string) bool {
	paper, _, _ := strings.Cut(id, ".")
	var starts []string
	parts := []string{`\d+`}
	for _, literal := range literals {
		if !partOfID.MatchString(literal) {
			continue
		}
		pattern := strings.ReplaceAll(regexp.QuoteMeta(literal), "%d", `\d+`)
		if parts = append(parts, pattern); strings.HasPrefix(literal, paper+".") {
			starts = append(starts, pattern)
		}
	}
	return slices.ContainsFunc(starts, func(pattern string) bool {
		if last := pattern[len(pattern)-1]; last < '0' || last > '9' {
			pattern += "(" + strings.Join(parts, "|") + ")*"
		}
		return regexp.MustCompile("^" + pattern + "$").MatchString(id)
	})
}
