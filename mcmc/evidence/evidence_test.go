package evidence_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/evidence"
)

var ladder = []float64{1, 0.6, 0.35, 0.2, 0.1, 0.04, 0}

// The model is π = N(0, 1) and h = offset + 10x², so p_β is N(0, 1/(1+20β)).
func exactLogZ(offset float64) float64 { return -offset - math.Log(21)/2 }

// energies are exact at each level, but autocorrelated by memory, and share
// their noise between levels as the replicas of a real run do.
func energies(r *rand.Rand, n int, memory, offset float64) [][]float64 {
	all := make([][]float64, len(ladder))
	shared := r.NormFloat64()
	for range n {
		shared = memory*shared + math.Sqrt(1-memory*memory)*r.NormFloat64()
		for level, beta := range ladder {
			x := (0.8*shared + 0.6*r.NormFloat64()) / math.Sqrt(1+20*beta)
			all[level] = append(all[level], offset+10*x*x)
		}
	}
	return all
}

func TestErrorsRespectBothCorrelations(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	var rows [][]float64
	for range 200 {
		z, err := evidence.FromEnergies(ladder, energies(r, 4000, 0.8, 0))
		if err != nil {
			t.Fatal(err)
		}
		var row []float64
		for _, e := range []evidence.Estimate{z.SteppingStone, z.Bridge} {
			score := (e.Value - exactLogZ(0)) / e.StdErr
			row = append(row, score, score*score-1)
		}
		rows = append(rows, row)
	}
	if err := stattest.Zero(rows); err != nil {
		t.Error(err)
	}
}

func TestHugeEnergiesAndDiscretisation(t *testing.T) {
	const offset = 1e7
	z, err := evidence.FromEnergies(ladder, energies(rand.New(rand.NewPCG(stattest.Seed(), 1)), 200_000, 0, offset))
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(stattest.Near("stones", z.SteppingStone, exactLogZ(offset)), stattest.Near("bridge", z.Bridge, exactLogZ(offset))); err != nil {
		t.Error(err)
	}
	// The corrected trapezium rule on the exact mean 10/(1+20β) and variance 200/(1+20β)².
	rule, correction := -offset, 0.0
	for i := range len(ladder) - 1 {
		step, cold, hot := ladder[i]-ladder[i+1], 10/(1+20*ladder[i]), 10/(1+20*ladder[i+1])
		rule -= step * (cold + hot) / 2
		correction += step * step / 12 * 2 * (hot*hot - cold*cold)
	}
	if err := stattest.Near("thermodynamic", z.Thermodynamic, rule+correction); err != nil {
		t.Error(err)
	}
	if bias := math.Abs(rule + correction - exactLogZ(offset)); z.Discretisation < bias || z.Discretisation > 2*correction {
		t.Errorf("the discretisation error is given as %v, for a bias of %v and a correction of %v", z.Discretisation, bias, correction)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	if _, err := evidence.FromEnergies([]float64{1, 0.5}, [][]float64{{1}, {1}}); !errors.Is(err, evidence.ErrNoReference) {
		t.Errorf("a ladder that stops short of 0 gave %v", err)
	}
	for _, bad := range [][][]float64{{{1}}, {{1}, {1, 2}}, {{math.NaN()}, {1}}, {{math.Inf(1)}, {1}}, {{1}, {math.Inf(1)}}, {{}, {}}} {
		if z, err := evidence.FromEnergies([]float64{1, 0}, bad); err == nil {
			t.Errorf("%v gave %v", bad, z)
		}
	}
}

func ExampleEstimate_String() {
	fmt.Println(evidence.Estimate{Value: 235.85594, StdErr: 0.0132})
	// Output: 235.856 ± 0.013
}
