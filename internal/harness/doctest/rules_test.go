package doctest

import (
	"fmt"
	"go/format"
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"modehop/internal/command/library"
	"modehop/internal/command/notebook"
	"modehop/internal/command/pages"
)

const (
	mostLines = 35
	// A tolerance of more standard errors than this could hardly fail.
	widestTolerance = 10
	// A measurement further than this from its reference has a wrong error or a wrong reference.
	furthestMiss = 5
)

// course returns the notebooks of the course, by file name without ".ipynb".
func course(t *testing.T) map[string]*notebook.Notebook {
	notebooks := map[string]*notebook.Notebook{}
	for _, path := range (library.Library{Dir: root(t)}).Notebooks() {
		n, err := notebook.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		notebooks[strings.TrimSuffix(filepath.Base(path), ".ipynb")] = n
	}
	if len(notebooks) == 0 {
		t.Fatal("found no notebooks")
	}
	return notebooks
}

func TestCourseKeepsItsRules(t *testing.T) {
	for name, n := range course(t) {
		t.Run(name, func(t *testing.T) {
			for _, fault := range lessonFaults(t, n) {
				t.Error(fault)
			}
		})
	}
}

func lessonFaults(t *testing.T, n *notebook.Notebook) []string {
	faults, number := exerciseFaults(n.Cells), 0
	for _, cell := range n.Cells {
		if cell.Type != "code" {
			continue
		}
		number++
		claims, err := pages.CellClaims(cell)
		if err != nil {
			t.Fatal(err)
		}
		for _, fault := range append(codeFaults(string(cell.Source)), claimFaults(claims)...) {
			faults = append(faults, fmt.Sprintf("code cell %d: %s", number, fault))
		}
	}
	return faults
}

// kernelLine matches what GoNB reads itself: %%, its other commands, and shell commands.
var kernelLine = regexp.MustCompile(`(?m)^[%!].*$`)

func codeFaults(code string) (faults []string) {
	if lines := strings.Count(strings.TrimSpace(code), "\n") + 1; lines > mostLines {
		faults = append(faults, fmt.Sprintf("it has %d lines, and may have %d", lines, mostLines))
	}
	for _, part := range kernelLine.Split(code, -1) {
		part = strings.Trim(part, "\n")
		if formatted, err := format.Source([]byte(part)); err != nil {
			faults = append(faults, "gofmt cannot read it: "+err.Error())
		} else if string(formatted) != part {
			faults = append(faults, "gofmt would write:\n"+string(formatted))
		}
	}
	return faults
}

func claimFaults(claims []pages.Claim) (faults []string) {
	for _, c := range claims {
		if c.Overruled != "" {
			faults = append(faults, fmt.Sprintf("%s says %q, but its numbers say %q", c.ID, c.Overruled, c.Verdict))
		}
		if c.StdErr == nil || c.Measured == nil {
			continue
		}
		if width := *c.Tolerance / *c.StdErr; width > widestTolerance {
			faults = append(faults, fmt.Sprintf("%s has a tolerance of %.1f standard errors", c.ID, width))
		}
		if miss := math.Abs(*c.Measured-*c.Reference) / *c.StdErr; miss > furthestMiss {
			faults = append(faults, fmt.Sprintf("%s misses its reference by %.1f standard errors", c.ID, miss))
		}
	}
	return faults
}

var numberedItem = regexp.MustCompile(`(?m)^(\d+\. |\*\*Exercise)`)

func exerciseFaults(cells []notebook.Cell) (faults []string) {
	exercises := 0
	for i, cell := range cells {
		_, section, _ := strings.Cut(string(cell.Source), "## Exercises")
		section, _, _ = strings.Cut(section, "\n## ")
		switch untagged := numberedItem.MatchString(section) || strings.HasPrefix(string(cell.Source), "**Exercise"); {
		case cell.HasTag(notebook.ExerciseTag):
			if exercises++; !startsWithSolution(cells[i+1:]) {
				faults = append(faults, fmt.Sprintf("exercise %d has no code cell tagged solution", exercises))
			}
		case untagged:
			faults = append(faults, "an exercise is not in a cell of its own, tagged exercise")
		}
	}
	if exercises == 0 {
		faults = append(faults, "it has no exercises")
	}
	return faults
}

func startsWithSolution(cells []notebook.Cell) bool {
	for _, cell := range cells {
		if !cell.HasTag(notebook.SolutionTag) {
			break
		}
		if cell.Type == "code" && strings.TrimSpace(string(cell.Source)) != "" {
			return true
		}
	}
	return false
}

func TestBrokenRulesAreNoticed(t *testing.T) {
	claim := func(fields string) func(*notebook.Notebook) {
		return func(n *notebook.Notebook) {
			list := `[{"id": "c", "reference": 0, "stderr": 1, ` + fields + `}]`
			n.Cells[0].Outputs = []notebook.Output{{Data: notebook.Bundle{"application/vnd.modehop.claims+json": []byte(list)}}}
		}
	}
	for want, change := range map[string]func(*notebook.Notebook){
		"":                     claim(`"measured": 4, "tolerance": 4.5`),
		"36 lines":             func(n *notebook.Notebook) { n.Cells[0].Source += notebook.Text(strings.Repeat("\na++", 32)) },
		"gofmt would write":    func(n *notebook.Notebook) { n.Cells[0].Source += "\na=2" },
		"tolerance of 11.0":    claim(`"measured": 0, "tolerance": 11`),
		"reference by 6.0":     claim(`"measured": -6, "tolerance": 9`),
		"but its numbers say":  claim(`"measured": 0, "tolerance": 4, "overruled": "reproduced"`),
		"no code cell tagged":  func(n *notebook.Notebook) { n.Cells[2].Type = "markdown" },
		"in a cell of its own": func(n *notebook.Notebook) { n.Cells[1].Metadata = nil },
		"has no exercises":     func(n *notebook.Notebook) { n.Cells = n.Cells[:1] },
	} {
		n := notebook.New("var a = 1\n\n%%\nprintln(a)", "**Exercise 1.** Why?", "%%\nprintln(2)")
		n.Cells[1].Type, n.Cells[1].Metadata = "markdown", []byte(`{"tags": ["exercise"]}`)
		n.Cells[2].Metadata = []byte(`{"tags": ["solution"]}`)
		change(n)
		if got := strings.Join(lessonFaults(t, n), "; "); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
