package mcmc

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

	"modehop/internal/shape"
)

// A point is a state's free coordinates, then its log prior and its energy.
type point = []float64

func appendPoint(to []float64, w walker, r *rand.Rand) []float64 {
	c := w.(*Chain[[]float64])
	space := c.family.model.space
	for _, i := range space.free {
		to = append(to, space.jittered(r, c.State, i))
	}
	return append(to, c.LogPrior, c.Energy)
}

func energyOf(p point) float64 { return p[len(p)-1] }

func logDensityOf(p point, beta float64) float64 {
	if beta == 0 {
		return p[len(p)-2]
	}
	return p[len(p)-2] - beta*energyOf(p)
}

// shapes is all that tuning has learned for the kernels. It changes only
// between moves, and is part of the file format.
type shapes struct {
	Levels []levelShape // coldest first
	// Seeds are draws from modes that scouts have found.
	Seeds [][]point
	// What the chains are to report: see findings.
	Tuning, Bridging, Watching bool
	LeastSurprise              float64
}

type levelShape struct {
	Beta  float64
	Shape shape.Shape
	// Sample is a few of the points fitted, densest first, and Charted the same in the charts.
	Sample, Charted []point
	// LogNorm is the typical log ratio of p_β, unnormalised, to the shape, which
	// is about log Z(β). Misfit is how far above it the ratio commonly goes.
	LogNorm, Misfit float64
	Notable         float64 // an energy that is low for this level
	Spreads         []float64
	Chances         []float64 // of the moves in the repertoire, cumulated
	Moves           int       // in a step
	Reach           float64   // the distance that the best move goes for an evaluation
}

// nearest is the index of the shape to use at β; level is a guess at it.
func (s *shapes) nearest(level int, beta float64) int {
	if level < len(s.Levels) && s.Levels[level].Beta == beta {
		return level
	}
	i := sort.Search(len(s.Levels)-1, func(i int) bool { return s.Levels[i].Beta <= beta })
	if i > 0 && beta > math.Sqrt(s.Levels[i-1].Beta)*math.Sqrt(s.Levels[i].Beta) {
		return i - 1
	}
	return i
}

// spread is the scale of a free coordinate at β.
func (s *shapes) spread(beta float64, j int) float64 {
	if len(s.Levels) == 0 {
		return 1
	}
	return s.Levels[s.nearest(0, beta)].Spreads[j]
}

// pointsPerFit is enough points to learn the shape of d coordinates.
func pointsPerFit(d int) int { return max(400, min(60*d, 2500)) }

// fit learns a level from points and from the trials of its moves. It goes on
// from an earlier shape of the same β, so that a mode once seen is not forgotten at once.
func (s *shapes) fit(model traits, beta float64, points []point, t *trials) levelShape {
	thorough := false
	if len(s.Levels) > 0 {
		old := &s.Levels[s.nearest(0, beta)]
		if thorough = len(old.Shape.Parts) > 3 || old.Reach < 0.25; old.Beta == beta {
			points = slices.Concat(points, old.Sample)
		}
	}
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(logDensityOf(b, beta), logDensityOf(a, beta)) })
	l := levelShape{Beta: beta, Shape: shape.Fit(points, model.space.supports(), thorough)}

	const sampled = 100
	var probe position
	var ratios, energies []float64
	for i := range min(sampled, len(points)) {
		p := slices.Clone(points[(2*i+1)*len(points)/(2*min(sampled, len(points)))])
		if ratio := l.surprise(p, &probe); math.Abs(ratio) < math.Inf(1) {
			l.Sample, l.Charted = append(l.Sample, p), append(l.Charted, slices.Clone(probe.Z))
			ratios, energies = append(ratios, ratio), append(energies, energyOf(p))
		}
	}
	if l.Sample == nil { // all on the edge of the support
		l.Sample, l.Charted, ratios, energies = points[:1], [][]float64{l.Shape.Parts[0].Mean}, []float64{0}, []float64{0}
	}
	slices.Sort(ratios)
	slices.Sort(energies)
	l.LogNorm, l.Notable = ratios[len(ratios)/2], energies[len(energies)/10]
	l.Misfit = ratios[9*len(ratios)/10] - l.LogNorm
	for j := range l.Shape.Charts {
		l.Spreads = append(l.Spreads, l.Shape.Spread(j))
	}
	for _, seed := range s.Seeds {
		l.plant(seed)
	}
	l.favour(t, model.gradient)
	return l
}

// surprise is the log of how much denser the level is at p than its shape expects.
func (l *levelShape) surprise(p point, probe *position) float64 {
	probe.Reserve(len(l.Shape.Charts), len(l.Shape.Parts))
	logSlope := l.Shape.In(p, probe.Z)
	l.Shape.Locate(&probe.Place)
	return logDensityOf(p, l.Beta) + logSlope - probe.LogDensity - l.LogNorm
}

// serves reports whether the shape is so good, on new points too, that fitting again would gain little.
func (l *levelShape) serves(points []point) bool {
	if !(l.Reach > 0.45 && l.Misfit < 1.5) {
		return false
	}
	const sampled = 200
	var probe position
	surprised := 0
	for i := range sampled {
		if !(l.surprise(points[i*len(points)/sampled], &probe) < 2.5) {
			surprised++
		}
	}
	return surprised < 3
}

// An omission is a mode that a level's shape lacks.
type omission struct {
	normal shape.Normal
	// share is its weight, were it normal, over that of the rest of the level.
	share, surprise float64
	// tall says that it is as dense as the level's own draws.
	tall bool
}

// grave tells a mode that could change the answer from the outskirts of a known
// one, which the replicas reach by themselves.
// A tall one may be the first of a cluster, however little it weighs itself.
func (o omission) grave() bool {
	return o.share > 0.1 || o.surprise > 10 && (o.share > 1e-3 || o.tall)
}

// lacks judges the mode of which seed holds draws at β = 1.
func (l *levelShape) lacks(seed []point) (o omission, lacking bool) {
	var probe position
	var surprises, logDensities []float64
	for i := 0; i < len(seed); i += 5 {
		surprise := l.surprise(seed[i], &probe)
		surprises, logDensities = append(surprises, surprise), append(logDensities, surprise+probe.LogDensity)
	}
	if len(seed) == 0 || l.Beta == 0 {
		return o, false
	}
	if o.surprise = medianOf(surprises); !(o.surprise > 2+l.Misfit) {
		return o, false
	}
	if o.normal, lacking = l.Shape.Local(seed); lacking {
		o.normal = o.normal.Widened(1 / math.Sqrt(l.Beta))
		o.tall = logDensityOf(seed[len(seed)-1], l.Beta) > logDensityOf(l.Sample[9*len(l.Sample)/10], l.Beta)
		d := float64(len(o.normal.Mean))
		o.share = math.Exp(stat.Mean(logDensities, nil) + d/2*(l.Beta+math.Log(2*math.Pi)) + o.normal.LogVolume)
	}
	return o, o.share > 1e-4
}

// plant adds a part for a seed's mode, if the shape lacks it and it has some weight at this level.
func (l *levelShape) plant(seed []point) {
	if o, lacking := l.lacks(seed); lacking {
		l.Shape = l.Shape.With(o.normal, max(0.03, min(1-1/(1+o.share), 0.5)))
	}
}

func (s *shapes) encode() []byte {
	if len(s.Levels) == 0 {
		return nil
	}
	data, err := encodeGob(s)
	check(err)
	return data
}

func decodeShapes(data []byte) (s shapes) {
	if len(data) > 0 {
		check(decodeGob(data, &s))
	}
	return s
}
