package pool_test

import (
	"sync"
	"testing"

	"modehop/mcmc/internal/pool"
)

func TestEachItemRunsOnce(t *testing.T) {
	for _, workers := range []int{1, 2, 7} {
		p := pool.New(workers)
		for loop := range 3000 {
			runs := make([]int, loop%23)
			p.Each(len(runs), func(i int) { runs[i]++ })
			for i, count := range runs {
				if count != 1 {
					t.Fatalf("%d workers ran item %d of %d %d times", workers, i, len(runs), count)
				}
			}
		}
		p.Close()
	}
}

// Each item waits for all the others, so this ends only if they run at once.
func TestSlowItemsRunTogether(t *testing.T) {
	p := pool.New(3)
	defer p.Close()
	var begun sync.WaitGroup
	begun.Add(3)
	ended := make([]bool, 3)
	p.Each(3, func(i int) {
		begun.Done()
		begun.Wait()
		ended[i] = true
	})
	if !ended[0] || !ended[1] || !ended[2] {
		t.Errorf("Each returned with %v", ended)
	}
}
