package proposal_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/proposal"
)

var (
	line     = proposal.Support{Low: math.Inf(-1), High: math.Inf(1)}
	positive = proposal.Support{High: math.Inf(1)}
	unit     = proposal.Support{High: 1}
)

// A sample is a smooth map of independent standard normals, perhaps in several copies.
type sample struct {
	supports []proposal.Support
	draw     func(a, b float64, r *rand.Rand) (x []float64, logJacobian float64)
}

var samples = map[string]sample{
	"thin ridge": {[]proposal.Support{line, line}, func(a, b float64, _ *rand.Rand) ([]float64, float64) {
		return []float64{1e8 * a, a + 1e-6*b}, math.Log(100)
	}},
	"banana": {[]proposal.Support{line, line}, func(a, b float64, _ *rand.Rand) ([]float64, float64) {
		return []float64{a*a + 0.01*b, a}, math.Log(0.01)
	}},
	"funnel": {[]proposal.Support{line, line}, func(a, b float64, _ *rand.Rand) ([]float64, float64) {
		return []float64{a, b * math.Exp(1.5*a)}, 1.5 * a
	}},
	"bounded": {[]proposal.Support{positive, unit}, func(a, b float64, _ *rand.Rand) ([]float64, float64) {
		p := 1 / (1 + math.Exp(-3*b))
		return []float64{math.Exp(3 * a), p}, 3*a + math.Log(9*p*(1-p))
	}},
	"grid of modes": {[]proposal.Support{line, line}, func(a, b float64, r *rand.Rand) ([]float64, float64) {
		return []float64{a + 50*float64(r.IntN(4)), b + 50*float64(r.IntN(4))}, math.Log(16)
	}},
}

func (c sample) next(r *rand.Rand) (x []float64, logDensity float64) {
	a, b := r.NormFloat64(), r.NormFloat64()
	x, logJacobian := c.draw(a, b, r)
	return x, -(a*a+b*b)/2 - math.Log(2*math.Pi) - logJacobian
}

func (c sample) fit(r *rand.Rand) proposal.Mixture {
	points := make([][]float64, 800)
	for i := range points {
		points[i], _ = c.next(r)
	}
	return proposal.Fit(points, c.supports, false)
}

func TestFitIsCloseAndNormalised(t *testing.T) {
	for name, c := range samples {
		r := rand.New(rand.NewPCG(stattest.Seed(), 0))
		s := c.fit(r)
		var position proposal.Position
		position.Reserve(2, len(s.Components))
		var losses []float64
		for range 2000 {
			x, logDensity := c.next(r)
			logJacobian := s.Forward(x, position.Z)
			s.Evaluate(&position)
			losses = append(losses, logDensity+logJacobian-position.LogDensity)
		}
		// A divergence is never negative, and one normal's here is above 1, but for the ridge.
		if loss := stattest.Mean(losses); loss.Value > 0.35 || loss.Value < -stattest.Limit*loss.StdErr {
			t.Errorf("%s: the divergence from %d components is %v", name, len(s.Components), loss)
		}
	}
}

// If Draw follows the density that Evaluate reports, and CrankNicolson keeps to it, then
// any other density over it has mean 1.
func TestDrawsFollowTheDensity(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 1))
	s := samples["grid of modes"].fit(r)
	var position, moved proposal.Position
	position.Reserve(2, len(s.Components))
	moved.Reserve(2, len(s.Components))
	var rows [][]float64
	for range 100_000 {
		s.Draw(r, position.Z)
		s.Evaluate(&position)
		s.CrankNicolson(r, &position, s.Assign(r, &position), 0.6, moved.Z)
		s.Evaluate(&moved)
		var row []float64
		for _, p := range []*proposal.Position{&position, &moved} {
			x := make([]float64, 2)
			logJacobian := s.Inverse(p.Z, x)
			row = append(row, math.Exp(logJacobian-(x[0]*x[0]+x[1]*x[1])/2-p.LogDensity)/(2*math.Pi)-1)
		}
		rows = append(rows, row)
	}
	if err := stattest.Zero(rows); err != nil {
		t.Error(err)
	}
}

func TestTransportAgreesWithItsDerivatives(t *testing.T) {
	a := proposal.Transport{
		Marginals: []proposal.MarginalMap{{Kind: 1, Origin: 2, Scale: -1}, {Kind: 2, Origin: -1, Scale: 3}, {Kind: 3, Origin: 0.5, Scale: 2}, {}},
		Conditionals: []proposal.ConditionalMap{
			{Child: 3, Parent: 0, Origin: 0.2, Scale: 2, Curve: [4]float64{1, -1, 0.5, 0.2}, LogSpreadSlope: 0.7},
			{Child: 1, Parent: 3, Scale: 1.5, Curve: [4]float64{0, 0.3, -0.4, 0}},
		},
	}
	z, x, back := []float64{0.3, -0.8, 1.1, 0.4}, make([]float64, 4), make([]float64, 4)
	logJacobian := a.Inverse(z, x)
	jacobian := mat.NewDense(4, 4, nil)
	fd.Jacobian(jacobian, func(x, z []float64) { a.Inverse(z, x) }, z, &fd.JacobianSettings{Formula: fd.Central})
	logDet, _ := mat.LogDet(jacobian)
	pulled := slices.Clone(x) // the gradient of |x|²/2
	a.PullBack(z, pulled, back)
	want := fd.Gradient(nil, func(z []float64) float64 {
		return a.Inverse(z, back) + mat.Dot(mat.NewVecDense(4, back), mat.NewVecDense(4, back))/2
	}, z, &fd.Settings{Formula: fd.Central})

	got := slices.Concat([]float64{logJacobian, a.Forward(x, back)}, back, pulled)
	if want = slices.Concat([]float64{logDet, logDet}, z, want); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDegenerateSamplesGiveAUsableMixture(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 2))
	for name, point := range map[string]func(i int) []float64{
		"one point":       func(int) []float64 { return []float64{3, 0.5} },
		"on the edge":     func(int) []float64 { return []float64{0, 1} },
		"one constant":    func(int) []float64 { return []float64{r.Float64(), 0.5} },
		"exactly in line": func(i int) []float64 { return []float64{float64(i), float64(i) / 1024} },
		"vast":            func(int) []float64 { return []float64{math.Exp(700 * r.Float64()), r.Float64()} },
	} {
		for _, n := range []int{1, 3, 300} {
			points := make([][]float64, n)
			for i := range points {
				points[i] = point(i)
			}
			s := proposal.Fit(points, []proposal.Support{positive, unit}, true)
			var position proposal.Position
			position.Reserve(2, len(s.Components))
			s.Draw(r, position.Z)
			if s.Evaluate(&position); !(math.Abs(position.LogDensity) < math.Inf(1) && s.Spread(0) > 0) {
				t.Errorf("%s, %d points: the density at %v is %v", name, n, position.Z, position.LogDensity)
			}
		}
	}
}
