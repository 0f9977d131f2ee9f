package mixture

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat/combin"

	"modehop/mcmc"
)

func TestAssignFindsTheLeastTotal(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		n := 1 + trial%6
		cost := make([]float64, n*n)
		for i := range cost {
			cost[i] = float64(r.IntN(20) - 10)
		}
		total := func(columns []int) (sum float64) {
			for row, column := range columns {
				sum += cost[row*n+column]
			}
			return sum
		}
		least := math.Inf(1)
		for _, columns := range combin.Permutations(n, n) {
			least = min(least, total(columns))
		}
		if got := assign(cost, n); total(got) != least || len(slices.Compact(slices.Sorted(slices.Values(got)))) != n {
			t.Fatalf("%v costs %v in %v; the least is %v", got, total(got), cost, least)
		}
	}
}

// Two groups with one mean: sorting each draw by its means would blend them.
func TestSummariesSurviveLabelSwitching(t *testing.T) {
	truth := []Component{{0.6, 0, 1}, {0.4, 0, 100}}
	y := typical(200, truth)
	result := fit(t, y, Spec{K: 2}, mcmc.Options{Iterations: 3000})
	if first := result.Run.Probability(func(x []float64) bool { return x[len(x)-1] < 10 }); first.Value < 0.1 || first.Value > 0.9 {
		t.Fatalf("the labels hardly switched (%v), which tests nothing", first)
	}
	groups, err := result.Groups(2)
	if err != nil {
		t.Fatal(err)
	}
	narrow := 0
	if groups[0].SD.Median > groups[1].SD.Median {
		narrow = 1
	}
	for i, g := range []Group{groups[narrow], groups[1-narrow]} {
		if sd, w := math.Sqrt(truth[i].Variance), truth[i].Weight; !(g.SD.Lower < sd && sd < g.SD.Upper && g.SD.Upper < 2*g.SD.Lower && g.Weight.Lower < w && w < g.Weight.Upper) {
			t.Errorf("the group of %v is %+v", truth[i], g)
		}
	}

	membership, err := result.Membership(2)
	if err != nil {
		t.Fatal(err)
	}
	mixture := State{Components: truth}
	for i, row := range membership {
		want := math.Exp(truth[0].logDensity(y[i])) / mixture.Density(y[i])
		if math.Abs(floats.Sum(row)-1) > 1e-9 || math.Abs(row[narrow]-want) > 0.15 {
			t.Errorf("%v belongs with probabilities %v; the narrow group's should be near %v", y[i], row, want)
		}
	}

	x := floats.Span(make([]float64, 401), -60, 60)
	density, lower, upper := result.Density(x)
	if mass := integrate.Trapezoidal(x, density); math.Abs(mass-1) > 1e-3 {
		t.Errorf("the predictive density has mass %v", mass)
	}
	for i := 120; i < 280; i++ {
		if want := mixture.Density(x[i]); !(lower[i] < want && want < upper[i] && lower[i] < density[i] && density[i] < upper[i]) {
			t.Errorf("at %v the density is %v in (%v, %v), and the truth %v", x[i], density[i], lower[i], upper[i], want)
		}
	}
	for _, k := range []int{0, 3} {
		if _, err := result.Groups(k); err == nil || !strings.Contains(err.Error(), "ask for 2") {
			t.Errorf("Groups(%d) gave %v", k, err)
		}
	}
}
