package hdi

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/diag"
)

const draws = 4000

func sorted(draw func() float64) []float64 {
	x := make([]float64, draws)
	for i := range x {
		x[i] = draw()
	}
	slices.Sort(x)
	return x
}

func TestOneModeGivesOnePiece(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 1))
	last := 0.0
	for name, c := range map[string]struct {
		draw func() float64
		ess  float64
	}{
		"normal":      {r.NormFloat64, draws},
		"uniform":     {r.Float64, draws},
		"exponential": {r.ExpFloat64, draws},
		"Cauchy":      {func() float64 { return math.Tan(math.Pi * r.Float64()) }, draws},
		"Julian date": {func() float64 { return 2459000 + 1e-5*r.NormFloat64() }, draws},
		"repeating": {func() float64 {
			if r.Float64() < 0.4 {
				last = r.NormFloat64()
			}
			return last
		}, draws / 4},
	} {
		for _, mass := range []float64{0.5, 0.9, 0.95, 0.99} {
			x := sorted(c.draw)
			lo, hi := diag.HDI(x, mass)
			if got := Continuous(x, c.ess, mass); len(got) != 1 || got[0].Lower != lo || got[0].Upper != hi {
				t.Errorf("%s at %v: got %v, want the one interval from %v to %v", name, mass, got, lo, hi)
			}
		}
	}
}

func TestRandomMixturesGiveTheExactRegion(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 2))
	for range 30 {
		// The modes are far apart, and their widths differ by up to a hundred times.
		modes := make([]distuv.Normal, 2+r.IntN(3))
		for k := range modes {
			modes[k] = distuv.Normal{Mu: 20 * float64(k), Sigma: math.Pow(100, -r.Float64())}
		}
		weight := 1 / float64(len(modes))
		massAbove := func(mode distuv.Normal, level float64) float64 {
			return weight * math.Erf(math.Sqrt(max(math.Log(weight*mode.Prob(mode.Mu)/level), 0)))
		}
		level := 100.0
		for total := 0.0; total < 0.95; {
			total, level = 0, level*0.999
			for _, mode := range modes {
				total += massAbove(mode, level)
			}
		}
		x := sorted(func() float64 { mode := modes[r.IntN(len(modes))]; return mode.Mu + mode.Sigma*r.NormFloat64() })
		pieces, total := Continuous(x, draws, 0.95), 0.0
		if len(pieces) != len(modes) {
			t.Fatalf("%v gave %v", modes, pieces)
		}
		for k, piece := range pieces {
			got, want := weight*(modes[k].CDF(piece.Upper)-modes[k].CDF(piece.Lower)), massAbove(modes[k], level)
			if total += piece.Mass; math.Abs(got-want) > 5*math.Sqrt(0.95*0.05/draws) {
				t.Errorf("%v holds %v of %v, and should hold %v", piece, got, modes, want)
			}
		}
		if math.Abs(total-0.95) > 2.0/draws {
			t.Errorf("the pieces hold %v of the draws", total)
		}
	}
}

func TestModesThatTouchAreSplitOnlyAboveTheirValley(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 3))
	x := sorted(func() float64 { return r.NormFloat64() + 4*float64(r.IntN(2)) })
	if half, most := Continuous(x, draws, 0.5), Continuous(x, draws, 0.99); len(half) != 2 || len(most) != 1 {
		t.Errorf("50%% is %v, and 99%% is %v", half, most)
	}
}

func TestWholeNumbersAreTakenByFrequency(t *testing.T) {
	got := Discrete([]float64{1, 1, 1, 2, 2, 3, 7, 7}, 0.8)
	if want := []Piece{{1, 2, 0.625}, {7, 7, 0.25}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestManyWholeNumbersDoNotFallToPieces(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 4))
	got := Whole(sorted(func() float64 { return math.Round(20*r.NormFloat64()) + 500*float64(r.IntN(2)) }), draws, 0.9)
	if len(got) != 2 || got[0].Lower != math.Round(got[0].Lower) || got[0].Mass+got[1].Mass < 0.9 || got[0].Mass+got[1].Mass > 0.92 {
		t.Errorf("got %v", got)
	}
}
