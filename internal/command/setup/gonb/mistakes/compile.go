package mistakes

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// mostFaults is how many of the compiler's complaints are shown. Later ones tend to follow from the first.
const mostFaults = 3

var compileRemedies = []remedy{
	when(`declared and not used: (\S+)`, "Go allows no unused variable: use $1, remove it, or name it _."),
	when(`(?:no required module provides|cannot find module providing) package ([^\s;:]+)|package (\S+) is not in std`,
		"Check the spelling of $1$2. The library's packages start with modehop/, and a new module needs the network once."),
	when(`undefined: (\w+)\.(\w+)`, "Package $1 has no $2. Type $1. and press Tab to see what it has."),
	when(`undefined: (mcmc|nb|plotting|datasets)$`, `Import it above %%: import "modehop/$1"`),
	when(`undefined: (prior|model|mixture|diag|ladder|targets|evidence)$`, `If you mean the package, import "modehop/mcmc/$1". `+declare),
	when(`undefined: distuv$`, `Import it above %%: import "gonum.org/v1/gonum/stat/distuv"`),
	when(`undefined: (\w+)`, "Check the spelling of $1, and run the cell that declares or imports it. "+declare),
	when(`(\w+)\.(\w+) undefined \(type func\(\)`, "$1 is a function, as every kept result is. Call it first: $1().$2"),
	when(`(?:cannot use|cannot index|cannot range over|invalid argument:) (\w+) \((?:variable|value) of type func\(\)`,
		"$1 is a function, as every kept result is. Call it to get its value: $1()"),
	when(`assignment mismatch: 1 variable but .* returns 2 values|multiple-value .* in single-value context`,
		"If the second value is an error, wrap the call in nb.Must(…), or take both: value, err := …"),
	when(`mismatched types (?:int and float64|float64 and int)|type int\) as float64|type float64\) as int`,
		"Go does not mix integers and floats: convert one, as in float64(n) or int(x)."),
	when(`operator \^ not defined|invalid operation: cannot indirect .*(?:constant|float64)`, "Write a power as x*x or math.Pow(x, y)."),
	when(`no new variables on left side of :=`, "Use = to change a variable that exists."),
	when(`missing ',' before newline|possibly missing comma`, "In a list that spans lines, every line ends with a comma, the last too."),
	when(`expected '[})\]]', found 'EOF'|expected '[})\]]', found '[})\]]'`, "A bracket is not closed, on this line or above it."),
	when(`missing return`, "End the function with a return statement."),
	when(`is not used$`, "A cell does not print its last value: pass it to nb.Show(…) or fmt.Println(…)."),
	when(`initialization cycle`, "A declaration cannot use its own name, even to replace an earlier one: choose a new name."),
}

const declare = "A variable made below %% lasts for one cell: declare it with var above %% to keep it."

var (
	misplacedDeclaration = regexp.MustCompile(`^(import\b|func\s+\w+\s*[(\[]|func\s*\([^)]*\)\s*\w+\()`)
	moreErrors           = regexp.MustCompile(` \(and \d+ more errors?\)$`)
)

// Compile explains the output of a parser or a compiler that has failed.
func (p Program) Compile(output string) error {
	type fault struct {
		at      place
		message string
	}
	var faults []fault
	for line := range strings.Lines(output) {
		line = strings.TrimRight(line, "\n")
		switch span := p.position.FindStringIndex(line); {
		case strings.TrimSpace(line) == "" || strings.HasPrefix(line, "# ") || strings.HasPrefix(line, "exit status "):
		case span != nil && span[0] == 0:
			message := moreErrors.ReplaceAllString(strings.TrimPrefix(line[span[1]:], ": "), "")
			faults = append(faults, fault{p.place(line), p.inCells(message)})
		case len(faults) > 0 && strings.HasPrefix(line, "\t"):
			faults[len(faults)-1].message += "\n" + p.inCells(line)
		default:
			faults = append(faults, fault{message: p.inCells(line)})
		}
	}
	if len(faults) == 0 {
		return describe(place{}, "the cell could not be compiled: "+strings.TrimSpace(output), "")
	}
	var m Mistake
	for _, f := range faults[:min(len(faults), mostFaults)] {
		advice := compileAdvice(f.at, f.message)
		if slices.Contains(m, advice) {
			advice = ""
		}
		m = append(m, describe(f.at, f.message, advice)...)
	}
	if len(faults) > mostFaults {
		m = append(m, fmt.Sprintf("And %d more.", len(faults)-mostFaults))
	}
	return m
}

func compileAdvice(at place, message string) string {
	belowMark := at.line > 0 && slices.ContainsFunc(cells[at.cell][:at.line-1], func(line string) bool { return strings.HasPrefix(line, "%%") })
	switch advice := advise(compileRemedies, message); {
	case strings.HasPrefix(message, "expected declaration") && at.source != "}" && !belowMark:
		return "Statements go below a line that holds only %%. Above it go declarations: import, var, const, type and func."
	case strings.HasPrefix(message, "expected declaration"):
		return "There is one } too many, on this line or above it."
	case belowMark && strings.HasPrefix(message, "expected") && misplacedDeclaration.MatchString(at.source):
		return "Imports and functions are declarations: move this above the line with %%."
	case advice == "" && at.line > 0 && at.cell != current:
		return "That earlier cell no longer fits this one. Change either, or forget a declaration with %rm NAME."
	default:
		return advice
	}
}
