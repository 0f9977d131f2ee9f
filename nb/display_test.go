package nb

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"modehop/mcmc"
)

func TestEstimatesAreRoundedToTheirError(t *testing.T) {
	for want, e := range map[string][2]float64{
		"242.41 ± 0.30": {242.4123, 0.3},
		"0.23381":       {0.2338104, 0},
		"1.5 ± ?":       {1.5, math.NaN()},
		"1.5 ± ∞":       {1.5, math.Inf(1)},
		"-∞":            {math.Inf(-1), 1},
		"3":             {3, 1e-17},
	} {
		if got := formatEstimate(mcmc.Estimate{Value: e[0], StdErr: e[1]}); got != want {
			t.Errorf("%v is shown as %q, want %q", e, got, want)
		}
	}
}

func TestColumnsLineUpWithoutLosingSmallNumbers(t *testing.T) {
	for _, c := range []struct {
		cells []any
		want  []string
	}{
		{[]any{1.0, 0.5, 0.125}, []string{"1.000", "0.500", "0.125"}},
		{[]any{181.347, 3.8512, math.NaN(), nil}, []string{"181.35", "3.85", "NaN", ""}},
		{[]any{20.0, 60.0, 7}, []string{"20", "60", "7"}},
		{[]any{123456.7, 1.23456e-7, 0.0}, []string{"123457", "1.235e-07", "0"}},
	} {
		if got, numeric := formatColumn(c.cells); !slices.Equal(got, c.want) || !numeric {
			t.Errorf("%v is shown as %q, want %q", c.cells, got, c.want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const hostile = "</script><b>$x$ & y"
	table, err := Table{Title: hostile, Columns: []string{hostile}, Rows: [][]any{{hostile}}, Note: hostile}.output()
	if err != nil {
		t.Fatal(err)
	}
	markup := table.html + paragraph(hostile).html
	if strings.Count(markup, "&lt;/script&gt;&lt;b&gt;$x$ &amp; y") != 5 || strings.Count(markup, "mathjax_ignore") != 2 {
		t.Errorf("not escaped: %s", markup)
	}
}

func TestLongTableSaysWhatItLeavesOut(t *testing.T) {
	text := Table{Rows: slices.Repeat([][]any{{1}}, 501)}.String()
	if strings.Count(text, "\n") != 500 || !strings.HasSuffix(text, "The first 500 rows of 501.") {
		t.Errorf("it ends %q", text[len(text)-40:])
	}
}

func TestScorecardEntries(t *testing.T) {
	findings, err := judge([]Claim{
		{ID: "zero", What: "w", Paper: Reproduced(0), Tolerance: 0.5, Measured: mcmc.Estimate{Value: -0.5, StdErr: 0.1}},
		{ID: "none", Reference: 9, Measured: 9, Note: "n"},
		{ID: "nan", Paper: Corrected(1), Tolerance: 1, Measured: math.NaN()},
		{ID: "low", Paper: Approximate(1), Reference: 1, Tolerance: 0.1, Measured: 0.8},
	})
	got, _ := json.Marshal(findings)
	want := `[{"id":"zero","what":"w","published":0,"reference":0,"tolerance":0.5,"measured":-0.5,"stderr":0.1,"verdict":"reproduced","holds":true,"note":""},` +
		`{"id":"none","what":"","published":null,"reference":9,"tolerance":0,"measured":9,"stderr":null,"verdict":"new","holds":true,"note":"n"},` +
		`{"id":"nan","what":"","published":1,"reference":0,"tolerance":1,"measured":null,"stderr":null,"verdict":"failed","holds":false,"note":""},` +
		`{"id":"low","what":"","published":1,"reference":1,"tolerance":0.1,"measured":0.8,"stderr":null,"verdict":"failed","holds":false,"note":""}]`
	if err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestClaimsThatCannotFailAreRefused(t *testing.T) {
	for want, claims := range map[string][]Claim{
		"no claims":     nil,
		"ID of its own": {{ID: "a", Measured: 0}, {ID: "a", Measured: 0}},
		"set Measured":  {{ID: "a"}},
		"its Tolerance": {{ID: "a", Tolerance: math.Inf(1), Measured: 0}},
		"its Reference": {{ID: "a", Reference: math.NaN(), Measured: 0}},
	} {
		if _, err := judge(claims); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestCaptionGivesTimeLeft(t *testing.T) {
	start := time.Now()
	b := progressBar{names: []string{"outer", "run"}, began: start}
	if got := b.caption(start.Add(3 * time.Second)); got != "run · 3 s so far" {
		t.Errorf("got %q", got)
	}
	// A resumed task: only what was done since it began tells its speed.
	b.task = task{name: "sampling", began: start, offset: 0.25, done: 0.5}
	if got := b.caption(start.Add(2 * time.Minute)); got != "run · sampling · 50% · about 4 min left" {
		t.Errorf("got %q", got)
	}
}
