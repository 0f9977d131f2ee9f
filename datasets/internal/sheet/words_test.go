package sheet

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheQuickPathStoresWhatSplitFinds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const rare = " \t\"!#\x01\x0c\x0e\x7f\x80\xac\xff"
	quick := 0
	for range 20_000 {
		separator := ",;\t|"[rng.IntN(4)]
		line := make([]byte, 1+rng.IntN(40))
		for i := range line {
			if line[i] = ("0123456789+-.~" + string(separator) + string(separator))[rng.IntN(16)]; rng.IntN(40) == 0 {
				line[i] = rare[rng.IntN(len(rare))]
			}
		}
		want, closed := Split(nil, string(line), rune(separator))
		if !closed {
			continue
		}
		var g Grid
		g.Reserve(line, 1)
		if g.AddPlain(1, View(line), separator) {
			quick++
		} else if err := g.Add(1, want, false); err != nil {
			t.Fatal(err)
		}
		got := make([]string, g.Width(g.Rows[0]))
		for j := range got {
			got[j] = g.Cell(g.Rows[0], j)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
	if quick < 10_000 {
		t.Errorf("only %d lines took the quick path", quick)
	}
}
