package modetable_test

import (
	"fmt"
	"strings"
	"testing"

	"modehop/internal/modetable"
	"modehop/mcmc/diag"
	"modehop/mcmc/evidence"
)

func TestManyModesAndVariablesAreCutShortAndSaidToBe(t *testing.T) {
	list := make([]modetable.Mode, 40)
	for k := range list {
		list[k] = modetable.Mode{Weight: evidence.Estimate{Value: 0.025, StdErr: 0.001}, Original: k - k%2, Draws: 100}
		for j := range 20 {
			list[k].Variables = append(list[k].Variables, modetable.Variable{Name: fmt.Sprint("x", j), Summary: diag.Summary{SD: 0.001}})
		}
		list[k].Variables[17].Median = 2459000.5 + float64(k)
	}
	table := modetable.New(list)
	if len(table.Rows) != modetable.Listed || table.Columns[6] != "x17" || table.Rows[1][6] != "2459001.5000 (0.0010)" {
		t.Errorf("got %q and %q", table.Columns, table.Rows)
	}
	for _, want := range []string{"5 of 20", "not listed is 0.75", "leaves 20"} {
		if !strings.Contains(table.Note, want) {
			t.Errorf("the note %q lacks %q", table.Note, want)
		}
	}
}

func TestModesWithoutDrawsShowTheirPeaks(t *testing.T) {
	variables := []modetable.Variable{{Name: "x"}}
	table := modetable.New([]modetable.Mode{
		{Variables: variables, Peak: []float64{-2.125}},
		{Variables: variables, Peak: []float64{3.375}, Original: 1},
	})
	if table.Rows[0][2] != "-2.125" || table.Rows[1][2] != "3.375" || !strings.Contains(table.Note, "peak") {
		t.Errorf("got %q and %q", table.Rows, table.Note)
	}
}
