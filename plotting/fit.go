package plotting

import (
	"fmt"
	"math"
	"slices"

	"modehop/mcmc/model"
)

// Fit draws a model's data against x, under the median and the 95% band of a
// curve, such as the method Wave.At. Where a posterior's modes give different
// curves, each has its own. [Chart.XLim] zooms in, or extends the curve beyond the data.
//
// The error bars are one standard deviation of the model's noise, which are the
// data's own errors if the model uses just those. [Chart.Errors] replaces them.
func Fit[P any](draws model.Predictor[P], x []float64, curve func(p P, x float64) float64) Chart {
	if curve == nil {
		return failed("Fit needs a curve, not nil; Predictions draws a band without one")
	}
	return fromFitted("Fit", draws, x, func(d fitted) Chart {
		s := survey(d.x, axis{})
		if s.n == 0 {
			return failed("Fit needs an x that is finite")
		}
		lo, hi := finiteRange(d.x)
		c := Chart{}
		for _, group := range curvesThatDiffer(draws, curve, axis{}.spaced(lo, hi, curvePoints)) {
			c = Overlay(c, curveBand(group.draws, curve, lo, hi).Label(group.label).Color(group.colour))
		}
		return Overlay(c, measurements(d.x, d.observed, d.noise).Label("data"))
	})
}

// Predictions draws a model's data against x, under the bands that hold 50% and
// 95% of the new data that it predicts there. About one point in twenty should lie
// outside them.
func Predictions[P any](draws model.Predictor[P], x []float64) Chart {
	return fromFitted("Predictions", draws, x, func(d fitted) Chart {
		simulated, err := draws.Predict()
		if err != nil {
			return Chart{err: err}
		}
		order := sortedOrder(d.x)
		q := quantilesOf(simulated, 0.025, 0.25, 0.75, 0.975)
		band := func(lower, upper []float64) *area {
			return &area{picked(d.x, order), picked(lower, order), picked(upper, order)}
		}
		return Overlay(
			fixed("band", series, band(q[0], q[3]), band(q[1], q[2])).Label("50% and 95% of new data").Color(Blue),
			measurements(d.x, d.observed, nil).Label("data"))
	})
}

// Residuals draws each observation less what the model expects of it, against x,
// with error bars as in [Fit]. A pattern shows what the model has missed.
func Residuals[P any](draws model.Predictor[P], x []float64) Chart {
	return fromFitted("Residuals", draws, x, func(d fitted) Chart {
		c := Overlay(HLine(0), measurements(d.x, d.residual, d.noise))
		c.y.label, c.natural = "residual", [2]int{fitWidth, 240}
		return c
	})
}

const (
	fitWidth    = 760
	curvePoints = 1201
)

// fitted holds a model's observations by column.
type fitted struct{ x, observed, residual, noise []float64 }

// fromModel reports a nil model, or a panic in one of its functions, as the chart's error.
func fromModel(caller string, draws any, chart func() Chart) (c Chart) {
	if isNil(draws) {
		return failed("%s needs draws, not nil; check the error from Posterior or Prior", caller)
	}
	defer func() {
		if r := recover(); r != nil {
			c = failed("%s panicked in one of the model's functions: %v", caller, r)
		}
	}()
	return chart()
}

func fromFitted[P any](caller string, draws model.Predictor[P], x []float64, chart func(fitted) Chart) Chart {
	return fromModel(caller, draws, func() Chart {
		all, err := draws.Fitted()
		if err != nil {
			return Chart{err: err}
		}
		if len(x) != len(all) {
			return failed("%s has %d x values, but the model has %d observations", caller, len(x), len(all))
		}
		d := fitted{x: floats(x)}
		for _, f := range all {
			d.observed, d.residual, d.noise = append(d.observed, f.Observed), append(d.residual, f.Observed-f.Expected), append(d.noise, f.Noise)
		}
		c := chart(d)
		fill(&c.natural, [2]int{fitWidth, 320})
		return c
	})
}

// measurements are points whose error bars, if any, are pale enough to see a band through.
func measurements(x, y, errors []float64) Chart {
	points := xy{x: x, y: y}
	return layered("points", series, func(v view) ([]shape, error) {
		if v.style.errors == nil {
			v.style.errors = errors
		}
		if v.style.errors == nil {
			return []shape{&dots{xy: points}}, nil
		}
		return []shape{&dots{xy: points}, &whiskers{xy: points, e: v.style.errors, pale: true}}, checkErrors(v.style, len(y))
	}).Color(ink)
}

// curveBand evaluates the curve when the chart is rendered, across what the axis shows.
func curveBand[P any](draws model.Predictor[P], f func(P, float64) float64, lo, hi float64) Chart {
	return layered("curve with a band", series, func(v view) ([]shape, error) {
		from, to := v.x.bounds()
		if !finite(from) {
			from = lo
		}
		if !finite(to) {
			to = hi
		}
		from, to = v.x.narrow(from, to)
		x := v.x.spaced(from, to, curvePoints)
		q := quantilesOf(draws.Curve(f, x), 0.5, 0.025, 0.975)
		return []shape{&curve{xy: xy{x: x, y: q[0]}, weight: 1.5}, &area{x, q[1], q[2]}}, nil
	})
}

// A curveGroup is one or more modes with the same curve.
type curveGroup[P any] struct {
	draws     model.Predictor[P] // those of the heaviest
	quantiles [][]float64        // the curve's median, and one standard deviation either side
	modes     []int
	weight    float64
	label     string
	colour    RGB
}

// curvesThatDiffer groups the modes, since those that differ only by their labels
// or by a sign have one curve.
func curvesThatDiffer[P any](draws model.Predictor[P], curve func(P, float64) float64, x []float64) []*curveGroup[P] {
	var groups []*curveGroup[P]
	if posterior, ok := draws.(*model.Posterior[P]); ok && len(posterior.Modes()) > 1 {
		for k, mode := range posterior.Modes() {
			q := quantilesOf(mode.Curve(curve, x), 0.5, 0.16, 0.84)
			i := slices.IndexFunc(groups, func(g *curveGroup[P]) bool { return sameCurve(g.quantiles, q) })
			if i < 0 {
				i, groups = len(groups), append(groups, &curveGroup[P]{draws: mode, quantiles: q})
			}
			groups[i].modes, groups[i].weight = append(groups[i].modes, k), groups[i].weight+mode.Weight.Value
		}
	}
	if len(groups) < 2 {
		return []*curveGroup[P]{{draws: draws, label: "median and 95% band", colour: Blue}}
	}
	for _, g := range groups {
		if g.label, g.colour = modeLabel(g.modes[0], g.weight), cycle[min(g.modes[0], mostModes)]; len(g.modes) > 1 {
			g.label = fmt.Sprintf("mode %d and %d like it (%s)", g.modes[0]+1, len(g.modes)-1, percent(g.weight))
		}
	}
	if len(groups) > mostModes {
		rest := 0.0
		for _, g := range groups[mostModes:] {
			rest += g.weight
		}
		groups = groups[:mostModes]
		groups[mostModes-1].label += fmt.Sprintf("; other modes (%s) are not drawn", percent(rest))
	}
	return groups
}

// sameCurve reports whether two medians are everywhere within their joint uncertainty.
func sameCurve(a, b [][]float64) bool {
	for i := range a[0] {
		rounding := 1e-9 * math.Abs(a[0][i])
		if math.Abs(a[0][i]-b[0][i]) > math.Hypot(a[2][i]-a[1][i], b[2][i]-b[1][i])/2+rounding {
			return false
		}
	}
	return true
}

// quantilesOf returns the given quantiles of each column, as [quantile][column].
// A column with a NaN gives NaN, which leaves a gap.
func quantilesOf(rows [][]float64, probabilities ...float64) [][]float64 {
	const enough = 1000
	out, chosen := make([][]float64, len(probabilities)), spread(len(rows), enough)
	column := make([]float64, len(chosen))
	for i := range rows[0] {
		for k, row := range chosen {
			column[k] = rows[row][i]
		}
		slices.Sort(column)
		for j, p := range probabilities {
			q := column[int(math.Round(p*float64(len(column)-1)))]
			if math.IsNaN(column[0]) {
				q = column[0]
			}
			out[j] = append(out[j], q)
		}
	}
	return out
}
