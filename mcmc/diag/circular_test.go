package diag_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"modehop/mcmc/diag"
)

func TestCircularSummaryJoinsAModeAcrossTheSeam(t *testing.T) {
	const repeats, centre, sd = 300, 359.0, 40.0
	r, squares := rand.New(rand.NewPCG(1, 1)), 0.0
	for range repeats {
		x := make([]float64, 1000)
		for i := range x {
			x[i] = math.Mod(centre+sd*r.NormFloat64()+360, 360)
		}
		s, err := diag.SummariseCircular(0, 360, x)
		if err != nil || s.Mean < 0 || s.Mean >= 360 || math.Abs(s.SD/sd-1) > 0.12 || math.Abs((s.Upper-s.Lower)/sd-3.92) > 0.6 || s.RHat > 1.03 {
			t.Fatalf("the summary is %+v, with error %v", s, err)
		}
		squares += math.Pow(math.Remainder(s.Mean-centre, 360)/s.MCSE, 2) / repeats
	}
	if math.Abs(squares-1) > 5*math.Sqrt(2.0/repeats) {
		t.Errorf("the mean's squared error is %v times its MCSE's square", squares)
	}
}

func TestCircularSummaryOfNoDirectionOrOfOne(t *testing.T) {
	x := make([]float64, 1000)
	for i, k := range rand.New(rand.NewPCG(1, 1)).Perm(len(x)) {
		x[i] = float64(k) / 1000
	}
	if s, err := diag.SummariseCircular(0, 1, x); err != nil || s.MCSE != 1/math.Sqrt(12) {
		t.Errorf("uniform draws have an MCSE of %v, with error %v", s.MCSE, err)
	}
	if s, err := diag.SummariseCircular(0, 1, []float64{0.25, 0.25, 0.25, 0.25}); !errors.Is(err, diag.ErrConstant) || s.Mean != 0.25 {
		t.Errorf("constant draws have the mean %v, with error %v", s.Mean, err)
	}
	if got := diag.Unwrap([]float64{23, 1, 2}, 0, 24); got[0] != -1 || got[1] != 1 {
		t.Errorf("hours unwrap to %v", got)
	}
}
