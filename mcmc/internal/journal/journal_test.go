package journal_test

import (
	"slices"
	"testing"

	"modehop/mcmc/internal/journal"
)

func TestAnswersOnlyWhatWasSaved(t *testing.T) {
	var first, second journal.Journal
	old, energy, gradient := journal.KeyOf([]float64{0, 0}, -1), journal.KeyOf([]float64{1, 2}, -1), journal.KeyOf([]float64{1, 2}, 1)
	first.Restart()
	first.Record(old, 9)
	first.Restart()
	first.Record(energy, 3)
	first.Record(gradient, 4, 5)
	if got := first.Recall(energy); got != nil {
		t.Errorf("a live run was answered %v from its own record", got)
	}
	saved := first.Entries()
	second.Load(saved)
	if a, b, c := second.Recall(energy), second.Recall(gradient), second.Recall(old); !slices.Equal(a, []float64{3}) || !slices.Equal(b, []float64{4, 5}) || c != nil {
		t.Errorf("the answers are %v, %v and %v", a, b, c)
	}
	if len(saved) != 2 || len(second.Entries()) != 2 {
		t.Errorf("after recalling, the saved run has %d entries and the journal %d, want 2", len(saved), len(second.Entries()))
	}
}
