package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"modehop/mcmc/internal/proposal"
)

// A Target is a posterior over the free coordinates of a state.
type Target interface {
	Supports() []proposal.Support
	// Draw returns a draw from the prior, without evaluating it.
	Draw(r *rand.Rand) []float64
	// LogPrior needs no evaluation either.
	LogPrior(x []float64) float64
	// Evaluate fills in each point's LogPrior and Energy. Where remote is set,
	// the prior has next to no mass, and a model that fails counts as zero.
	Evaluate(points []proposal.Point, remote []bool)
	// Gradients returns the log posterior's gradient at each point, or nil for one that has none.
	Gradients(points [][]float64, remote []bool) [][]float64
	HasGradient() bool
	// Explore runs chains in a mode that is not normal, and returns a better
	// fit to as much of it as the known modes leave.
	Explore(mode proposal.Mode, known proposal.Reference) proposal.Mode
	// Names are those of the coordinates, from which labels are guessed.
	Names() []string
	// Evaluations counts all that the run has spent.
	Evaluations() int64
}

// Effort says how hard to look.
type Effort struct {
	// Climbs from the prior are made, unless they would take more than Evaluations.
	// Both are doubled, up to Doublings times, while new modes turn up.
	Climbs      int
	Evaluations int64
	Doublings   int
	// Varied is the number of modes whose coordinates are varied one at a time,
	// and Profile the number of values tried for a coordinate with many maxima.
	Varied, Profile int
	// A low climb is abandoned if at its present pace it would need more than
	// Patience steps to reach a height that could matter.
	Patience float64
	// Sparing ends the climbs from the prior once a cheaper way has listed the modes.
	Sparing bool
	// Limit is the run's count of evaluations at which all climbing stops. 0 is none.
	Limit int64
}

// Revision names the present meaning of a Search's fields. A saved search of
// another revision is dropped, and only its reference is kept.
const Revision = 1

// A Search is the state of a mode search between steps. gob can encode it.
type Search struct {
	Effort
	Coordinates
	Candidates []Candidate
	// Reference holds the modes to propose from.
	Reference proposal.Reference

	// Starts are draws from the prior that have been evaluated and not climbed from.
	Starts []Start
	// Queue holds the other points to climb from, and Ends the climbs that wait to be measured.
	Queue []Start
	Ends  []End
	// FromPrior counts the finished climbs from the prior, taken in random order,
	// and Spent what they cost. Others counts all other climbs.
	FromPrior, Others int
	Spent             int64
	// Exploring is what the chains in the modes have cost.
	Exploring int64
	// Chosen counts the starts that were picked for being unlike the known modes.
	Chosen int
	// Drawn counts the draws from the prior, and Positive those of positive likelihood.
	Drawn, Positive int
	// Doubled counts the doublings of the effort, and Goal is the climbs that the last one asked for.
	Doubled, Goal int
	// Probed counts the candidates whose coordinates have been varied.
	Probed int
	// Deciding lets the search settle the candidates' fates, and apply its stopping rule.
	// Until it is set, the search only makes its first climbs, after which [Search.Simple] can be asked.
	Deciding bool
	// Rugged says that some coordinate has many maxima when the others are held.
	Rugged bool
	// Singular counts the climbs that ran into a point where the prior's density is infinite.
	Singular int
	// Explained counts the starts that needed no climb.
	Explained int
	// Separable says that the coordinates, once Tested, proved independent, and their modes have been listed.
	Tested, Separable bool
}

// An Origin says where a climb began.
type Origin uint8

// The origins of a climb.
const (
	// Prior is a random draw from the prior.
	Prior Origin = iota
	// Derived is a point that the search chose, or one that tempering reached.
	Derived
	// Given is a guess of the user's.
	Given
)

// A Start is a point to climb from, in the search's coordinates.
type Start struct {
	At     []float64
	Value  float64
	Origin Origin
	// Holds says that the climb begins with the discrete coordinates held. A choice, as
	// of a model, may be good only once the other coordinates have been fitted to it.
	Holds bool
	// Widths, if set, are those of a known peak that this one should resemble.
	Widths []float64
	// Traced lists the candidates from which a ray has been traced to it, and Excess is how much denser it is than they predict.
	Traced []int
	Excess float64
}

// New returns a search that has evaluated nothing.
func New(t Target, r *rand.Rand, effort Effort) *Search {
	return &Search{Effort: effort, Coordinates: newCoordinates(t, r)}
}

// Add asks for a climb from each point, which the next steps make. It reports
// how many of the points have a positive density.
func (s *Search) Add(t Target, points [][]float64, origin Origin) int {
	var inside [][]float64
	for _, x := range points {
		inside = append(inside, s.interior(x))
	}
	before := len(s.Queue)
	for i, value := range s.values(t, inside) {
		if value > math.Inf(-1) {
			s.Queue = append(s.Queue, Start{At: inside[i], Value: value, Origin: origin})
		}
	}
	return len(s.Queue) - before
}

// Step does one piece of the search, and reports whether nothing was left to do.
func (s *Search) Step(t Target, r *rand.Rand) (done bool) {
	climbing := s.Limit == 0 || t.Evaluations() < s.Limit
	switch {
	case climbing && len(s.Queue) > 0:
		n := min(len(s.Queue), s.waveSize())
		starts := s.Queue[:n]
		s.Queue = s.Queue[n:]
		s.climbFrom(t, r, starts)
	case climbing && !s.Tested && s.FromPrior > 0 && len(s.Candidates) > 0:
		s.Tested, s.Separable = true, s.listSeparable(t, r, &s.Candidates[0])
	case climbing && s.wantsClimbs():
		s.climbFromPrior(t, r)
	case len(s.Ends) > 0 && (climbing || len(s.Candidates) == 0):
		s.measureEnds(t, r)
	case climbing && s.probe(t, r):
	case climbing && s.wantsChosenClimbs():
		s.climbFromUnexplained(t, r)
	case !s.Deciding:
		return true
	case s.decide(t):
	case climbing && s.Doubled < s.Doublings && s.wantsMore():
		s.Doubled, s.Goal = s.Doubled+1, 2*s.FromPrior
	default:
		s.compact()
		return true
	}
	return false
}

// wantsMore applies the stopping rule. A posterior that has shown several modes
// is likely to have more, so it gets the full number of climbs whatever they cost.
// More climbs would not help if the modes are too many to list, or were listed another way.
func (s *Search) wantsMore() bool {
	if s.count(Audited) > 0 || s.FromPrior == 0 || s.Separable {
		return false
	}
	late, rare := s.lateShares()
	modes := s.Report().Modes
	several := len(modes) > 1 && modes[1].Share > severalShare && !s.Rugged
	return late > smallShare || rare > smallShare || several && s.FromPrior < s.Climbs*2/3
}

// compact drops what only a search in progress needs, since a run is saved with the rest.
func (s *Search) compact() {
	const keptPoints = 5
	s.Starts = nil
	for i := range s.Candidates {
		c := &s.Candidates[i]
		if c.Summit.Spokes = nil; c.Fate != Sampled {
			// A few points are kept, in case an audit brings the candidate into the reference.
			c.Summit.Curvature, c.Mode.Sample = nil, slices.Clone(c.Mode.Sample[:min(len(c.Mode.Sample), keptPoints)])
		}
	}
}

// LogMass estimates the log of the posterior's whole mass, from the modes found so far.
func (s *Search) LogMass() float64 {
	total := math.Inf(-1)
	for _, c := range s.Candidates {
		if c.Fate == Sampled || c.Fate == Audited {
			total = logAdd(total, c.Mode.LogMass)
		}
	}
	// Undecided candidates may be one mode met many times, so only the heaviest counts.
	for _, c := range s.Candidates {
		if c.Fate == Undecided {
			total = max(total, c.Mode.LogMass)
		}
	}
	return total
}

// MostMass is the log of the sum of all candidates' masses, some of which may be one mode counted twice.
func (s *Search) MostMass() float64 {
	total := math.Inf(-1)
	for _, c := range s.Candidates {
		total = logAdd(total, c.Mode.LogMass)
	}
	return total
}

func (s *Search) count(fate Fate) (n int) {
	for _, c := range s.Candidates {
		if c.Fate == fate {
			n++
		}
	}
	return n
}

func logAdd(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}

// quantile does not interpolate, so that it serves values that are infinite.
func quantile(x []float64, p float64) float64 {
	return slices.Sorted(slices.Values(x))[int(p*float64(len(x)))]
}
