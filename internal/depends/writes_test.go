package depends

import (
	"strings"
	"testing"
)

var stateful = keep("use(n, data, options, model, corner, base(), count(), mcmc.Limit)") + `
type T struct{ n int; x []float64 }
var (
	n, calls = 1, 0
	data = []float64{2, 1}
	options = mcmc.Options{}
	model = &T{}
	corner = [2]float64{}
	base = nb.Keep(func() []float64 { return nil })
	spoiler = nb.Keep(func() int { n++; return 0 })
	variant = nb.Keep(func() int { o := options; o.Thin = 2; return count() })
)
func count() int { calls++; return calls }
func double(x []float64) { for i := range x { x[i] *= 2 } }
func pass(_ int, x []float64) { double(x[1:]) }
func median(x []float64) float64 { x = slices.Clone(x); slices.Sort(x); return x[0] }
func (t *T) grow() { t.n++ }
func (t *T) size() int { return t.n }
func never() { n = 9 }
`

func TestChangedVariablesAreNotKept(t *testing.T) {
	for _, statement := range []string{
		"n = 2", "n++", "for n = range 3 {}", "p := &n; *p = 2", `flag.IntVar(&n, "n", 1, "")`, "func() { n = 2 }()",
		"data[0] = 1", "data = append(data, 1)", "copy(data, other)", "sort.Float64s(data)", "floats.Scale(2, data)",
		"x := data; x[0] = 1", "pass(0, data)", "f := func(x []float64) { x[0] = 1 }; f(data)",
		"options.Thin = 2", "o := &options; o.Thin = 2", "options.Reset()", "model.grow()", "m := model; m.n = 2",
		"slices.Sort(base())", "x := base(); x[0] = 1", "corner[0] = 1", "double(corner[:])",
		"spoiler()", "count()", "mcmc.Limit = 2",
	} {
		_, err := cell(stateful + "func main() { " + statement + "; r() }").analyse(t)
		if err == nil || !strings.Contains(err.Error(), "can change") {
			t.Errorf("%s: got %v", statement, err)
		}
	}
}

func TestReadingVariablesIsHarmless(t *testing.T) {
	want := cell(stateful + "func main() { r() }").digest(t)
	for _, statement := range []string{
		"n := 2; n++", "m := n; m++", "fmt.Println(data, model)", "nb.Show(plotting.Histogram(data), base())",
		"x := slices.Clone(data); slices.Sort(x)", "median(data)", "copy(other, data)", "floats.Scale(n, other)",
		"_ = floats.Sum(data)", "other[n] = data[0]", "for _, x := range data { x *= 2 }", "t.Add(n, data)",
		"o := options; o.Thin = 2", "model.size()", "c := corner; c[0] = 1", "variant()", `base().Save("x")`,
		"x := base(); x = nil", "var run *mcmc.Run = &mcmc.Run{}; run = nil",
	} {
		if result, err := cell(stateful + "func main() { " + statement + "; r() }").analyse(t); err != nil || result.Digest != want {
			t.Errorf("%s: the result would be computed again (%v)", statement, err)
		}
	}
}

func TestUnsettledLocalsAreNotKept(t *testing.T) {
	const use = "\nr := nb.Keep(func() int { return n })\n"
	for _, source := range []string{
		"func main() { for n := range 3 {" + use + "} }",
		"func main() { for i := range 3 { n := 2 * i" + use + "} }",
		"func main() { n := 1" + use + "n = 2 }",
		"func f(n int) {" + use + "}",
		"func f(m int) { n := m" + use + "}",
		"func f(n func()) {\nr := nb.Keep(n)\n}",
		"func f[n any]() {\nr := nb.Keep(func() any { return new(n) })\n}",
		"var q, r = nb.Keep(f), nb.Keep(g)",
	} {
		if _, err := cell(source).analyse(t); err == nil || strings.Contains(err.Error(), "cannot be read") {
			t.Errorf("%s: got %v", source, err)
		}
	}
}
