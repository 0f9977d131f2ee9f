package search_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"modehop/internal/harness/stattest"
	"modehop/mcmc/internal/proposal"
	"modehop/mcmc/internal/search"
)

// A cube is a likelihood under a flat prior on [−10, 10] in each coordinate. It explores no mode.
type cube struct {
	names         []string
	logLikelihood func(x []float64) float64
	evaluations   int64
}

func (c *cube) Names() []string                                             { return c.names }
func (c *cube) HasGradient() bool                                           { return false }
func (c *cube) Gradients([][]float64, []bool) [][]float64                   { return nil }
func (c *cube) Evaluations() int64                                          { return c.evaluations }
func (c *cube) Explore(m proposal.Mode, _ proposal.Reference) proposal.Mode { return m }

func (c *cube) Supports() []proposal.Support {
	return slices.Repeat([]proposal.Support{{Low: -10, High: 10}}, len(c.names))
}

func (c *cube) Draw(r *rand.Rand) (x []float64) {
	for range c.names {
		x = append(x, 20*r.Float64()-10)
	}
	return x
}

func (c *cube) LogPrior(x []float64) float64 {
	if floats.Norm(x, math.Inf(1)) > 10 {
		return math.Inf(-1)
	}
	return 0
}

func (c *cube) Evaluate(points []proposal.Point, _ []bool) {
	for i, p := range points {
		points[i].LogPrior, points[i].Energy = c.LogPrior(p.X), -c.logLikelihood(p.X)
		c.evaluations++
	}
}

func (c *cube) search(effort search.Effort, guesses ...[]float64) *search.Search {
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	s := search.New(c, r, effort)
	s.Add(c, guesses, search.Given)
	for s.Deciding = true; !s.Step(c, r); {
		continue
	}
	return s
}

var ample = search.Effort{Climbs: 300, Evaluations: 1e5, Doublings: 2, Varied: 4, Profile: 1000, Patience: 100}

// ball is a normal log density of unit mass.
func ball(x []float64, sd float64, centre ...float64) float64 {
	return -math.Pow(floats.Distance(x, centre, 2)/sd, 2)/2 - float64(len(x))*math.Log(sd*math.Sqrt(2*math.Pi))
}

func threeModes(x []float64) float64 {
	return floats.LogSumExp([]float64{
		math.Log(0.7) + ball(x, 0.2, 5, 5), math.Log(0.3) + ball(x, 0.1, -5, -3), math.Log(1e-9) + ball(x, 0.2, 6, -6),
	})
}

func TestWeighsModesAndDropsANegligibleOne(t *testing.T) {
	s := (&cube{names: []string{"a", "b"}, logLikelihood: threeModes}).search(ample)
	report := s.Report()
	if len(report.Modes) != 2 || len(s.Reference) != 2 || !report.Complete() || report.UnseenBasin() > 0.01 {
		t.Fatalf("the report is %+v", report)
	}
	// Climbs stop just off the peaks, which over 60 seeds gives the log mass a standard deviation of 0.0065.
	if math.Abs(report.Modes[0].Share-0.7) > 0.01 || math.Abs(s.LogMass()) > 5*0.0065 {
		t.Errorf("the first share is %v and the log mass %v, want 0.7 and 0", report.Modes[0].Share, s.LogMass())
	}
}

func TestAuditNamesTheModeThatDrawsLack(t *testing.T) {
	c := &cube{names: []string{"a", "b"}, logLikelihood: threeModes}
	s, r := c.search(ample), rand.New(rand.NewPCG(stattest.Seed(), 1))
	for _, second := range []float64{0.3, 0} {
		draws := make([]proposal.Point, 2000)
		for i := range draws {
			if draws[i].X = []float64{5 + 0.2*r.NormFloat64(), 5 + 0.2*r.NormFloat64()}; r.Float64() < second {
				draws[i].X = []float64{-5 + 0.1*r.NormFloat64(), -3 + 0.1*r.NormFloat64()}
			}
		}
		c.Evaluate(draws, nil)
		shortfalls, _ := s.Audit(draws, 2000)
		if named := len(shortfalls) == 1 && math.Abs(shortfalls[0].Peak.X[0]+5) < 0.1; named != (second == 0) || len(shortfalls) > 1 {
			t.Errorf("with %v of the draws in the second mode, the shortfalls are %+v", second, shortfalls)
		}
	}
}

func TestSwapsLabelsToFindAMirrorImage(t *testing.T) {
	// Nothing slopes towards either needle.
	c := &cube{names: []string{"mu1", "sd1", "mu2", "sd2"}, logLikelihood: func(x []float64) float64 {
		return floats.LogSumExp([]float64{ball(x, 1e-3, 1, 2, 3, 4), ball(x, 1e-3, 3, 4, 1, 2), -40})
	}}
	if modes := c.search(ample, []float64{1, 2, 3, 4}).Report().Modes; len(modes) != 2 || math.Abs(modes[1].Share-0.5) > 0.01 {
		t.Errorf("the modes are %+v", modes)
	}
}

func TestFindsTheSlabUnderASpike(t *testing.T) {
	c := &cube{names: []string{"a", "b", "c"}, logLikelihood: func(x []float64) float64 {
		return floats.LogSumExp([]float64{ball(x, 1e-3, 0, 0, 0), math.Log(20) + ball(x, 0.5, 0, 0, 0)})
	}}
	if mass := math.Exp(c.search(ample).LogMass()); mass < 7 {
		t.Errorf("the mass is %v, of 21", mass)
	}
}

func TestManyModesEndTheSearchAndAreSaid(t *testing.T) {
	c := &cube{names: []string{"a", "b"}, logLikelihood: func(x []float64) float64 { return 50 * math.Cos(5*x[0]) * math.Cos(5*x[1]) }}
	if report := c.search(ample).Report(); !report.Many || report.Complete() || c.evaluations > 2*ample.Evaluations {
		t.Errorf("after %d evaluations, Many is %v with %d modes", c.evaluations, report.Many, len(report.Modes))
	}
}

func TestLimitEndsTheSearch(t *testing.T) {
	c, effort := &cube{names: []string{"a", "b"}, logLikelihood: threeModes}, ample
	effort.Limit = 200
	if c.search(effort); c.evaluations > 2*effort.Limit {
		t.Errorf("a limit of %d ended after %d evaluations", effort.Limit, c.evaluations)
	}
}

func TestALeftOutModeCanStillJoinTheReference(t *testing.T) {
	c := &cube{names: []string{"a", "b"}, logLikelihood: func(x []float64) float64 { return 50 * math.Cos(5*x[0]) * math.Cos(5*x[1]) }}
	s := c.search(ample)
	k := slices.IndexFunc(s.Candidates, func(c search.Candidate) bool { return c.Fate == search.Audited })
	if s.Sample(k); len(s.Reference[len(s.Reference)-1].Sample) == 0 {
		t.Error("the mode has no points from which to start a chain")
	}
}
