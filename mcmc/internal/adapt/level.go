package adapt

import (
	"cmp"
	"math"
	"slices"

	"modehop/mcmc/internal/proposal"
)

// A Target is what adaptation needs to know of the model.
type Target struct {
	Supports []proposal.Support // of the free coordinates
	Gradient bool
}

// A Level is what the kernels have learned about one β.
type Level struct {
	Beta    float64
	Mixture proposal.Mixture
	// Sample is a few of the points fitted, densest first, and Transformed their
	// images under the mixture's transport map.
	Sample      []proposal.Point
	Transformed [][]float64
	// LogNorm is the median log ratio of p_β, unnormalised, to the mixture, which
	// is about log Z(β). Misfit is how far the ratio's upper decile lies above it.
	LogNorm, Misfit float64
	LowEnergy       float64   // the lowest decile of the energy, or less
	Spreads         []float64 // of each coordinate, within a mode
	Cumulative      []float64 // the cumulative probabilities of [Moves]
	MovesPerStep    int
	Efficiency      float64 // the best move's squared jump per evaluation
	Jump            Jump
}

// Dimension is the number of free coordinates.
func (l *Level) Dimension() int { return len(l.Mixture.Marginals) }

// LogWeight is the log importance weight of p, which is p_β over the mixture,
// less that of a typical draw. It leaves p's image and density in at.
func (l *Level) LogWeight(p proposal.Point, at *proposal.Position) float64 {
	at.Reserve(l.Dimension(), len(l.Mixture.Components))
	logJacobian := l.Mixture.Forward(p.X, at.Z)
	l.Mixture.Evaluate(at)
	return p.LogDensity(l.Beta) + logJacobian - at.LogDensity - l.LogNorm
}

// PointsPerFit is enough points to fit a mixture in d dimensions: 60 for each,
// but enough to show a small mode, and few enough to fit quickly.
func PointsPerFit(d int) int { return max(400, min(60*d, 2500)) }

// fitLevel fits a mixture to points, which it sorts, and measures how well it fits.
func fitLevel(target Target, beta float64, points []proposal.Point, thorough bool) Level {
	return NewLevel(beta, fitMixture(target, beta, points, thorough), points)
}

func fitMixture(target Target, beta float64, points []proposal.Point, thorough bool) proposal.Mixture {
	slices.SortStableFunc(points, func(a, b proposal.Point) int { return cmp.Compare(b.LogDensity(beta), a.LogDensity(beta)) })
	return proposal.Fit(proposal.Coordinates(points), target.Supports, thorough)
}

// NewLevel measures how well a mixture fits some points. Its moves have no weights yet.
func NewLevel(beta float64, mixture proposal.Mixture, points []proposal.Point) Level {
	const sampled = 100 // enough for a median and a decile
	l := Level{Beta: beta, Mixture: mixture}
	var at proposal.Position
	var ratios, energies []float64
	for i := range min(sampled, len(points)) {
		p := points[(2*i+1)*len(points)/(2*min(sampled, len(points)))].Clone()
		if ratio := l.LogWeight(p, &at); math.Abs(ratio) < math.Inf(1) {
			l.Sample, l.Transformed = append(l.Sample, p), append(l.Transformed, slices.Clone(at.Z))
			ratios, energies = append(ratios, ratio), append(energies, p.Energy)
		}
	}
	if l.Sample == nil { // all on the edge of the support
		l.Sample, l.Transformed, ratios, energies = points[:1], [][]float64{l.Mixture.Components[0].Mean}, []float64{0}, []float64{0}
	}
	slices.Sort(ratios)
	slices.Sort(energies)
	l.LogNorm, l.LowEnergy = ratios[len(ratios)/2], energies[len(energies)/10]
	l.Misfit = ratios[9*len(ratios)/10] - l.LogNorm
	for j := range l.Dimension() {
		l.Spreads = append(l.Spreads, l.Mixture.Spread(j))
	}
	return l
}

// stillFits reports whether the mixture is so good, on new points too, that
// fitting again would gain little.
func (l *Level) stillFits(points []proposal.Point) bool {
	const (
		// Nearly every other evaluation gives an independent draw, and the weights are even.
		goodEfficiency, goodMisfit = 0.45, 1.5
		// At most 1% of the new points have a weight above e^2.5, or 12 times the typical one.
		sampled, mostOutliers, outlier = 200, 2, 2.5
	)
	if !(l.Efficiency > goodEfficiency && l.Misfit < goodMisfit) {
		return false
	}
	var at proposal.Position
	outliers := 0
	for i := range sampled {
		if !(l.LogWeight(points[i*len(points)/sampled], &at) < outlier) {
			outliers++
		}
	}
	return outliers <= mostOutliers
}
