package digits

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func column(values ...float64) (texts []string) {
	format := Column(values)
	for _, x := range values {
		texts = append(texts, format(x))
	}
	return texts
}

func TestFormats(t *testing.T) {
	for _, c := range []struct {
		got  []string
		want string
	}{
		{Quantiles(2458103.81, 2458123.4, 2458143.02), "2458103.8 2458123.4 2458143.0"},
		{Quantiles(-1.96, -0.0001, 1.96), "-1.96 0.00 1.96"},
		{Quantiles(1.234e-30, 0.01234, 123.4), "1.23e-30 0.0123 123"},
		{Quantiles(2458123.4, 2458123.4, math.NaN()), "2458123.4 2458123.4 NaN"},
		{Quantiles(6.62606e-34, 6.62607e-34, 6.62608e-34), "6.6260600e-34 6.6260700e-34 6.6260800e-34"},
		{Quantiles(1.7e9+0.25, 1.7e9+1, 1.7e9+2), "1700000000.25 1700000001.00 1700000002.00"},
		{column(2458123.41, 2458123.52, 2458124.07), "2458123.41 2458123.52 2458124.07"},
		{column(0, 2458123.41, 2458123.52, 2458124.07), "0.00 2458123.41 2458123.52 2458124.07"},
		{column(1.7e9, 1.7e9+60), "1700000000 1700000060"},
		{column(181.347, 3.8512, math.Inf(1)), "181.35 3.85 ∞"},
		{column(0.3, 0.30000000000000004), "0.3 0.3"},
		{column(2458123.4), "2458123.4"},
		{Ticks([]float64{2458123.25, 2458123.5, 2458123.75}), "2458123.25 2458123.50 2458123.75"},
		{Ticks([]float64{-0.1, 1e-17, 0.1, 0.30000000000000004}), "-0.1 0.0 0.1 0.3"},
		{Ticks([]float64{0, 5e9, 1e10}), "0 5e+09 1e+10"},
		{Ticks([]float64{1.0001e-9, 1.0002e-9}), "1.0001e-09 1.0002e-09"},
		{[]string{WithError(2458123.4123, 0.3), WithError(-0.001, 0.3), WithError(2458123.4, 0)}, "2458123.41 ± 0.30 0.00 ± 0.30 2458123.4 ± 0"},
		{[]string{WithError(7e-30, 2e-14), WithError(1.5e-12, 2e-14), WithError(math.NaN(), math.NaN())}, "0 ± 2.0e-14 1.500e-12 ± 2.0e-14 NaN ± NaN"},
	} {
		if got := strings.Join(c.got, " "); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestTextResolvesTheSpreadAtAnyOffset(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		step := math.Pow(10, 60*r.Float64()-30)
		centre := step * r.NormFloat64() * math.Pow(10, 12*r.Float64())
		values := []float64{centre - step, centre, centre + step}
		value, _, _ := strings.Cut(WithError(centre, step), " ")
		for name, texts := range map[string][]string{
			"Quantiles": Quantiles(values...), "Column": column(values...), "Ticks": Ticks(values),
			"BySpread and WithError": {BySpread(values[0], step), value},
		} {
			for i, text := range texts {
				if read, err := strconv.ParseFloat(text, 64); err != nil || math.Abs(read-values[i]) > step/8 || len(text) > 24 {
					t.Fatalf("%s writes %v as %q", name, values, texts)
				}
			}
		}
	}
}
