package joint

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"modehop/mcmc/internal/dist"
)

// A probe is one set of values for the parameters, drawn one after another.
type probe struct {
	values []float64
	// extreme says that the values are not a draw from the prior, but reach
	// into its tails, where a Given is likely to take another branch.
	extreme bool
	ended   bool // by invalid settings or a panic
}

// examine surveys each prior at a typical probe, at a Latin hypercube of draws
// from the earlier priors, and at as many extreme probes.
func (p *Prior) examine() {
	n, lastConditional := len(p.params), -1
	for i := range p.params {
		if p.params[i].Conditional {
			lastConditional = i
		}
	}
	draws := min(max(4096/max(n, 1), 32), 256)
	r := rand.New(rand.NewPCG(1, 1))
	typical, probes := make([]float64, n), make([]probe, 2*draws)
	for k := range probes {
		if lastConditional >= 0 {
			probes[k] = probe{values: make([]float64, lastConditional+1), extreme: k%2 == 1}
		}
	}
	for i := range p.params {
		e := examiner{parameter: &p.params[i], looks: map[look]int{}}
		p.examineNamed(&e, i, typical)
		e.typicalKind = e.ownKind()
		if i > lastConditional {
			continue
		}
		strata := r.Perm(draws)
		for k := range probes {
			u := (float64(strata[k/2]) + 0.01 + 0.98*r.Float64()) / float64(draws)
			if probes[k].extreme {
				u = []float64{1e-6, u, 1 - 1e-6}[r.IntN(3)]
			}
			if !probes[k].ended {
				p.examineProbe(&e, i, &probes[k], u, r)
			}
		}
	}
}

// An examiner fills in one parameter's survey.
type examiner struct {
	*parameter
	looks map[look]int
}

// A look is what can be told of a prior at little cost. Only the first few priors
// of each look are inspected in full.
type look struct {
	of                    reflect.Type
	point, whole, extreme bool
}

// examineNamed adds the parameter's name to a panic in its prior.
func (p *Prior) examineNamed(e *examiner, i int, typical []float64) {
	if err := p.faults.Guard(func() { p.examineTypical(e, i, typical) }); err != nil {
		if !strings.Contains(err.Error(), strconv.Quote(e.Name)) {
			err = fmt.Errorf("%w (the prior of %q)", err, e.Name)
		}
		p.faults.Check(err)
	}
}

// examineTypical fails if the prior is unusable at typical earlier values.
func (p *Prior) examineTypical(e *examiner, i int, typical []float64) {
	e.survey = survey{low: -math.MaxFloat64, high: math.MaxFloat64, smoothTails: true,
		leastLogMass: math.Inf(1), mostLogMass: math.Inf(-1), narrowest: math.Inf(1)}
	d, fixed := e.At(typical[:i:i])
	if d == nil {
		p.failf("the Given of %q returned nil at %s: return a prior", e.Name, p.Describe(typical[:i]))
	}
	if d = dist.Plain(d); !e.Conditional {
		e.constant = d
	}
	if err := dist.Validate(d); err != nil {
		p.failf("the prior of %q is invalid: %w", e.Name, err)
	}
	if s, ok := dist.LogScaleOf(d); ok && s.Needed() {
		typical[i], e.width = cmp.Or(s.Whole/2, 1), 1
	} else if q := p.quartiles(e, i, d, fixed, typical); fixed || !e.Conditional && d.Quantile(1e-12) == d.Quantile(1-1e-12) {
		typical[i], e.sometimesFixed = q[1], true
		return
	} else {
		// Off the median, where a derived scale such as |x| would be zero.
		typical[i], e.width = dist.Score{Dist: d}.Value(0.25), q[2]-q[0]
	}
	if circle, ok := d.(circular); ok {
		e.low, e.high = circle.Circle()
		e.period = e.high - e.low
	} else if !e.Conditional {
		low, high := dist.Edges(d)
		e.low, e.high = max(low, e.low), min(high, e.high)
	}
	if report := e.inspect(d, false); report.Unlike > 0.4 && report.Mismatch > 0.05 {
		p.failf("a prior's LogProb and Quantile describe different distributions: make Quantile the inverse of the "+
			"integral of exp(LogProb), or give only one of them with prior.FromQuantile (the prior of %q)", e.Name)
	}
}

type circular interface{ Circle() (low, high float64) }

// quartiles fails unless they are those of a distribution. Two may overflow, as
// those of a very vague prior do.
func (p *Prior) quartiles(e *examiner, i int, d dist.Dist, fixed bool, typical []float64) [3]float64 {
	q := [3]float64{d.Quantile(0.25), d.Quantile(0.5), d.Quantile(0.75)}
	if fixed && math.IsNaN(q[1]) {
		p.failNaN(i, typical)
	}
	someFinite := func() bool {
		for _, u := range []float64{0.5, 0.25, 1e-2, 1e-4} {
			if x := d.Quantile(u); finite(x) && (finite(d.LogProb(x)) || x == 0) {
				return true
			}
		}
		return false
	}
	if !(q[0] <= q[1] && q[1] <= q[2]) || !finite(q[2]-q[0]) && !someFinite() {
		p.failf("the prior %s has the quartiles %v, %v and %v: it must be a proper distribution, so check its settings (the prior of %q)",
			dist.Describe(d), q[0], q[1], q[2], e.Name)
	}
	if x := q[1]; !fixed && dist.HasDensity(d) && q[0] < x && x < q[2] && finite(q[2]-q[0]) {
		// The median itself may lie at the edge of a gap.
		if logProb := d.LogProb(x); !(logProb > math.Inf(-1)) && !(d.LogProb(d.Quantile(0.51)) > math.Inf(-1)) && math.Abs(x) < 1e150 && q[2]-q[0] > 1e-150 {
			p.failf("a prior's LogProb is %v at its median %v: check its settings (the prior of %q)", logProb, x, e.Name)
		}
	}
	return q
}

// examineProbe surveys the prior at a probe, and extends the probe with the
// quantile at u.
func (p *Prior) examineProbe(e *examiner, i int, at *probe, u float64, r *rand.Rand) {
	// A fault here is reported by the run, if it ever comes to such values.
	defer func() { at.ended = recover() != nil || at.ended }()
	d, fixed := e.constant, !e.sometimesFree
	if e.Conditional {
		d, fixed = e.At(at.values[:i:i])
		d = dist.Plain(d)
	}
	s, onLog := dist.LogScaleOf(d)
	switch {
	case fixed:
		at.values[i] = d.Quantile(0.5)
	case onLog && (s.Needed() || !at.extreme):
		at.values[i] = s.Value(s.Draw(r))
	default:
		at.values[i] = dist.Score{Dist: d}.Value(math.Sqrt2 * math.Erfinv(2*u-1))
	}
	at.ended = math.IsNaN(at.values[i])
	switch {
	case !e.Conditional:
	case fixed:
		e.sometimesFixed = true
		e.sometimesNot = e.sometimesNot || !dist.IsWhole(at.values[i]) && !at.ended
	case at.ended:
		if e.invalidAt == "" && !at.extreme {
			e.invalidAt = p.Describe(at.values[:i])
		}
	default:
		e.note(d, at.values[i], at.extreme)
	}
}

// note adds one prior that a Given returned to the survey. value is a draw from it.
func (e *examiner) note(d dist.Dist, value float64, extreme bool) {
	if circle, ok := d.(circular); e.period > 0 {
		low, high := e.low, math.NaN()
		if ok {
			low, high = circle.Circle()
		}
		if low != e.low || high != e.high {
			e.low, e.high, e.period = -math.MaxFloat64, math.MaxFloat64, 0
		}
	}
	if _, cheap := dist.LogScaleOf(d); cheap {
		e.inspect(d, extreme)
		return
	}
	l := look{of: reflect.TypeOf(d), extreme: extreme}
	limit := 24
	if dist.Trusted(d) {
		l.point = !finite(d.LogProb(value))
	} else {
		a, b := d.Quantile(0.3), d.Quantile(0.7)
		l.point, l.whole, limit = a == b, dist.IsWhole(a, b), 8
	}
	if e.looks[l]++; e.looks[l] <= limit {
		e.inspect(d, extreme)
	}
}

// inspect adds a full look at one prior to the survey.
func (e *examiner) inspect(d dist.Dist, extreme bool) dist.Report {
	report := dist.Inspect(d)
	s, onLog := dist.LogScaleOf(d)
	width := math.Exp(s.Shift)
	if !onLog {
		width = d.Quantile(0.75) - d.Quantile(0.25)
	}
	_, normal := d.(distuv.Normal)
	e.sometimesFree, e.notLogScale, e.notNormal = true, e.notLogScale || !onLog, e.notNormal || !normal
	if extreme && !onLog && (report.Rounds || width < 1e-7*math.Abs(d.Quantile(0.5))) && width != 0 {
		return report // rounding at such rare values loses next to no mass
	}
	if !extreme && width > 0 {
		e.width = cmp.Or(e.width, width)
		e.narrowest, e.widest = min(e.narrowest, width), max(e.widest, width)
	}
	e.sometimesWhole, e.sometimesNot = e.sometimesWhole || report.Whole, e.sometimesNot || !report.Whole
	e.gaps, e.atoms = e.gaps || report.Gaps, e.atoms || report.Atoms
	e.rounds, e.leaks = e.rounds || report.Rounds, e.leaks || report.Leaks
	if share, ok := d.(dist.Share); ok {
		e.singular = min(share.A, share.B) < 1
	}
	e.noDensity = e.noDensity || !dist.HasDensity(d)
	e.mismatch = max(e.mismatch, report.Mismatch)
	if math.IsNaN(report.LogMass) {
		e.unknownMass = true
	} else {
		e.leastLogMass, e.mostLogMass = min(e.leastLogMass, report.LogMass), max(e.mostLogMass, report.LogMass)
	}
	e.smoothTails = e.smoothTails && !report.Whole && !e.noDensity && report.Mismatch < mismatchTolerance &&
		(!report.Atoms || hasSmoothTails(d))
	return report
}

// hasSmoothTails tells a spike and slab from a discrete distribution, by whether
// there is a density between two far quantiles.
func hasSmoothTails(d dist.Dist) bool {
	for _, p := range []float64{1e-7, 1 - 1e-7} {
		a, b := d.Quantile(p), d.Quantile(p+1e-10)
		if a < b && finite(d.LogProb((a+b)/2)) {
			return true
		}
	}
	return false
}

func finite(x float64) bool { return math.Abs(x) < math.Inf(1) }
