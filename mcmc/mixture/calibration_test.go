package mixture

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

// Simulation-based calibration (Talts et al. 2018): a mixture drawn from the
// prior ranks uniformly among the posterior's draws given data drawn from it.
func TestFitIsCalibrated(t *testing.T) {
	skipIfShort(t)
	const replicates, n, maxK = 200, 10, 4
	prior := Prior{Concentration: 1, MeanVariance: 9, VarianceShape: 2, ScaleShape: 1, ScaleRate: 1}
	p, err := New([]float64{0}, prior, 1, maxK)
	if err != nil {
		t.Fatal(err)
	}
	for _, resolution := range []float64{0, 0.5} {
		rows, err := mcmc.Replicate(t.Context(), replicates, stattest.Seed(), func(ctx context.Context, _ int, seed uint64) ([]float64, error) {
			r, truth := rand.New(rand.NewPCG(seed, 0)), new(State)
			var y []float64
			// Drawing again depends on the data alone, and so leaves each posterior as it is.
			for err := errNoDraws; err != nil; _, _, err = observeChecked(y, resolution) {
				p.draw(r, truth)
				y = simulate(r, truth, n, resolution)
			}
			return fitAndRank(ctx, r, truth, Measurements{Values: y}, Spec{MaxK: maxK, Prior: prior, Resolution: resolution})
		})
		if err == nil {
			err = stattest.Zero(rows)
		}
		if err != nil {
			t.Errorf("resolution %v: %v", resolution, err)
		}
	}
}

// The same, with unequal errors and a detection limit.
func TestFitOfMeasurementsIsCalibrated(t *testing.T) {
	skipIfShort(t)
	const replicates, n, maxK, detectionLimit = 100, 8, 3, -2
	prior := Prior{Concentration: 1, MeanVariance: 9, VarianceShape: 2, ScaleShape: 1, ScaleRate: 1}
	p, err := New([]float64{0}, prior, 1, maxK)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := mcmc.Replicate(t.Context(), replicates, stattest.Seed(), func(ctx context.Context, _ int, seed uint64) ([]float64, error) {
		r, truth := rand.New(rand.NewPCG(seed, 0)), new(State)
		m := Measurements{Errors: make([]float64, n), AtMost: make([]bool, n)}
		for detected := 0; detected < 2; {
			p.draw(r, truth)
			m.Values, detected = simulate(r, truth, n, 0), 0
			for i := range n {
				m.Errors[i] = 3 * r.Float64()
				m.Values[i] = max(detectionLimit, m.Values[i]+m.Errors[i]*r.NormFloat64())
				if m.AtMost[i] = m.Values[i] == detectionLimit; !m.AtMost[i] {
					detected++
				}
			}
		}
		return fitAndRank(ctx, r, truth, m, Spec{MaxK: maxK, Prior: prior})
	})
	if err == nil {
		err = stattest.Zero(rows)
	}
	if err != nil {
		t.Error(err)
	}
}

func fitAndRank(ctx context.Context, r *rand.Rand, truth *State, m Measurements, spec Spec) ([]float64, error) {
	result, err := FitMeasurements(ctx, m, spec,
		mcmc.Options{Seed: r.Uint64(), Scheme: mcmc.ParallelTempering{Ladder: []float64{1, 0.3, 0}}, BurnIn: 30, Iterations: 100})
	if err != nil {
		return nil, err
	}
	return rankScores(r, truth, result), nil
}

func observeChecked(y []float64, resolution float64) (seen, unbinned *observations, err error) {
	sorted, err := checked(y)
	if err != nil {
		return nil, nil, err
	}
	return observe(sorted, resolution)
}

func simulate(r *rand.Rand, s *State, n int, resolution float64) []float64 {
	y := make([]float64, n)
	for i := range y {
		u := r.Float64()
		for _, c := range s.Components {
			if u -= c.Weight; u < 0 {
				y[i] = c.Mean + math.Sqrt(c.Variance)*r.NormFloat64()
				break
			}
		}
		if resolution > 0 {
			y[i] = resolution * math.Round(y[i]/resolution)
		}
	}
	return y
}

// rankScores have mean zero if the ranks are uniform: the first of each pair
// shows a bias, and the second too wide or too narrow a posterior.
func rankScores(r *rand.Rand, truth *State, result *Result) (scores []float64) {
	draws := result.draws(0, 10)
	for _, statistic := range []func(*State) float64{
		func(s *State) float64 { return float64(s.K()) + r.Float64() },
		func(s *State) float64 { return s.Density(0) },
		func(s *State) float64 { return plainEnergy(result.data.y, s) },
		func(s *State) float64 { return s.Components[s.pick(r, true, s.K())].Variance },
		func(s *State) float64 { return s.Components[s.pick(r, true, s.K())].Weight + 1e-9*r.Float64() },
	} {
		own, rank, m := statistic(truth), 0.0, float64(len(draws))
		for _, d := range draws {
			if statistic(&State{Components: d.components}) < own {
				rank++
			}
		}
		scores = append(scores, rank-m/2, (rank-m/2)*(rank-m/2)-m*(m+2)/12)
	}
	return scores
}
