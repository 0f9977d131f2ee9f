package mixture

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"modehop/internal/harness/stattest"
	"modehop/mcmc"
)

func prepared(t *testing.T, m Measurements, spec Spec) *dataset {
	t.Helper()
	d, err := newDataset(m, spec, true)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// directLikelihood finds measurement i's from gonum's distributions, integrating over its error.
func directLikelihood(m Measurements, spec Spec, i int, c Component) float64 {
	var dist interface {
		CDF(x float64) float64
		Prob(x float64) float64
	} = distuv.Normal{Mu: c.Mean, Sigma: sdOf(c)}
	if spec.DegreesOfFreedom > 0 {
		dist = distuv.StudentsT{Mu: c.Mean, Sigma: sdOf(c), Nu: float64(spec.DegreesOfFreedom)}
	}
	cdf, density := dist.CDF, dist.Prob
	if spec.Log {
		cdf = func(y float64) float64 { return dist.CDF(math.Log(max(y, 0))) }
		density = func(y float64) float64 { return dist.Prob(math.Log(y)) / y }
	}
	exact := func(y float64) float64 {
		switch {
		case m.limitOf(i) == atMost:
			return cdf(y)
		case m.limitOf(i) == atLeast:
			return 1 - cdf(y)
		case spec.Resolution > 0:
			return (cdf(y+spec.Resolution/2) - cdf(y-spec.Resolution/2)) / spec.Resolution
		}
		return density(y)
	}
	if m.Errors == nil {
		return exact(m.Values[i])
	}
	return quad.Fixed(func(z float64) float64 { return distuv.UnitNormal.Prob(z) * exact(m.Values[i]+m.Errors[i]*z) }, -8, 8, 200, nil, 0)
}

func TestEveryKindOfMeasurementHasItsLikelihood(t *testing.T) {
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	for kind := range 32 {
		m, spec := Measurements{Values: []float64{0.5, 1, 1.5, 2.5, 3, 4}}, Spec{Log: kind&1 != 0}
		if kind&2 != 0 {
			spec.DegreesOfFreedom = 1 + r.IntN(8)
		}
		if kind&4 != 0 {
			spec.Resolution, m.Values[2] = 0.5, 1
		}
		if kind&8 != 0 {
			m.AtMost, m.AtLeast = []bool{0: true, 5: false}, []bool{4: true, 5: false}
		}
		if kind&16 != 0 && !spec.Log {
			m.Errors = []float64{0.3, 0, 1, 0.1, 0.6, 0.2}
		}
		s := &State{Components: []Component{{0.3, r.Float64(), 0.1 + r.Float64()}, {}, {0.7, 2 * r.Float64(), 1.5 + r.Float64()}}}
		d, want, inTails := prepared(t, m, spec), 0.0, 0.0
		for i := range m.Values {
			want -= math.Log(0.3*directLikelihood(m, spec, i, s.Components[0]) + 0.7*directLikelihood(m, spec, i, s.Components[2]))
			inTails -= logAdd(d.seen.logDensity(s.Components[0], d.places[i]), d.seen.logDensity(s.Components[2], d.places[i]))
		}
		got := d.seen.energy(s)
		// Sheppard's correction and the scale mixture are each good to a few parts in 10,000.
		if !(math.Abs(got-want) < 3e-3) || !(math.Abs(inTails-d.seen.logJacobian-got) < 1e-9) {
			t.Errorf("%+v, %+v: the energy is %v, or %v as in the tails; want %v", m, spec, got, inTails-d.seen.logJacobian, want)
		}
	}
}

func TestMeasurementsFarFromEveryComponent(t *testing.T) {
	m := Measurements{Values: []float64{100, 200, 300}, Errors: []float64{1, 2, 1}, AtLeast: []bool{2: true}}
	s := &State{Components: []Component{{1, 0, 3}}}
	want := -Component{1, 0, 4}.logDensity(100) - Component{1, 0, 7}.logDensity(200) - Component{1, 0, 4}.logDensity(300) - math.Log(4.0/300)
	if got := prepared(t, m, Spec{}).seen.energy(s); !(math.Abs(got-want) < 1e-3) {
		t.Errorf("the energy is %v, want %v", got, want)
	}
	s.Components[0].Variance = 1e-40
	dist := distuv.StudentsT{Sigma: 1e-20, Nu: 20}
	want = -dist.LogProb(100) - dist.LogProb(200) - dist.LogProb(300) - math.Log(300.0/20)
	if got := prepared(t, Measurements{Values: m.Values, AtLeast: m.AtLeast}, Spec{DegreesOfFreedom: 20}).seen.energy(s); !(math.Abs(got-want) < 1e-6) {
		t.Errorf("under a t the energy is %v, want %v", got, want)
	}
}

func TestScaleMixtureIsStudentsT(t *testing.T) {
	for degrees := 1; degrees <= maxDegreesOfFreedom; degrees++ {
		dist, s := distuv.StudentsT{Sigma: 1, Nu: float64(degrees)}, &State{Components: newStudent(degrees).normals}
		for z := 0.01; dist.Survival(z) > 1e-5; z *= 1.1 {
			if ratio := s.Density(z) / dist.Prob(z); math.Abs(ratio-1) > 0.003 {
				t.Fatalf("with %d degrees of freedom, the density at %v is out by a factor of %v", degrees, z, ratio)
			}
		}
	}
}

func TestUnequalErrorsDoNotMakeGroups(t *testing.T) {
	skipIfShort(t)
	const n, sd = 200, 0.5
	var m Measurements
	for _, e := range []float64{0.2, 0.4, 3, 6} {
		m.Values = append(m.Values, typical(n/4, []Component{{1, 10, sd*sd + e*e}})...)
		m.Errors = append(m.Errors, slices.Repeat([]float64{e}, n/4)...)
	}
	options := mcmc.Options{Seed: stattest.Seed(), Iterations: 500}
	if blind := fit(t, m.Values, Spec{MaxK: 4}, options); blind.MostProbableK() == 1 || !strings.Contains(blind.String(), "FitMeasurements") {
		t.Error(blind)
	}
	result, err := FitMeasurements(t.Context(), m, Spec{MaxK: 4}, options)
	if err != nil {
		t.Fatal(err)
	}
	// The posterior's own standard deviation is 0.05.
	if groups, err := result.Groups(1); err != nil || result.MostProbableK() != 1 || math.Abs(groups[0].SD.Median-sd) > 0.05 {
		t.Error(result, err)
	}
}

func TestMembershipAllowsForEachError(t *testing.T) {
	y := append(typical(60, []Component{{0.5, 0, 1}, {0.5, 10, 1}}), 3, 3)
	errs := slices.Repeat([]float64{0.1}, len(y))
	errs[61] = 100
	result, err := FitMeasurements(t.Context(), Measurements{Values: y, Errors: errs}, Spec{K: 2}, mcmc.Options{Seed: stattest.Seed(), Iterations: 500, MaxEvaluations: 1e6})
	if err != nil {
		t.Fatal(err)
	}
	if p, err := result.Membership(2); err != nil || p[60][0] < 0.99 || math.Abs(p[61][0]-0.5) > 0.05 {
		t.Error(p[60:], err)
	}
}

func TestFitMeasurementsRefusesWhatItCannotFit(t *testing.T) {
	y, all := []float64{1, 2, 4}, []bool{true, true, true}
	for want, m := range map[string]Measurements{
		"3 Values but 2 Errors":   {Values: y, Errors: []float64{1, 1}},
		"3 Values but 0 AtLeast":  {Values: y, AtLeast: []bool{}},
		"Errors[1] is -1":         {Values: y, Errors: []float64{1, -1, 1}},
		"Errors[2] is NaN":        {Values: y, Errors: []float64{1, 1, math.NaN()}},
		"both AtMost and AtLeast": {Values: y, AtMost: all, AtLeast: all},
		"every value is a limit":  {Values: y, AtMost: all},
		"too large or small":      {Values: []float64{1, 2, 1e200}, AtMost: []bool{2: true}},
	} {
		if _, err := FitMeasurements(t.Context(), m, Spec{}, mcmc.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if _, err := FitMeasurements(t.Context(), Measurements{Values: y, Errors: y}, Spec{Log: true}, mcmc.Options{}); err == nil {
		t.Error("errors were accepted on the log scale")
	}
}
