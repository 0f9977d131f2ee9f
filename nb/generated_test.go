package nb_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"modehop/internal/harness/stattest"
)

// A holder is one way for a program to hold a number. In its texts, # makes a
// name unique and @ is the number.
type holder struct {
	declaration, read string
	set               []string // statements, any of which changes the number
}

var holders = []holder{
	{"var v# = @.0", "v#", []string{"v# = @", "*(&v#) = @", "func(p *float64) { *p = @ }(&v#)"}},
	{"var v# = []float64{0, @}", "v#[1]", []string{"v#[1] = @", "copy(v#[1:], []float64{@})", "_ = append(v#[:1], @)", "_ = slices.Replace(v#, 1, 2, @)"}},
	{"var v# = map[string][]float64{\"a\": {@}}", `v#["a"][0]`, []string{`v#["a"] = []float64{@}`, "for _, x := range v# { x[0] = @ }"}},
	{"type T# struct{ x float64 }\nfunc (t *T#) set(x float64) { t.x = x }\nvar v# = []*T#{{@}}", "v#[0].x",
		[]string{"v#[0].set(@)", "for _, t := range v# { t.x = @ }", "{ f := v#[0].set; f(@) }"}},
	{"var u# = []float64{@}\nvar v# any = struct{ x []float64 }{u#}", "v#.(struct{ x []float64 }).x[0]", []string{"u#[0] = @"}},
	{"var v#, set# = pair#(@)\nfunc pair#(x float64) (func() float64, func(float64)) {\nget := func() float64 { return x }\n" +
		"return get, func(y float64) { x = y }\n}", "v#()", []string{"set#(@)"}},
	{"var v# = func() float64 { return @ }", "v#()", []string{"v# = func() float64 { return @ }", "v# = mine.Scaler(@)"}},
	{"var rng# = rand.NewPCG(@, 1)", "func() float64 { c := *rng#; return float64(c.Uint64()) }()", []string{"rng#.Uint64()", "rng#.Seed(@, 2)"}},
	{"var v# = sync.OnceValue(func() []float64 { return []float64{@} })", "v#()[0]", []string{"v#()[0] = @"}},
	{"var v# = nb.Keep(func(ctx) ([]float64, error) { return []float64{@}, nil })", "v#()[0]", []string{"v#()[0] = @"}},
	{`var v# = flag.Float64("v#", @, "")`, "*v#", []string{`_ = flag.Set("v#", "@")`}},
	{`func init() { os.ErrNoDeadline = fmt.Errorf("@") }`, "float64(os.ErrNoDeadline.Error()[0])", []string{`os.ErrNoDeadline = fmt.Errorf("@")`}},
	{"const v# = @", "v# * mine.Sigma()", []string{"mine.SetSigma(@)"}},
	{`func init() { _ = os.Setenv("V#", "@") }`, `float64(os.Getenv("V" + "#")[0])`, []string{`_ = os.Setenv("V#", "@")`}},
	{"var v# = @.0", `v# + size(fmt.Sprint("file", #))`, []string{`_ = os.WriteFile("file#", make([]byte, @), 0o600)`, `_ = os.Remove("file#")`}},
	{"var v# = @.0", `v# + mine.Size("file#")`, []string{`_ = os.WriteFile("file#", make([]byte, @), 0o600)`}},
	{"var v# = @.0", `v# + float64(len(nb.Must(filepath.Glob("folder#/*"))))`, []string{`_ = os.MkdirAll("folder#/@", 0o700)`}},
	{"var v# = @.0", `v# + func() float64 { i, err := os.Stat("file#"); if err != nil { return 0 }; return float64(i.Size()) }()`,
		[]string{`_ = os.WriteFile("file#", make([]byte, @), 0o600)`}},
}

// routes are ways for a kept result, r#, to get to an expression, $.
var routes = []struct{ declaration, expression string }{
	{"", "$"},
	{"func get#() float64 { return $ }", "get#()"},
	{"var get# = func() float64 {\nreturn $\n}", "get#()"},
	{"type G# struct{}\nfunc (G#) Get() float64 { return $ }\nvar g# interface{ Get() float64 } = G#{}", "g#.Get()"},
	{"var inner# = nb.Keep(func(ctx) (float64, error) {\nreturn $, nil\n})", "inner#()"},
}

// TestKeptEqualsFreshInGeneratedNotebooks runs a random notebook, whose cells
// declare things again and change them between calls of kept results.
func TestKeptEqualsFreshInGeneratedNotebooks(t *testing.T) {
	s := newSession(t)
	r := rand.New(rand.NewPCG(stattest.Seed(), 0))
	const cells, copies, editsInACell = 6, 3, 60
	type unit struct {
		holder
		route, declared int
	}
	var units []unit
	for i := range copies * len(holders) {
		units = append(units, unit{holders[i%len(holders)], r.IntN(len(routes)), 1})
	}
	fill := func(text string, unit, number int) string {
		return strings.NewReplacer("#", fmt.Sprint(unit), "@", fmt.Sprint(number)).Replace(text) + "\n"
	}
	declarations := func() (all string) {
		for i, u := range units {
			route := routes[u.route]
			kept, _, _ := strings.Cut(keepAs("r#", route.expression), "func r#Afresh")
			text := u.declaration + "\n" + route.declaration + kept + "func r#Afresh() float64 { return $ }"
			all += fill(strings.ReplaceAll(text, "$", u.read), i, u.declared)
		}
		return all
	}
	for cell := range cells {
		var statements string
		for range editsInACell {
			i, number := r.IntN(len(units)), 1+r.IntN(3) // few values, so that old entries come up again
			check := compare(fmt.Sprint("r", i))
			switch set := fill(units[i].set[r.IntN(len(units[i].set))], i, number); r.IntN(4) {
			case 0:
				units[i].declared = number
			case 1:
				statements += check + set
			case 2:
				statements += set
			}
			statements += check
		}
		s.build(declarations(), statements)
		out := s.run(".")
		if failed, total := stale(out); len(failed) > 0 || total < editsInACell || strings.Contains(out, "not kept") {
			t.Fatalf("cell %d: stale: %q, in\n%s\nfrom\n%s", cell+1, failed, out, statements)
		}
	}
	// Nor is it right only by computing everything: another cell that changes nothing computes nothing.
	var statements string
	for i := range units {
		statements += compare(fmt.Sprint("r", i))
	}
	s.build(declarations(), statements)
	s.run(".")
	s.build("var aaa = func() {}\nfunc unrelated() {}\n"+declarations(), "unrelated()\n"+statements)
	if out := s.run("."); strings.Contains(out, "computing") {
		t.Errorf("computed again for nothing:\n%s", out)
	}
}
